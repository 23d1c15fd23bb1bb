import type { Warn } from '../../../engine/errors.js';
import { Dimension, firstVertex, type GeometryColumn } from '../../geometry/layout.js';
import { ByteSink } from '../byte-sink.js';
import { needsClosing, rowBounds } from '../geometry-output.js';
import { INDEX_ENTRY_BYTES, RECORD_HEADER_BYTES } from './layout.js';
import { MULTIPOINT, POINT } from './shapes.js';

/** Added to a shape type that has heights. */
export const SHAPE_WITH_Z = 10;

export interface EncodedShapes {
  readonly shp: Uint8Array;
  /** The entries of the .shx, with offsets from the start of `shp`. */
  readonly shx: Uint8Array;
  readonly heights: readonly [lowest: number, highest: number];
}

function isClockwise(xy: Float64Array, start: number, end: number): boolean {
  const [x, y] = [xy[2 * start], xy[2 * start + 1]];
  let area = 0;
  for (let at = 2 * start + 4; at < 2 * end; at += 2) {
    area += (xy[at - 2] - x) * (xy[at + 1] - y) - (xy[at] - x) * (xy[at - 1] - y);
  }
  return area < 0;
}

/** Lists a row's vertices as they are stored: rings closed, shells clockwise and holes not. */
function listVertices(column: GeometryColumn, row: number, starts: number[]): number[] {
  const { rowParts, partRings, ringVertices, dimensions, xy } = column;
  const vertices: number[] = [];
  for (let part = rowParts[row]; part < rowParts[row + 1]; part++) {
    for (let ring = partRings[part]; ring < partRings[part + 1]; ring++) {
      const [start, end] = [ringVertices[ring], ringVertices[ring + 1]];
      const isShell = ring === partRings[part];
      const turns =
        dimensions[part] === Dimension.Polygon && isClockwise(xy, start, end) !== isShell;
      const closes = needsClosing(column, part, ring);
      starts.push(vertices.length);
      if (closes && turns) vertices.push(start);
      for (let v = start; v < end; v++) vertices.push(turns ? start + end - 1 - v : v);
      if (closes && !turns) vertices.push(start);
    }
  }
  return vertices;
}

export function encodeShapes(
  column: GeometryColumn,
  shapeType: number,
  firstRow: number,
  warn: Warn,
): EncodedShapes {
  const { xy, z, types } = column;
  const form = shapeType % SHAPE_WITH_Z;
  const shp = new ByteSink(8 * xy.length + 64 * types.length);
  const shx = Buffer.alloc(INDEX_ENTRY_BYTES * types.length);
  let [lowest, highest] = [Infinity, -Infinity];
  let [sawFlat, sawEmpty] = [false, false];

  function writeHeights(vertices: readonly number[]): void {
    sawFlat ||= vertices.some((v) => Number.isNaN(z?.[v] ?? NaN));
    const heights = vertices.map((v) => z?.[v] || 0);
    const range = [Math.min, Math.max].map((pick) => heights.reduce((a, b) => pick(a, b)));
    [lowest, highest] = [Math.min(lowest, range[0]), Math.max(highest, range[1])];
    for (const value of form === POINT ? heights : range.concat(heights)) shp.float64(value);
  }

  function writeShape(row: number): void {
    const starts: number[] = [];
    const vertices = listVertices(column, row, starts);
    shp.uint32(shapeType);
    if (form !== POINT) {
      for (const side of rowBounds(column, row)) shp.float64(side);
      if (form !== MULTIPOINT) shp.uint32(starts.length);
      shp.uint32(vertices.length);
      if (form !== MULTIPOINT) for (const start of starts) shp.uint32(start);
    }
    for (const v of vertices) {
      shp.float64(xy[2 * v]);
      shp.float64(xy[2 * v + 1]);
    }
    if (shapeType > SHAPE_WITH_Z) writeHeights(vertices);
  }

  for (let row = 0; row < types.length; row++) {
    const at = shp.claim(RECORD_HEADER_BYTES);
    if (firstVertex(column, row + 1) > firstVertex(column, row)) writeShape(row);
    else {
      sawEmpty ||= types[row] !== 0;
      shp.uint32(0);
    }
    const words = (shp.length - at - RECORD_HEADER_BYTES) / 2;
    shp.view.setUint32(at, firstRow + row + 1);
    shp.view.setUint32(at + 4, words);
    shx.writeUInt32BE(words, shx.writeUInt32BE(at / 2, INDEX_ENTRY_BYTES * row));
  }
  if (sawEmpty) warn('DROPPED_DATA', 'A Shapefile has no empty geometries. They become missing.');
  if (sawFlat)
    warn('REPAIRED_GEOMETRY', 'In a Shapefile with heights, a vertex without one gets 0.');
  return { shp: shp.finish(), shx, heights: [lowest, highest] };
}
