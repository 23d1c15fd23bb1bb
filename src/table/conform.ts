// Tables from several sources as one.
import type { Task } from '../engine/task.js';
import { missingColumn, type Column, type ColumnType } from './column.js';
import type { Field, Schema } from './schema.js';
import { makeTable, type Table } from './table.js';

/** The field that holds the values of both, if there is one. */
export function uniteFields(a: Field, b: Field): Field | undefined {
  if (a.type === b.type) return a.integer && !b.integer ? b : a;
  if (a.type === 'bigint' && b.integer) return a;
  return b.type === 'bigint' && a.integer ? b : undefined;
}

export function conformColumn(
  column: Column | undefined,
  type: ColumnType,
  rowCount: number,
): Column {
  if (column?.type === type) return column;
  if (column?.type !== 'number' || type !== 'bigint') return missingColumn(type, rowCount);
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
