// Makes longitudes continuous along each ring and line, by letting them run past ±180°.
import { range } from '../../../engine/arrays.js';
import { boundsOf } from '../../../vector/geometry/bounds.js';
import { GeometryBuilder } from '../../../vector/geometry/builder.js';
import { Dimension, GeometryType, type GeometryColumn } from '../../../vector/geometry/layout.js';
import { clipToBoxes } from './clip.js';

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

/** An edge this long may run from one side of the map to the other, rather than jump. */
const WHOLE_WIDTH = 360 - 1e-3;

/** The lengths of the edges that go the short way round: above `least`, and below `most`. */
interface Jumps {
  readonly least: number;
  readonly most: number;
}

const AFTER_PROJECTION: Jumps = { least: 180, most: Infinity };
const ALL_LONG_EDGES: Jumps = { least: JUMP_IN_GIVEN_DATA, most: Infinity };
const NOT_WHOLE_WIDTH: Jumps = { least: JUMP_IN_GIVEN_DATA, most: WHOLE_WIDTH };

/** The turns of 360° that make an edge go the short way round. */
function turnsOfEdge(xy: Float64Array, from: number, to: number, { least, most }: Jumps): number {
  const step = xy[to] - xy[from];
  return Math.abs(step) > least && Math.abs(step) < most ? -Math.round(step / 360) : 0;
}

/**
 * A box of the whole world and Antarctica have edges right across the map, which are meant. But so
 * has a detailed outline with a vertex on, or just beside, each side of the antimeridian. The box
 * would have no width if its edges jumped, and Antarctica has one level edge that is never undone.
 */
function jumpsOf({ ringVertices, xy }: GeometryColumn, ring: number, isClosed: boolean): Jumps {
  const start = 2 * ringVertices[ring];
  const end = 2 * ringVertices[ring + 1];
  let turns = 0;
  let hasWidth = false;
  let isDrawnAcross = true;
  for (let at = start + 2; at < end + (isClosed ? 2 : 0); at += 2) {
    const to = at < end ? at : start;
    turns += turnsOfEdge(xy, at - 2, to, ALL_LONG_EDGES);
    hasWidth ||= Math.abs(xy[to] + 360 * turns - xy[start]) > 360 - WHOLE_WIDTH;
    const step = Math.abs(xy[to] - xy[at - 2]);
    if (step >= WHOLE_WIDTH && step < 360 && xy[to + 1] !== xy[at - 1]) isDrawnAcross = false;
  }
  const isMeant = !hasWidth || (isClosed && turns !== 0 && isDrawnAcross);
  return isMeant ? NOT_WHOLE_WIDTH : ALL_LONG_EDGES;
}

function hasJump({ ringVertices, xy }: GeometryColumn, ring: number, jumps: Jumps): boolean {
  const end = 2 * ringVertices[ring + 1];
  for (let at = 2 * ringVertices[ring] + 2; at < end; at += 2) {
    if (turnsOfEdge(xy, at - 2, at, jumps) !== 0) return true;
  }
  return false;
}

function crosses(geometries: GeometryColumn, part: number, isGiven: boolean): boolean {
  const { partRings, ringVertices, dimensions, xy } = geometries;
  const shell = partRings[part];
  if (!isGiven) {
    let ring = shell;
    while (ring < partRings[part + 1] && !hasJump(geometries, ring, AFTER_PROJECTION)) ring++;
    return ring < partRings[part + 1];
  }
  if (!hasJump(geometries, shell, ALL_LONG_EDGES)) return false;
  const isPolygon = dimensions[part] === Dimension.Polygon;
  if (!hasJump(geometries, shell, jumpsOf(geometries, shell, isPolygon))) return false;
  return (
    !isPolygon || !isCounterClockwiseBox(xy, 2 * ringVertices[shell], 2 * ringVertices[shell + 1])
  );
}

interface Path {
  readonly xy: Float64Array;
  /** How far east of its start a ring ends: ±360 if it goes round a pole, else 0. */
  readonly advance: number;
}

function unwrapRing({ ringVertices, xy }: GeometryColumn, ring: number, jumps: Jumps): Path {
  const given = xy.subarray(2 * ringVertices[ring], 2 * ringVertices[ring + 1]);
  const path = given.slice();
  let turns = 0;
  for (let at = 2; at < path.length; at += 2) {
    path[at] += 360 * (turns += turnsOfEdge(given, at - 2, at, jumps));
  }
  return { xy: path, advance: 360 * (turns + turnsOfEdge(given, given.length - 2, 0, jumps)) };
}

function addShifted(xy: Float64Array, shift: number, into: GeometryBuilder): void {
  for (let at = 0; at < xy.length; at += 2) into.addVertex(xy[at] + shift, xy[at + 1]);
}

function middleOf({ xy }: Path): number {
  const [west, , east] = boundsOf(xy);
  return (west + east) / 2;
}

/** Rings are drawn for this many turns to either side, which covers any that start on the map. */
const SPARE_TURNS = 3;

/** A polygon round a pole, as a band across the map: its rings repeat, and one turn is cut out. */
function addPolar(rings: readonly Path[], into: GeometryBuilder): void {
  const latitudeSum = rings[0].xy.reduce((sum, value, at) => sum + (at % 2) * value, 0);
  const pole = latitudeSum < 0 ? -90 : 90;
  const repeated = new GeometryBuilder(1);
  for (const { xy, advance } of rings) {
    for (let turn = -SPARE_TURNS; turn <= SPARE_TURNS; turn++) {
      addShifted(xy, turn * (advance || 360), repeated);
      if (advance === 0) repeated.endRing();
    }
    if (advance === 0) continue;
    repeated.addVertex(xy[0] + SPARE_TURNS * advance, pole);
    repeated.addVertex(xy[0] - SPARE_TURNS * advance, pole);
    repeated.endRing();
  }
  repeated.endPart(Dimension.Polygon);
  repeated.endRow(GeometryType.Polygon);
  const band = clipToBoxes(repeated.finish(), [[-180, -Infinity, 180, Infinity]]);
  if (band.dimensions.length > 0) into.addPart(band, 0);
}

function addUnwrapped(
  geometries: GeometryColumn,
  part: number,
  isGiven: boolean,
  into: GeometryBuilder,
): void {
  const { partRings, dimensions } = geometries;
  const isPolygon = dimensions[part] === Dimension.Polygon;
  const rings = Array.from(range(partRings[part], partRings[part + 1]), (ring) =>
    unwrapRing(geometries, ring, isGiven ? jumpsOf(geometries, ring, isPolygon) : AFTER_PROJECTION),
  );
  if (isPolygon && rings.some(({ advance }) => advance !== 0)) return addPolar(rings, into);
  const shellMiddle = middleOf(rings[0]);
  for (const ring of rings) {
    addShifted(ring.xy, 360 * Math.round((shellMiddle - middleOf(ring)) / 360), into);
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
