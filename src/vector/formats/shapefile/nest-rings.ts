import Flatbush from 'flatbush';
import { boundsOf, type Bounds } from '../../geometry/bounds.js';

interface Ring {
  readonly index: number;
  readonly start: number;
  readonly end: number;
  readonly area: number;
  readonly isClockwise: boolean;
  readonly bounds: Bounds;
}

/** From this many rings on, candidates come from an index, and a lone one is trusted. */
const MANY_RINGS = 64;

function measure(xy: Float64Array, index: number, start: number, end: number): Ring {
  const x0 = xy[2 * start];
  const y0 = xy[2 * start + 1];
  let twice = 0;
  for (let i = 2 * start + 4; i < 2 * end; i += 2) {
    twice += (xy[i - 2] - x0) * (xy[i + 1] - y0) - (xy[i] - x0) * (xy[i - 1] - y0);
  }
  const bounds = boundsOf(xy, start, end);
  return { index, start, end, area: Math.abs(twice) / 2, isClockwise: twice < 0, bounds };
}

/** 1 inside the ring, -1 outside, 0 on it. */
function locate(xy: Float64Array, { start, end }: Ring, x: number, y: number): number {
  let side = -1;
  let ax = xy[2 * end - 2] - x;
  let ay = xy[2 * end - 1] - y;
  for (let i = 2 * start; i < 2 * end; i += 2) {
    const bx = xy[i] - x;
    const by = xy[i + 1] - y;
    if (ay * by <= 0) {
      const cross = ax * by - bx * ay;
      if (cross === 0 && ax * bx <= 0) return 0;
      if (ay > 0 !== by > 0 && cross > 0 === by > 0) side = -side;
    }
    ax = bx;
    ay = by;
  }
  return side;
}

/** Rings may touch, even within rounding, so a few points vote: the middles of edges. */
function encloses(xy: Float64Array, outer: Ring, { start, end }: Ring): boolean {
  let votes = 0;
  for (let i = 2 * start; i < 2 * end - 2 && Math.abs(votes) < 2; i += 2) {
    votes += locate(xy, outer, (xy[i] + xy[i + 2]) / 2, (xy[i + 1] + xy[i + 3]) / 2);
    if (i > 2 * start + MANY_RINGS) break;
  }
  return votes >= 0;
}

/** Finds, for a ring, the smallest of `outers` that encloses it. */
function parentFinder(
  xy: Float64Array,
  outers: readonly Ring[],
  trustLoneCandidate: boolean,
): (ring: Ring) => Ring | undefined {
  let index: Flatbush | undefined;
  if (outers.length >= MANY_RINGS) {
    index = new Flatbush(outers.length);
    for (const { bounds } of outers) index.add(...bounds);
    index.finish();
  }
  return (ring) => {
    const [west, south, east, north] = ring.bounds;
    const near = index ? index.search(west, south, west, south).map((i) => outers[i]) : outers;
    const candidates = near.filter(
      ({ bounds: box, area }) =>
        area > ring.area && box[0] <= west && box[1] <= south && box[2] >= east && box[3] >= north,
    );
    if (trustLoneCandidate && candidates.length === 1) return candidates[0];
    candidates.sort((a, b) => a.area - b.area || a.index - b.index);
    return candidates.find((outer) => encloses(xy, outer, ring));
  };
}

/** For each ring, the index of its shell, where winding tells shells from holes. */
function shellsByWinding(xy: Float64Array, rings: readonly Ring[]): number[] | undefined {
  const shells = rings.filter((ring) => ring.isClockwise);
  const parentOf = parentFinder(xy, shells, rings.length >= MANY_RINGS);
  const owners: number[] = [];
  for (const ring of rings) {
    let shell = ring.isClockwise ? ring : parentOf(ring);
    // A hole that strays over the edge of the only shell is a fault in the data, but still a hole.
    if (!shell && shells.length === 1 && shells[0].area > ring.area) {
      const { start, end } = ring;
      const step = Math.ceil((end - start) / MANY_RINGS);
      let votes = 0;
      for (let v = start; v < end; v += step)
        votes += locate(xy, shells[0], xy[2 * v], xy[2 * v + 1]);
      if (votes > 0) shell = shells[0];
    }
    if (!shell) return undefined;
    owners.push(shell.index);
  }
  return owners;
}

/** The same where winding cannot be trusted: a ring directly inside a shell is a hole. */
function shellsByNesting(xy: Float64Array, rings: readonly Ring[]): number[] {
  const parentOf = parentFinder(xy, rings, false);
  const owners = rings.map(({ index }) => index);
  for (const ring of [...rings].sort((a, b) => b.area - a.area)) {
    const parent = parentOf(ring);
    if (parent && owners[parent.index] === parent.index) owners[ring.index] = parent.index;
  }
  return owners;
}

/**
 * Groups a record's rings, which come in any order, into polygons: lists of rings, shell first.
 * Ring i has the vertices from `starts[i]` up to `starts[i + 1]`, and none is empty.
 */
export function nestRings(xy: Float64Array, starts: Int32Array): number[][] {
  const rings: Ring[] = [];
  for (let i = 0; i + 1 < starts.length; i++) rings.push(measure(xy, i, starts[i], starts[i + 1]));
  const owners = shellsByWinding(xy, rings) ?? shellsByNesting(xy, rings);
  const polygons = new Map<number, number[]>();
  owners.forEach((owner, ring) => owner === ring && polygons.set(ring, [ring]));
  owners.forEach((owner, ring) => owner !== ring && polygons.get(owner)!.push(ring));
  return [...polygons.values()];
}
