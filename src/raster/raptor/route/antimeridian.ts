// Makes longitudes continuous along each ring and line, by letting them run past ±180°.
import { GeometryBuilder } from '../../../vector/geometry/builder.js';
import { Dimension, type GeometryColumn } from '../../../vector/geometry/layout.js';

/** In users' data an edge may really be over 180° long, so only a far longer one is a jump. */
const JUMP_IN_GIVEN_DATA = 270;

/** Whether a ring of four corners turns left, as RFC 7946 has a shell do when taken as written. */
function isCounterClockwiseBox(xy: Float64Array, start: number, end: number): boolean {
  if (end - start > 10) return false;
  let twiceArea = 0;
  for (let to = start, from = end - 2; to < end; from = to, to += 2) {
    twiceArea += (xy[from] - xy[to]) * (xy[from + 1] + xy[to + 1]);
  }
  return twiceArea > 0;
}

/** The turns of 360° that make an edge go the short way round. */
function turnsOfEdge(xy: Float64Array, from: number, to: number, isGiven: boolean): number {
  const step = xy[to] - xy[from];
  if (Math.abs(step) <= (isGiven ? JUMP_IN_GIVEN_DATA : 180)) return 0;
  // An edge from one side of the map to the other, as on Antarctica or a box of the whole world.
  if (isGiven && Math.abs(step) >= 360 - 1e-3) return 0;
  return -Math.round(step / 360);
}

function hasJump({ ringVertices, xy }: GeometryColumn, ring: number, isGiven: boolean): boolean {
  const end = 2 * ringVertices[ring + 1];
  for (let at = 2 * ringVertices[ring] + 2; at < end; at += 2) {
    if (turnsOfEdge(xy, at - 2, at, isGiven) !== 0) return true;
  }
  return false;
}

function crosses(geometries: GeometryColumn, part: number, isGiven: boolean): boolean {
  const { partRings, ringVertices, dimensions, xy } = geometries;
  const shell = partRings[part];
  if (!hasJump(geometries, shell, isGiven)) return false;
  if (!isGiven || dimensions[part] !== Dimension.Polygon) return true;
  return !isCounterClockwiseBox(xy, 2 * ringVertices[shell], 2 * ringVertices[shell + 1]);
}

function addUnwrapped(
  { partRings, ringVertices, dimensions, xy }: GeometryColumn,
  part: number,
  isGiven: boolean,
  into: GeometryBuilder,
): void {
  let shellMiddle = NaN;
  for (let ring = partRings[part]; ring < partRings[part + 1]; ring++) {
    const start = 2 * ringVertices[ring];
    const end = 2 * ringVertices[ring + 1];
    const firstTurns = Math.round((shellMiddle - xy[start]) / 360) || 0;
    let turns = firstTurns;
    let west = Infinity;
    let east = -Infinity;
    let latitudeSum = 0;
    for (let at = start; at < end; at += 2) {
      if (at > start) turns += turnsOfEdge(xy, at - 2, at, isGiven);
      const longitude = xy[at] + 360 * turns;
      into.addVertex(longitude, xy[at + 1]);
      west = Math.min(west, longitude);
      east = Math.max(east, longitude);
      latitudeSum += xy[at + 1];
    }
    turns += turnsOfEdge(xy, end - 2, start, isGiven);
    if (dimensions[part] === Dimension.Polygon && turns !== firstTurns) {
      // The ring goes round a pole: close it along that pole.
      const pole = latitudeSum < 0 ? -90 : 90;
      into.addVertex(xy[start] + 360 * turns, xy[start + 1]);
      into.addVertex(xy[start] + 360 * turns, pole);
      into.addVertex(xy[start] + 360 * firstTurns, pole);
    }
    if (ring === partRings[part]) shellMiddle = (west + east) / 2;
    into.endRing();
  }
  into.endPart(dimensions[part]);
}

/** `isGiven` for users' own coordinates; else they come, densified, from a projection. */
export function unwrapLongitudes(
  geometries: GeometryColumn,
  isGiven: boolean,
): { geometries: GeometryColumn; changedRows: number[] } {
  const { types, rowParts, dimensions, xy } = geometries;
  const changedRows: number[] = [];
  if (!dimensions.some((_, part) => crosses(geometries, part, isGiven))) {
    return { geometries, changedRows };
  }
  const unwrapped = new GeometryBuilder(types.length, xy.length / 2);
  for (let row = 0; row < types.length; row++) {
    for (let part = rowParts[row]; part < rowParts[row + 1]; part++) {
      if (crosses(geometries, part, isGiven)) {
        addUnwrapped(geometries, part, isGiven, unwrapped);
        if (changedRows.at(-1) !== row) changedRows.push(row);
      } else unwrapped.addPart(geometries, part);
    }
    unwrapped.endRow(types[row]);
  }
  return { geometries: unwrapped.finish(), changedRows };
}
