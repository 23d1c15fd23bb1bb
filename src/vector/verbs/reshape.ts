// The verbs that make new geometries of each row's own, in a pass over its parts.
import type { Task } from '../../engine/task.js';
import { selectColumns, takeRows, withColumns, type Table } from '../../table/table.js';
import type { Crs } from '../crs/crs.js';
import { GeometryBuilder } from '../geometry/builder.js';
import { geometriesOf, GEOMETRY } from '../geometry/column.js';
import { Dimension, GeometryType, type GeometryColumn } from '../geometry/layout.js';
import { boundariesOf } from './boundary.js';
import { densify } from './densify.js';

export interface ReshapeSpec {
  readonly verb: 'boundary' | 'centroid' | 'densify' | 'explode';
  readonly crs: Crs | null;
}

export const reshapeRows: Task<ReshapeSpec, { input: Table }, Table> = async (
  { verb, crs },
  { input },
  { emit, warn },
) => {
  for (const table of input) {
    if (verb === 'explode') {
      await emit(0, explode(table));
      continue;
    }
    const geometries = geometriesOf(table);
    const reshaped =
      verb === 'boundary'
        ? boundariesOf(geometries)
        : verb === 'densify'
          ? densify(geometries, crs)
          : (await import('./centroid.js')).centroidsOf(geometries, crs, warn);
    await emit(0, withColumns(table, [[GEOMETRY, reshaped]]));
  }
};

const SINGLE_TYPES = {
  [Dimension.Point]: GeometryType.Point,
  [Dimension.Line]: GeometryType.LineString,
  [Dimension.Polygon]: GeometryType.Polygon,
} as Readonly<Record<number, number>>;

/** A row for each part. A row with no part stays as it is. */
function explode(table: Table): Table {
  const geometries = geometriesOf(table);
  const { rowParts, dimensions, xy } = geometries;
  const builder = new GeometryBuilder(dimensions.length, xy.length / 2);
  const rows: number[] = [];
  for (let row = 0; row < table.rowCount; row++) {
    for (let part = rowParts[row]; part < rowParts[row + 1]; part++) {
      builder.addPart(geometries, part);
      builder.endRow(SINGLE_TYPES[dimensions[part]]);
    }
    if (rowParts[row] === rowParts[row + 1]) builder.endRow(geometries.types[row]);
    while (rows.length < builder.rowCount) rows.push(row);
  }
  const others = [...table.columns.keys()].filter((name) => name !== GEOMETRY);
  const parts: GeometryColumn = builder.finish();
  return withColumns(takeRows(selectColumns(table, others), Int32Array.from(rows)), [
    [GEOMETRY, parts],
  ]);
}
