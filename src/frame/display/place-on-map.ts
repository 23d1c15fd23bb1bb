// Moves geometries to the CRS of a map, so that no edge runs across it from one side to the other.
import { GeoframesError, type Warn } from '../../engine/errors.js';
import { crsLabel, sameCrs, type Crs } from '../../vector/crs/crs.js';
import {
  createTransform,
  transformBounds,
  type PointTransform,
} from '../../vector/crs/transform.js';
import { boundsOf, type Bounds } from '../../vector/geometry/bounds.js';
import { GeometryBuilder } from '../../vector/geometry/builder.js';
import { Dimension, type GeometryColumn } from '../../vector/geometry/layout.js';
import { unwrap } from '../../vector/geometry/unwrap.js';
import { globeOf } from '../../vector/measure/globe.js';
import { formatCount } from './quantities.js';

const silent: Warn = () => undefined;

export function checkBothHaveCrs(verb: string, layer: Crs | null, map: Crs | null): void {
  if (!layer === !map) return;
  const message = `${verb}: a layer has no CRS, so it has no place beside ${crsLabel((layer ?? map)!)}. Give it one with the option \`crs\` where it is read or made.`;
  throw new GeoframesError('MISSING_CRS', message);
}

/** A path with x held between two meridians: what lay outside becomes an edge along one. */
function heldBetween(
  path: readonly number[],
  west: number,
  east: number,
  isRing: boolean,
): number[][] {
  const held = [[Math.max(west, Math.min(east, path[0])), path[1]]];
  for (let i = 2; i < path.length + (isRing ? 2 : 0); i += 2) {
    const [x1, y1, x2, y2] = [i - 2, i - 1, i, i + 1].map((at) => path[at % path.length]);
    for (const x of x1 < x2 ? [west, east] : [east, west]) {
      if ((x - x1) * (x - x2) < 0) held.push([x, y1 + ((y2 - y1) * (x - x1)) / (x2 - x1)]);
    }
    if (i < path.length) held.push([Math.max(west, Math.min(east, x2)), y2]);
  }
  const xAt = (i: number): number | undefined =>
    held[isRing ? (i + held.length) % held.length : i]?.[0];
  const kept = held.filter(
    ([x], i) => (x !== west && x !== east) || (xAt(i - 1) ?? x) !== x || (xAt(i + 1) ?? x) !== x,
  );
  const points = kept.length > 0 ? kept : held.slice(0, 1);
  return isRing ? [...points, points[0]] : points;
}

/** Adds a ring whose edges are cut to `step`, so that a projection can bend them. */
function addDense(builder: GeometryBuilder, points: readonly number[][], step: number): void {
  builder.addVertex(points[0][0], points[0][1]);
  for (let i = 1; i < points.length; i++) {
    const [[x1, y1], [x2, y2]] = [points[i - 1], points[i]];
    const pieces = Math.min(720, Math.ceil(Math.hypot(x2 - x1, y2 - y1) / step));
    for (let left = pieces - 1; left >= 0; left--) {
      builder.addVertex(x2 - ((x2 - x1) * left) / pieces, y2 - ((y2 - y1) * left) / pieces);
    }
  }
  builder.endRing();
}

