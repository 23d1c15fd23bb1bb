import type { Task } from '../../engine/task.js';
import { numberColumn, type Column, type NumericColumn } from '../../table/column.js';
import { columnOf, selectColumns, withColumns, type Table } from '../../table/table.js';
import { GEOMETRY } from '../geometry/column.js';
import { Zone } from './model.js';

export interface NumberZonesSpec {
  readonly index: string;
  readonly first: number;
  readonly weight: string | undefined;
}

export const numberZones: Task<NumberZonesSpec, { input: Table }, Table> = (
  { index, first, weight },
  { input: [table] },
  { emit },
) => {
  const numbers = new Float64Array(table.rowCount).map((_, row) => first + row);
  const added: [string, Column][] = [[index, numberColumn(numbers)]];
  if (weight !== undefined)
    added.push([Zone.Weight, numberColumn(columnOf<NumericColumn>(table, weight).values)]);
  return emit(0, withColumns(selectColumns(table, [GEOMETRY]), added));
};

export const appendColumns: Task<
  { columns: readonly string[] },
  { rows: Table; added: Table },
  Table
> = ({ columns }, { rows: [rows], added: [added] }, { emit }) =>
  emit(0, withColumns(selectColumns(rows, columns), added.columns));
