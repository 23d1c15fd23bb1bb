import { range } from '../engine/arrays.js';
import type { Warn } from '../engine/errors.js';
import type { Task } from '../engine/task.js';
import type { NumericColumn } from '../table/column.js';
import { selectColumns, takeRows, withColumns, type Table } from '../table/table.js';
import { evaluate, type Expression } from './expressions.js';

export interface RowSpec {
  readonly expression: Expression;
  /** The columns to pass on. */
  readonly columns: readonly string[];
}

/** The rows for which a condition is true, rather than false or missing. */
export async function rowsWhere(
  condition: Expression,
  table: Table,
  warn: Warn,
): Promise<Int32Array> {
  const { values } = (await evaluate(condition, table, warn)) as NumericColumn;
  const rows = range(0, table.rowCount);
  let count = 0;
  for (let row = 0; row < rows.length; row++) if (values[row] === 1) rows[count++] = row;
  return rows.subarray(0, count);
}

export const filterRows: Task<RowSpec, { input: Table }, Table> = async (
  spec,
  { input },
  context,
) => {
  for (const table of input) {
    const rows = await rowsWhere(spec.expression, table, context.warn);
    const kept = selectColumns(table, spec.columns);
    await context.emit(0, rows.length === table.rowCount ? kept : takeRows(kept, rows));
  }
};

export const addColumn: Task<RowSpec & { readonly name: string }, { input: Table }, Table> = async (
  { expression, columns, name },
  { input },
  { emit, warn },
) => {
  for (const table of input) {
    const column = await evaluate(expression, table, warn);
    await emit(0, withColumns(selectColumns(table, columns), [[name, column]]));
  }
};
