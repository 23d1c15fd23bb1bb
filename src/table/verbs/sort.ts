// A sample sort: sampled keys cut the order into ranges, and each range is sorted on its own.
import { range } from '../../engine/arrays.js';
import type { Task } from '../../engine/task.js';
import { rankColumn } from '../group/keys.js';
import { columnOf, concatTables, selectColumns, takeRows, type Table } from '../table.js';
import { emitByKey, emitRows } from './emit.js';
import { sortedOrder } from './order.js';

export interface SortSpec {
  readonly keys: readonly string[];
  readonly descending: readonly boolean[];
  /** The columns to pass on. */
  readonly columns: readonly string[];
  /** Only this many of the first rows are wanted. */
  readonly head?: number;
}

const SAMPLE_STEP = 251;

function orderOf(table: Table, { keys, descending }: SortSpec): Int32Array {
  const ranks = keys.map((key) => rankColumn(columnOf(table, key), table.rowCount).values);
  return sortedOrder(ranks, table.rowCount, descending);
}

export const sortRows: Task<SortSpec, { input: Table }, Table> = async (
  spec,
  { input },
  { emit },
) => {
  const needed = [...spec.columns, ...spec.keys];
  const table = concatTables(Array.from(input, (chunk) => selectColumns(chunk, needed)));
  const order = orderOf(table, spec).subarray(0, spec.head);
  await emitRows(selectColumns(table, spec.columns), order, emit);
};

export const sampleKeys: Task<SortSpec, { input: Table }, Table> = async (
  { keys },
  { input },
  { emit },
) => {
  for (const table of input) {
    const rows = range(0, Math.ceil(table.rowCount / SAMPLE_STEP)).map((i) => i * SAMPLE_STEP);
    await emit(0, takeRows(selectColumns(table, keys), rows));
  }
};

/** The keys at which the second and each later range begins. */
export const chooseCuts: Task<SortSpec & { ranges: number }, { input: Table }, Table> = async (
  spec,
  { input },
  { emit },
) => {
  const sample = concatTables([...input]);
  const order = orderOf(sample, spec);
  const cuts = range(1, spec.ranges).map(
    (i) => order[Math.floor((i * order.length) / spec.ranges)],
  );
  await emit(0, takeRows(sample, cuts));
};

export const splitByRange: Task<SortSpec, { input: Table; cuts: Table }, Table> = async (
  spec,
  inputs,
  { emit },
) => {
  const cuts = inputs.cuts.at(0);
  for (const table of inputs.input) {
    const ranges = new Int32Array(table.rowCount);
    let passed = 0;
    for (const row of orderOf(concatTables([cuts, table]), spec)) {
      if (row < cuts.rowCount) passed++;
      else ranges[row - cuts.rowCount] = passed;
    }
    await emitByKey(selectColumns(table, [...spec.columns, ...spec.keys]), ranges, emit);
  }
};
