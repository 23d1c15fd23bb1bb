// A stratified sample is the rows with the lowest draws in each stratum, so it can be taken of each
// chunk, and again of what those keep.
import { bucketByKey, range } from '../../engine/arrays.js';
import type { Task } from '../../engine/task.js';
import { numberColumn, type NumericColumn } from '../column.js';
import { groupRows } from '../group/keys.js';
import {
  columnOf,
  concatTables,
  selectColumns,
  splitRows,
  takeRows,
  withColumns,
  type Table,
} from '../table.js';
import { DRAW, drawsAt } from './draw.js';

export const addDraws: Task<{ start: number; seed: number }, { input: Table }, Table> = async (
  { start, seed },
  { input },
  { emit },
) => {
  const table = input.at(0);
  await emit(0, withColumns(table, [[DRAW, numberColumn(drawsAt(start, table.rowCount, seed))]]));
};

export interface Strata {
  readonly keys: readonly string[];
  readonly n?: number;
  readonly fraction?: number;
}

/** 1 for each row that stays. */
function choose(table: Table, { keys, n, fraction }: Strata): Uint8Array {
  const draws = columnOf<NumericColumn>(table, DRAW).values;
  const keyColumns = keys.map((key) => columnOf(table, key));
  const { groups, firstRows } = groupRows(keyColumns, table.rowCount);
  const { order, offsets } = bucketByKey(groups, firstRows.length);
  const chosen = new Uint8Array(table.rowCount);
  for (let group = 0; group < firstRows.length; group++) {
    const all = order.subarray(offsets[group], offsets[group + 1]);
    const count = n ?? Math.round(all.length * fraction!);
    // Draws are uniform, so only the few below this bound need sorting.
    const bound = (1.5 * count + 30) / all.length;
    const low = all.filter((row) => draws[row] < bound);
    const rows = low.length >= count ? low : all;
    if (rows.length > count) rows.sort((a, b) => draws[a] - draws[b] || a - b);
    for (const row of rows.subarray(0, count)) chosen[row] = 1;
  }
  return chosen;
}

export const keepLowestDraws: Task<
  Strata & { readonly columns: readonly string[] },
  { input: Table },
  Table
> = async (spec, { input }, { emit }) => {
  const keys = Array.from(input, (table) => selectColumns(table, [...spec.keys, DRAW]));
  const chosen = choose(concatTables(keys), spec);
  const kept: Table[] = [];
  let start = 0;
  for (const table of input) {
    const rows = range(0, table.rowCount).filter((row) => chosen[start + row]);
    kept.push(takeRows(selectColumns(table, spec.columns), rows));
    start += table.rowCount;
  }
  for (const table of splitRows(concatTables(kept))) await emit(0, table);
};
