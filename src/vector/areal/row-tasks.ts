import { GeoframesError } from '../../engine/errors.js';
import type { Task } from '../../engine/task.js';
import { numberColumn, type Column, type NumericColumn } from '../../table/column.js';
import { columnOf, selectColumns, withColumns, type Table } from '../../table/table.js';
import { geometriesOf, GEOMETRY } from '../geometry/column.js';
import { Dimension } from '../geometry/layout.js';
import { Zone } from './model.js';

export interface NumberZonesSpec {
  readonly index: string;
  readonly first: number;
  readonly weight: string | undefined;
}

function checkPolygons(table: Table, index: string, first: number): void {
  const { rowParts, dimensions } = geometriesOf(table);
  for (let row = 0; row < table.rowCount; row++) {
    const parts = dimensions.subarray(rowParts[row], rowParts[row + 1]);
    if (parts.length === 0 || parts.includes(Dimension.Polygon)) continue;
    throw new GeoframesError(
      'INVALID_GEOMETRY',
      `arealInterpolate: the ${index} in row ${first + row} (counting from 0) has only points or ` +
        'lines, and so no area. Buffer or filter out such rows, or use spatialJoin.',
    );
  }
}

export const numberZones: Task<NumberZonesSpec, { input: Table }, Table> = (
  { index, first, weight },
  { input: [table] },
  { emit },
) => {
  if (index !== Zone.Fine) checkPolygons(table, index, first);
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