/** Cuts parts in longitude and latitude at the meridian where a projection tears the world. */
function cutAtEdge(geometries: GeometryColumn, middle: number, turn: number): GeometryColumn {
  const { types, rowParts, partRings, ringVertices, dimensions, xy } = geometries;
  const [west, east] = [middle - turn * 0.4999999, middle + turn * 0.4999999];
  const builder = new GeometryBuilder(types.length, xy.length / 2);
  for (let row = 0; row < types.length; row++) {
    for (let part = rowParts[row]; part < rowParts[row + 1]; part++) {
      const box = boundsOf(xy, ringVertices[partRings[part]], ringVertices[partRings[part + 1]]);
      const first = Math.ceil((west - box[2]) / turn);
      const last = Math.min(first + 2, Math.floor((east - box[0]) / turn));
      if (first > last || (first === last && box[2] - box[0] < turn / 360)) {
        builder.addPart(geometries, part);
        continue;
      }
      for (let lap = first; lap <= last; lap++) {
        for (let ring = partRings[part]; ring < partRings[part + 1]; ring++) {
          const given = xy.subarray(2 * ringVertices[ring], 2 * ringVertices[ring + 1]);
          const path = Array.from(given, (value, i) => (i % 2 ? value : value + lap * turn));
          const isRing = dimensions[part] === Dimension.Polygon;
          addDense(builder, heldBetween(path, west, east, isRing), turn / 180);
        }
        builder.endPart(dimensions[part]);
      }
    }
    builder.endRow(types[row]);
  }
  return builder.finish();
}

function withoutLostParts(geometries: GeometryColumn): GeometryColumn {
  const { types, rowParts, partRings, ringVertices, xy } = geometries;
  const builder = new GeometryBuilder(types.length, xy.length / 2);
  for (let row = 0; row < types.length; row++) {
    for (let part = rowParts[row]; part < rowParts[row + 1]; part++) {
      const [start, end] = [part, part + 1].map((at) => 2 * ringVertices[partRings[at]]);
      if (!xy.subarray(start, end).some(Number.isNaN)) builder.addPart(geometries, part);
    }
    builder.endRow(types[row]);
  }
  return builder.finish();
}

/** A box in the map's CRS. One that straddles the antimeridian runs on past it. */
export function boxOnMap(box: Bounds, transform: PointTransform, to: Crs): Bounds {
  const whole = transformBounds(box, transform);
  const turn = globeOf(to)?.turn;
  if (!turn || whole[2] - whole[0] < turn / 2) return whole;
  const STEPS = 32;
  const xy = Float64Array.from({ length: 2 * (STEPS + 1) ** 2 }, (_, i) => {
    const [axis, point] = [i % 2, i >> 1];
    const step = axis ? Math.floor(point / (STEPS + 1)) : point % (STEPS + 1);
    return box[axis] + ((box[axis + 2] - box[axis]) * step) / STEPS;
  });
  transform(xy);
  for (let i = 2; i < xy.length; i += 2) xy[i] -= turn * Math.round((xy[i] - xy[0]) / turn);
  const [west, , east] = boundsOf(xy);
  return east > west && east - west < turn / 3 ? [west, whole[1], east, whole[3]] : whole;
}

/** Projections of the whole world, which tear it opposite their central meridian. */
const TORN = ['eqearth', 'robin', 'moll', 'sinu', 'eck4', 'eck6', 'natearth', 'eqc', 'cea', 'mill'];

export async function placeOnMap(
  geometries: GeometryColumn,
  from: Crs | null,
  to: Crs | null,
  verb: string,
  warn: Warn,
): Promise<GeometryColumn> {
  checkBothHaveCrs(verb, from, to);
  let placed = geometries;
  if (from && to && !sameCrs(from, to)) {
    const { method, parameters } = to.projection;
    if (from.geographic && TORN.includes(method)) {
      const globe = globeOf(from)!;
      const middle = Number(parameters.lon_0 ?? 0) / from.unitDegrees;
      placed = cutAtEdge(unwrap(placed, globe, silent), middle, globe.turn);
    }
    placed = { ...placed, xy: placed.xy.slice() };
    (await createTransform(from, to, warn))(placed.xy);
    if (placed.xy.some(Number.isNaN)) {
      const count = placed.dimensions.length;
      placed = withoutLostParts(placed);
      const lost = formatCount(count - placed.dimensions.length);
      warn(
        'OUTSIDE_CRS',
        `${verb}: ${lost} parts of features have no place in ${crsLabel(to)}, and are not drawn.`,
      );
    }
  }
  return unwrap(placed, globeOf(to), silent);
}
