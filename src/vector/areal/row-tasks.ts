import { GeoframesError } from '../../engine/errors.js';
import type { Task } from '../../engine/task.js';
import { numberColumn, type Column, type NumericColumn } from '../../table/column.js';
import { columnOf, makeTable, selectColumns, withColumns, type Table } from '../../table/table.js';
import { GeometryBuilder } from '../geometry/builder.js';
import { geometriesOf, GEOMETRY } from '../geometry/column.js';
import { Dimension, GeometryType } from '../geometry/layout.js';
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

/** Gives each point of a feature of points a row, with an equal part of the weight. */
export const splitPoints: Task<{ chunk: number; chunkCount: number }, { input: Table }, Table> = (
  { chunk, chunkCount },
  { input: [table] },
  { emit },
) => {
  const geometries = geometriesOf(table);
  const { rowParts, dimensions } = geometries;
  const given = columnOf<NumericColumn>(table, Zone.Weight).values;
  const builder = new GeometryBuilder(table.rowCount, geometries.xy.length / 2);
  const weights: number[] = [];
  for (let row = 0; row < table.rowCount; row++) {
    const parts = dimensions.subarray(rowParts[row], rowParts[row + 1]);
    if (parts.length < 2 || parts.some((dimension) => dimension !== Dimension.Point)) {
      builder.addRow(geometries, row);
      weights.push(given[row]);
      continue;
    }
    for (let part = rowParts[row]; part < rowParts[row + 1]; part++) {
      builder.addPart(geometries, part);
      builder.endRow(GeometryType.Point);
      weights.push(given[row] / parts.length);
    }
  }
  // Chunks take turns, so that numbers are unique without knowing how many rows the others make.
  const numbers = Float64Array.from(weights, (_, row) => row * chunkCount + chunk);
  const columns: [string, Column][] = [
    [Zone.Fine, numberColumn(numbers)],
    [Zone.Weight, numberColumn(Float64Array.from(weights))],
    [GEOMETRY, builder.finish()],
  ];
  return emit(0, makeTable(weights.length, columns));
};

export const appendColumns: Task<
  { columns: readonly string[] },
  { rows: Table; added: Table },
  Table
> = ({ columns }, { rows: [rows], added: [added] }, { emit }) =>
  emit(0, withColumns(selectColumns(rows, columns), added.columns));
