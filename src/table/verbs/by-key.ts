// Large joins and `distinct` part their rows by key. Each row carries its position, by which the
// results are put back in order.
import type { Task } from '../../engine/task.js';
import { numberColumn, type NumericColumn } from '../column.js';
import { groupRows } from '../group/keys.js';
import { columnOf, concatTables, selectColumns, takeRows, withColumns } from '../table.js';
import type { Table } from '../table.js';
import { emitByKey, type Emit } from './emit.js';
import { keysOf } from './key-index.js';

/** No column of a user's has this name. */
export const POSITION = '\0position';

/** Positions that one task puts back in order. */
const RANGE_ROWS = 2 ** 16;

export interface KeySpec {
  readonly keys: readonly string[];
  /** The columns to pass on, the keys among them. */
  readonly columns: readonly string[];
  readonly asText?: readonly boolean[];
}

export function withPositions(table: Table, name: string, start: number): Table {
  const values = new Float64Array(table.rowCount).map((_, row) => start + row);
  return withColumns(table, [[name, numberColumn(values)]]);
}

export const splitByKey: Task<
  KeySpec & { readonly start: number; readonly parts: number },
  { input: Table },
  Table
> = async ({ keys, columns, asText = [], start, parts }, { input }, { emit }) => {
  const table = withPositions(selectColumns(input.at(0), columns), POSITION, start);
  // The high bits, since a part's hash table uses the low ones.
  const partOf = keysOf(table, keys, asText).hashes.map((hash) => ((hash >>> 0) * parts) / 2 ** 32);
  await emitByKey(table, partOf, emit);
};

export function emitByPosition(table: Table, emit: Emit): Promise<void> {
  const { values } = columnOf<NumericColumn>(table, POSITION);
  const ranges = new Int32Array(values.length).map((_, row) => values[row] / RANGE_ROWS);
  return emitByKey(table, ranges, emit);
}

/** Keeps the first row with each key. */
export const firstRows: Task<KeySpec, { input: Table }, Table> = async (
  { keys, columns },
  { input },
  { emit },
) => {
  const table = concatTables(Array.from(input, (chunk) => selectColumns(chunk, columns)));
  const keyColumns = keys.map((key) => columnOf(table, key));
  const kept = takeRows(table, groupRows(keyColumns, table.rowCount).firstRows);
  await (columns.includes(POSITION) ? emitByPosition(kept, emit) : emit(0, kept));
};
