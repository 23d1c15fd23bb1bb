// Hand-offs to and from danfo.js. Its types are not imported, since users may not have it.
import { checkOptions, invalidArgument } from '../engine/arguments.js';
import { missingColumn, type ColumnType } from '../table/column.js';
import { tableFromValues, type TypedTable } from '../table/from-rows.js';
import type { Field } from '../table/schema.js';
import { columnOf, splitRows, withColumns } from '../table/table.js';
import { tableFromGeometryRows } from '../vector/formats/memory.js';
import { GEOMETRY } from '../vector/geometry/column.js';
import { memoryNode } from './operators/table/nodes.js';
import type { Plan } from './plan.js';
import type { VectorRowsOptions } from './vector-frame.js';

/** What geoframes knows of a `DataFrame` of danfo.js. */
export interface DanfoFrame {
  readonly columns: string[];
  readonly dtypes: string[];
  readonly shape: number[];
  readonly values: unknown[];
  print(): void;
}

const TYPE_OF_DTYPE: Readonly<Record<string, ColumnType | undefined>> = {
  string: 'string',
  boolean: 'boolean',
  datetime: 'date',
};

function rowsOf(given: DanfoFrame): unknown[][] {
  const isFrame =
    Array.isArray(given?.columns) &&
    Array.isArray(given.dtypes) &&
    Array.isArray(given.values) &&
    given.values.every((row) => Array.isArray(row));
  if (isFrame) return given.values as unknown[][];
  throw invalidArgument('The first argument of fromDanfo', 'a DataFrame of danfo.js', given);
}

/** Values decide a column's type, since danfo.js guesses from a few. With none, its guess does. */
function withDtypes({ schema, table }: TypedTable, { columns, dtypes }: DanfoFrame): TypedTable {
  const typed = schema.map((field): Field => {
    const type = TYPE_OF_DTYPE[dtypes[columns.findIndex((name) => String(name) === field.name)]];
    const column = columnOf(table, field.name);
    const isBlank = column.type === 'number' && column.values.every(Number.isNaN);
    return type && isBlank ? { name: field.name, type } : field;
  });
  const blanks = typed
    .filter((field, i) => field !== schema[i])
    .map(({ name, type }) => [name, missingColumn(type, table.rowCount)] as const);
  return { schema: typed, table: withColumns(table, blanks) };
}

function tableOf(given: DanfoFrame, without?: string): TypedTable {
  const rows = rowsOf(given);
  const values = given.columns
    .map((name, i) => [String(name), rows.map((row) => row[i])] as const)
    .filter(([name]) => name !== without);
  return withDtypes(tableFromValues(rows.length, values, 'fromDanfo'), given);
}

export function fromDanfoPlan(given: DanfoFrame): Plan {
  const { schema, table } = tableOf(given);
  return memoryNode.plan({ origin: 'fromDanfo', schema, chunks: [...splitRows(table)] });
}

export function vectorsFromDanfoPlan(given: DanfoFrame, options: VectorRowsOptions): Plan {
  checkOptions('fromDanfo', options, ['crs', 'x', 'y', 'wkt']);
  const values = rowsOf(given);
  const { crs, x, y } = options;
  const holdsText = values.some((row) => typeof row[given.columns.indexOf(GEOMETRY)] === 'string');
  const wkt = options.wkt ?? (x === undefined && holdsText ? GEOMETRY : undefined);
  // danfo.js marks gaps with NaN in columns of any type.
  const rows = values.map((row) =>
    Object.fromEntries(
      given.columns.map((name, i) => [name, Number.isNaN(row[i]) ? null : row[i]]),
    ),
  );
  const located = tableFromGeometryRows(rows, { x, y, wkt }, 'fromDanfo');
  const { schema, table } =
    rows.length > 0
      ? withDtypes(located, given)
      : withShapes(tableOf(given, wkt ?? GEOMETRY), located);
  return memoryNode.plan({ origin: 'fromDanfo', schema, chunks: [...splitRows(table)], crs });
}

/** With no rows, only the DataFrame itself has the names of the columns. */
function withShapes({ schema, table }: TypedTable, shapes: TypedTable): TypedTable {
  return { schema: [...schema, ...shapes.schema], table: withColumns(table, shapes.table.columns) };
}
