import { range } from '../engine/arrays.js';
import { GeoframesError } from '../engine/errors.js';
import { concatColumns, missingColumn, takeColumn, type Column } from './column.js';
import type { Schema } from './schema.js';

/** A chunk of rows. The plan's schema, not the map, gives the order of the columns. */
export interface Table {
  readonly rowCount: number;
  readonly columns: ReadonlyMap<string, Column>;
}

/** Rows in a chunk, where nothing else decides: enough to pay for a task, few enough to stream. */
export const CHUNK_ROWS = 32_768;

export function makeTable(rowCount: number, columns: Iterable<readonly [string, Column]>): Table {
  return { rowCount, columns: new Map(columns) };
}

export function emptyTable(schema: Schema): Table {
  return makeTable(
    0,
    schema.map(({ name, type }) => [name, missingColumn(type, 0)]),
  );
}

/** A column that binding has promised. */
export function columnOf<C extends Column = Column>(table: Table, name: string): C {
  const column = table.columns.get(name);
  if (!column) throw new GeoframesError('INTERNAL', `A chunk lacks the column '${name}'.`);
  return column as C;
}

export function selectColumns(table: Table, names: readonly string[]): Table {
  return makeTable(
    table.rowCount,
    names.map((name) => [name, columnOf(table, name)]),
  );
}

export function withColumns(table: Table, added: Iterable<readonly [string, Column]>): Table {
  return makeTable(table.rowCount, [...table.columns, ...added]);
}

/** The given rows, in that order. An index of -1 gives a row of missing values. */
export function takeRows(table: Table, rows: Int32Array): Table {
  return makeTable(
    rows.length,
    [...table.columns].map(([name, column]) => [name, takeColumn(column, rows)]),
  );
}

export function sliceRows(table: Table, start: number, end: number): Table {
  if (start === 0 && end >= table.rowCount) return table;
  return takeRows(table, range(start, Math.min(end, table.rowCount)));
}

export function* splitRows(table: Table, chunkRows: number = CHUNK_ROWS): Generator<Table, void> {
  for (let start = 0; start < table.rowCount; start += chunkRows) {
    yield sliceRows(table, start, start + chunkRows);
  }
}

/** Joins one or more tables, keeping the columns of the first. */
export function concatTables(tables: readonly Table[]): Table {
  return makeTable(
    tables.reduce((total, table) => total + table.rowCount, 0),
    [...tables[0].columns.keys()].map((name) => [
      name,
      concatColumns(tables.map((table) => columnOf(table, name))),
    ]),
  );
}
