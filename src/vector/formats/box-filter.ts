import { range } from '../../engine/arrays.js';
import type { Task } from '../../engine/task.js';
import { selectColumns, takeRows, type Table } from '../../table/table.js';
import { boundsMeet, type Bounds } from '../geometry/bounds.js';
import { geometriesOf } from '../geometry/column.js';
import { Dimension, type GeometryColumn } from '../geometry/layout.js';
import { rowBounds } from './geometry-output.js';

/** `from` and `to` are the positions in `xy` of the segment's ends. */
function segmentMeets(xy: Float64Array, from: number, to: number, box: Bounds): boolean {
  const [west, south, east, north] = box;
  const [x0, y0, x1, y1] = [xy[from], xy[from + 1], xy[to], xy[to + 1]];
  if (Math.max(x0, x1) < west || Math.min(x0, x1) > east) return false;
  if (Math.max(y0, y1) < south || Math.min(y0, y1) > north) return false;
  const side = (x: number, y: number): number =>
    Math.sign((x1 - x0) * (y - y0) - (y1 - y0) * (x - x0));
  const sides = side(west, south) + side(east, south) + side(east, north) + side(west, north);
  return Math.abs(sides) < 4;
}

function partMeets(column: GeometryColumn, part: number, box: Bounds): boolean {
  const { xy, partRings, ringVertices } = column;
  const isPolygon = column.dimensions[part] === Dimension.Polygon;
  const [x, y] = box;
  let holdsCorner = false;
  for (let ring = partRings[part]; ring < partRings[part + 1]; ring++) {
    const start = 2 * ringVertices[ring];
    const end = 2 * ringVertices[ring + 1];
    for (let to = start, from = isPolygon ? end - 2 : start; to < end; from = to, to += 2) {
      if (segmentMeets(xy, from, to, box)) return true;
      if (xy[from + 1] > y === xy[to + 1] > y) continue;
      const share = (y - xy[from + 1]) / (xy[to + 1] - xy[from + 1]);
      if (x < xy[from] + share * (xy[to] - xy[from])) holdsCorner = !holdsCorner;
    }
  }
  return isPolygon && holdsCorner;
}

function rowMeets(column: GeometryColumn, row: number, box: Bounds): boolean {
  if (!boundsMeet(rowBounds(column, row), box)) return false;
  for (let part = column.rowParts[row]; part < column.rowParts[row + 1]; part++) {
    if (partMeets(column, part, box)) return true;
  }
  return false;
}

export interface BoxSpec {
  readonly box: Bounds;
  readonly columns: readonly string[];
}

/** Keeps the rows whose geometry shares a point with the box. */
export const keepInBox: Task<BoxSpec, { input: Table }, Table> = async (
  { box, columns },
  { input },
  { emit },
) => {
  for (const table of input) {
    const geometries = geometriesOf(table);
    const rows = range(0, table.rowCount).filter((row) => rowMeets(geometries, row, box));
    if (rows.length > 0) await emit(0, takeRows(selectColumns(table, columns), rows));
  }
};
