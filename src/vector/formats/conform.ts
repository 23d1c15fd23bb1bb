import type { Task } from '../../engine/task.js';
import { missingColumn, type Column, type NumericColumn } from '../../table/column.js';
import type { Field, Schema } from '../../table/schema.js';
import { makeTable, type Table } from '../../table/table.js';

function conformColumn({ columns, rowCount }: Table, { name, type }: Field): Column {
  const column = columns.get(name);
  if (column?.type === type) return column;
  if (column?.type !== 'number' || type !== 'bigint') return missingColumn(type, rowCount);
  const { values } = column satisfies NumericColumn;
  return { type, items: Array.from(values, (n) => (Number.isNaN(n) ? null : BigInt(n))) };
}

/** Gives one file's rows the columns of all the files. Binding has checked that no value is lost. */
export const conform: Task<{ schema: Schema }, { input: Table }, Table> = async (
  { schema },
  { input },
  { emit },
) => {
  for (const table of input) {
    const columns = schema.map((field) => [field.name, conformColumn(table, field)] as const);
    await emit(0, makeTable(table.rowCount, columns));
  }
};
