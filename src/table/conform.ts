// Tables from several sources as one.
import { GeoframesError } from '../engine/errors.js';
import type { Task } from '../engine/task.js';
import { columnKind, missingColumn, type Column, type ColumnType } from './column.js';
import type { Field, Schema } from './schema.js';
import { makeTable, type Table } from './table.js';

const isPlain = ({ type }: Field): boolean => type !== 'geometry' && type !== 'tile';

/** The field that holds the values of both, if there is one. */
export function uniteFields(a: Field, b: Field): Field | undefined {
  if (a.untyped && isPlain(b)) return b;
  if (b.untyped && isPlain(a)) return a;
  if (a.type === b.type) return a.integer && !b.integer ? b : a;
  if (a.type === 'bigint' && b.integer) return a;
  return b.type === 'bigint' && a.integer ? b : undefined;
}

/** Only a column that binding took to have no values changes its type in this way. */
function checkAllMissing(column: Column, type: ColumnType, rowCount: number): void {
  const kind = columnKind(column.type);
  for (let row = 0; row < rowCount; row++) {
    if (kind.get(column, row) === null) continue;
    const message = `A column holds ${column.type} values in one input, but ${type} values in another. Give it one type.`;
    throw new GeoframesError('TYPE_MISMATCH', message);
  }
}

export function conformColumn(
  column: Column | undefined,
  type: ColumnType,
  rowCount: number,
): Column {
  if (column?.type === type) return column;
  if (column?.type !== 'number' || type !== 'bigint') {
    if (column) checkAllMissing(column, type, rowCount);
    return missingColumn(type, rowCount);
  }
  return { type, items: Array.from(column.values, (n) => (Number.isNaN(n) ? null : BigInt(n))) };
}

/** Gives one source's rows the columns of all. Binding has checked that no value is lost. */
export const conform: Task<{ schema: Schema }, { input: Table }, Table> = async (
  { schema },
  { input },
  { emit },
) => {
  for (const { columns, rowCount } of input) {
    const conformed = schema.map(
      ({ name, type }) => [name, conformColumn(columns.get(name), type, rowCount)] as const,
    );
    await emit(0, makeTable(rowCount, conformed));
  }
};
