// The driver that builds an edge list: partition, route, node and link in rounds, join and label.
import { concatArrays } from '../engine/arrays.js';
import { broadcast, toHandle, type Handle } from '../engine/handle.js';
import type { Job } from '../engine/job.js';
import { lazily } from '../engine/lazily.js';
import { Shuffle } from '../engine/shuffle.js';
import type { RoundOutput } from './cell-tasks.js';
import type { Outline } from './faces/outline.js';
import type { Layers } from './input/layers.js';
import type { Paths } from './input/paths.js';
import { skipFarPaths } from './input/sparse.js';
import { vertexCountOf, type Batch } from './input/surveyed.js';
import { RoundKey, type Cell, type Sources, type Subdivision } from './model.js';
import type { ForeignSplits, Noding } from './noding.js';
import { cellCountOf, planPartition, type Partition } from './partition.js';
import { precisionsFor, type Precision } from './precision.js';
import * as tasks from './tasks.js';
import { warnOfChanges } from './warnings.js';

export interface SubdivideOptions {
  /** In the units of the coordinates. */
  readonly gridSize?: number;
  /** See `Sources`. */
  readonly aliases?: Int32Array;
  /** Layers outside of which nothing will be asked for. */
  readonly bounding?: readonly number[];
  /** The only paths to take. */
  readonly batches?: readonly Batch[];
  /** Takes the features that are seen to be invalid, in place of a warning. */
  readonly faulty?: number[];
}

interface Attempt {
  readonly job: Job;
  readonly partition: Partition;
  readonly precision: Precision;
  readonly sources: Handle<Sources>;
}

interface BuiltCells {
  readonly cells: Handle<Cell>[];
  readonly outlines: Handle<Outline>[];
  readonly faulty: number[];
}

export async function subdivide(
  input: Layers,
  options: SubdivideOptions = {},
): Promise<Subdivision> {
  const { job, layers, cellVertices } = input;
  const { gridSize = 0, aliases, bounding = [], batches: given = input.batches } = options;
  if (vertexCountOf(given) > 2 * cellVertices)
    job.warmUp(tasks.routePaths, tasks.runRound, tasks.traceCell, tasks.assembleRows);
  const sources = broadcast(toHandle<Sources>({ ...input.sources(), aliases }));
  const magnitude = input.batches.reduce((most, batch) => Math.max(most, batch.magnitude), 0);

  for (const precisions = precisionsFor(magnitude, gridSize); ;) {
    const precision = precisions.next().value;
    const batches = await skipFarPaths(input, given, bounding, precision.margin);
    const partition = partitionFor(batches, cellVertices, precision);
    const attempt = { job, partition, precision, sources };
    const built = await nodeAndLink(attempt, await route(attempt, batches));
    if (!built) continue;
    const findCollapsed = gridSize > 0 && batches === input.batches;
    const join = tasks.joinCells.call(
      { findCollapsed },
      { outlines: built.outlines, sources: [sources] },
    );
    const [{ summary, outputs }] = await job.runAll('label faces', [join]);
    const faulty = [...built.faulty, ...summary.faulty];
    if (options.faulty) for (const feature of faulty) options.faulty.push(feature);
    else warnOfChanges(input, [...input.faulty, ...faulty], summary.collapsed);
    const { faceCount } = summary;
    return { layers, cells: built.cells, sources, faces: broadcast(outputs[0]), faceCount };
  }
}

function partitionFor(
  batches: readonly Batch[],
  cellVertices: number,
  { margin }: Precision,
): Partition {
  const sample = concatArrays([new Float64Array(0), ...batches.map((batch) => batch.sample)]);
  return planPartition(sample, Math.ceil(vertexCountOf(batches) / cellVertices), margin);
}

/** Each routing task may send a chunk to every cell, so they are kept few. */
const MOST_ROUTERS = 32;
const LEAST_ROUTED = 2 ** 17;

async function route(attempt: Attempt, batches: readonly Batch[]): Promise<Shuffle<Paths>> {
  const { job, partition, precision, sources } = attempt;
  const share = Math.max(LEAST_ROUTED, vertexCountOf(batches) / MOST_ROUTERS);
  const groups: Batch[][] = [];
  let filled = share;
  for (const batch of batches) {
    if (filled >= share) {
      groups.push([]);
      filled = 0;
    }
    groups[groups.length - 1].push(batch);
    filled += batch.vertexCount;
  }
  const calls = groups.map((group) =>
    tasks.routePaths.call(
      { partition, margin: precision.margin, firstSources: group.map((b) => b.firstSource) },
      { paths: group.map((batch) => batch.paths), sources: [sources] },
    ),
  );
  const routed = new Shuffle<Paths>(job);
  for await (const { outputs } of job.stream('route', calls)) routed.add(outputs);
  return routed;
}

/** Runs rounds, each on the cells that have splits to apply. Undefined if they do not settle. */
async function nodeAndLink(
  attempt: Attempt,
  paths: Shuffle<Paths>,
): Promise<BuiltCells | undefined> {
  const { job, partition, precision, sources } = attempt;
  const states: Handle<Noding>[] = [];
  const outlines: Handle<Outline>[] = [];
  const faulty: number[] = [];
  let due = Array.from({ length: cellCountOf(partition) }, (_, cell) => cell);
  let splits = new Shuffle<ForeignSplits>(job);
  for (let round = 0; due.length > 0; round++) {
    if (round > precision.rounds) return undefined;
    const received = splits;
    const calls = lazily(due, (cell) => {
      const state = round === 0 ? [] : [states[cell]];
      const inputs = { paths: paths.take(cell), state, splits: received.take(cell) };
      return tasks.runRound.call({ cell, partition, precision }, { ...inputs, sources: [sources] });
    });
    splits = new Shuffle(job);
    const unsettled: number[] = [];
    let done = 0;
    for await (const result of job.stream(round === 0 ? 'node' : 'check and link', calls)) {
      const cell = due[done++];
      const [state, ...rest]: readonly Handle<RoundOutput>[] = result.outputs;
      states[cell] = state as Handle<Noding>;
      for (const feature of result.summary) faulty.push(feature);
      if (state.key === RoundKey.Built) {
        outlines[cell] = rest[0] as Handle<Outline>;
      } else {
        unsettled.push(cell);
        splits.add(rest as Handle<ForeignSplits>[]);
      }
    }
    due = [...new Set([...unsettled, ...splits.keys()])].sort((a, b) => a - b);
  }
  return { cells: states as Handle<Cell>[], outlines, faulty };
}
