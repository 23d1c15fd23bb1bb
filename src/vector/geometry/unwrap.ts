// Makes geometries that jump across the antimeridian continuous, by the rule that areas are measured
// with: an edge that spans over three quarters of the map, but not all of it, goes the short way.
import type { Warn } from '../../engine/errors.js';
import type { Globe } from '../measure/globe.js';
import { boundsOf } from './bounds.js';
import { GeometryBuilder } from './builder.js';
import { Dimension, type GeometryColumn } from './layout.js';

export function isJump(width: number, turn: number): boolean {
  const turns = Math.abs(width) / turn;
  return turns > 0.75 && turns < 1 - 1e-9;
}

export function hasJump(geometries: GeometryColumn, part: number, turn: number): boolean {
  const { partRings, ringVertices, dimensions, xy } = geometries;
  for (let ring = partRings[part]; ring < partRings[part + 1]; ring++) {
    const first = 2 * ringVertices[ring];
    const last = 2 * ringVertices[ring + 1] - 2;
    for (let i = first; i < last; i += 2) if (isJump(xy[i + 2] - xy[i], turn)) return true;
    if (dimensions[part] === Dimension.Polygon && isJump(xy[first] - xy[last], turn)) return true;
  }
  return false;
}

/** Parts that jump run on past the map's edge instead, and a ring round a pole is closed over it. */
export function unwrap(
  geometries: GeometryColumn,
  globe: Globe | undefined,
  warn: Warn,
): GeometryColumn {
  const { types, rowParts, dimensions, xy } = geometries;
  if (!globe || !dimensions.some((_, part) => hasJump(geometries, part, globe.turn)))
    return geometries;
  warn(
    'ANTIMERIDIAN',
    'An edge that spans over 270° of longitude is taken the short way, across the antimeridian. ' +
      'If the long way is meant, add a vertex along it.',
  );
  const builder = new GeometryBuilder(types.length, xy.length / 2);
  for (let row = 0; row < types.length; row++) {
    for (let part = rowParts[row]; part < rowParts[row + 1]; part++) {
      if (hasJump(geometries, part, globe.turn)) addUnwrapped(builder, geometries, part, globe);
      else builder.addPart(geometries, part);
    }
    builder.endRow(types[row]);
  }
  return builder.finish();
}

function addUnwrapped(
  builder: GeometryBuilder,
  { partRings, ringVertices, dimensions, xy }: GeometryColumn,
  part: number,
  globe: Globe,
): void {
  const { turn } = globe;
  const isPolygon = dimensions[part] === Dimension.Polygon;
  let shellMiddle: number | undefined;
  for (let ring = partRings[part]; ring < partRings[part + 1]; ring++) {
    const given = xy.subarray(2 * ringVertices[ring], 2 * ringVertices[ring + 1]);
    let path: Float64Array = new Float64Array(given.length + (isPolygon ? 2 : 0));
    let turns = 0;
    for (let i = 0; i < path.length; i += 2) {
      const at = i % given.length;
      if (i > 0) turns -= Math.round((given[at] - given[i - 2]) / turn);
      path[i] = given[at] + turns * turn;
      path[i + 1] = given[at + 1];
    }
    if (isPolygon && turns !== 0) {
      const [, south, , north] = boundsOf(path);
      const pole = globe.yAt(Math.sign(globe.latitudeAt(south) + globe.latitudeAt(north) || 1) * 2);
      path = closeOverPole(path, pole, globe.middle - turn / 2, turn);
    }
    const [west, , east] = boundsOf(path);
    shellMiddle ??= (west + east) / 2;
    const shift = turn * Math.round((shellMiddle - (west + east) / 2) / turn);
    for (let i = 0; i < path.length; i += 2) builder.addVertex(path[i] + shift, path[i + 1]);
    builder.endRing();
  }
  builder.endPart(dimensions[part]);
}

/**
 * The ring between a pole and a path that ends one turn from where it began. It runs from one edge
 * of the map to the other, cut where the path passes that meridian nearest to the pole.
 */
export function closeOverPole(
  path: Float64Array,
  poleY: number,
  westEdge: number,
  turn: number,
): Float64Array {
  const edges = path.length / 2 - 1;
  const direction = Math.sign(path[2 * edges] - path[0]);
  const startX = direction > 0 ? westEdge : westEdge + turn;
  const lapAt = (vertex: number): number =>
    Math.floor((direction * (path[2 * vertex] - startX)) / turn);
  let cut = { edge: 0, lap: 0, y: Infinity };
  for (let edge = 0; edge < edges; edge++) {
    const lap = lapAt(edge + 1);
    if (lap <= lapAt(edge)) continue;
    const [x1, y1, x2, y2] = path.subarray(2 * edge, 2 * edge + 4);
    const y = y1 + ((y2 - y1) * (startX + direction * lap * turn - x1)) / (x2 - x1);
    if (Math.abs(y - poleY) < Math.abs(cut.y - poleY)) cut = { edge, lap, y };
  }
  const ring = [startX, cut.y];
  for (let i = cut.edge + 1; i <= cut.edge + edges; i++) {
    const laps = cut.lap - Math.floor(i / edges);
    ring.push(path[2 * (i % edges)] - direction * laps * turn, path[2 * (i % edges) + 1]);
  }
  const endX = startX + direction * turn;
  ring.push(endX, cut.y, endX, poleY, startX, poleY, startX, cut.y);
  return Float64Array.from(ring);
}
