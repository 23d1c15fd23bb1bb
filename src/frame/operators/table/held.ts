// For verbs that need all of their input before they can give a row.
import type { Handle } from '../../../engine/handle.js';
import type { Calls, Job } from '../../../engine/job.js';
import { Shuffle } from '../../../engine/shuffle.js';
import type { Table } from '../../../table/table.js';
import { POSITION, type KeySpec } from '../../../table/verbs/by-key.js';
import { sortRows, splitByKey } from '../../../table/verbs/tasks.js';
import type { Partitions } from '../../plan.js';

/** Rows that one task sorts or joins. It depends on no setting, and so neither do the chunks. */
export const PART_ROWS = 2 ** 18;

export const rowsIn = (handles: readonly Handle[]): number =>
  handles.reduce((total, { rows }) => total + rows, 0);

export const partsFor = (rows: number): number => Math.max(1, Math.ceil(rows / PART_ROWS));

export async function shuffled(
  job: Job,
  stage: string,
  calls: Calls<Table>,
): Promise<Shuffle<Table>> {
  const shuffle = new Shuffle<Table>(job);
  for await (const { outputs } of job.stream(stage, calls)) {
    shuffle.add(outputs.filter(({ rows }) => rows > 0));
  }
  return shuffle;
}

/** The chunks that have rows, in order. Past the memory limit they wait on disk. */
export async function holdAll(
  job: Job,
  stage: string,
  calls: Calls<Table>,
): Promise<Handle<Table>[]> {
  const shuffle = new Shuffle<Table>(job);
  for await (const { outputs } of job.stream(stage, calls)) {
    shuffle.add(outputs.filter(({ rows }) => rows > 0).map((handle) => ({ ...handle, key: 0 })));
  }
  return shuffle.take(0);
}

/** Parts the rows by key, numbering them from `start`. It empties `handles`, to free them. */
export function partByKey(
  job: Job,
  handles: Handle<Table>[],
  spec: KeySpec & { readonly parts: number },
  start: number = 0,
): Promise<Shuffle<Table>> {
  function* calls(): Generator<ReturnType<typeof splitByKey.call>, void> {
    for (let handle = handles.shift(); handle; handle = handles.shift()) {
      yield splitByKey.call({ ...spec, start }, { input: [handle] });
      start += handle.rows;
    }
  }
  return shuffled(job, 'part by key', calls());
}

/** A call for each key of a shuffle, made only when it is due. */
export function* forEachKey(
  shuffle: Shuffle<Table>,
  call: (input: Handle<Table>[]) => ReturnType<typeof sortRows.call>,
): Generator<ReturnType<typeof sortRows.call>, void> {
  for (const key of shuffle.keys()) yield call(shuffle.take(key));
}

/** Runs calls that emit by position, and gives their rows in the order of those positions. */
export async function inFormerOrder(
  job: Job,
  stage: string,
  calls: Calls<Table>,
  columns: readonly string[],
): Promise<Partitions> {
  const spec = { keys: [POSITION], descending: [], columns };
  return forEachKey(await shuffled(job, stage, calls), (input) => sortRows.call(spec, { input }));
}
