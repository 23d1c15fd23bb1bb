// Distances in metres between points and edges. An edge is straight in its CRS.
import geographiclib from 'geographiclib-geodesic';
import type { Crs } from '../crs/crs.js';
import { RADIANS_PER_DEGREE } from '../crs/ellipsoid.js';
import { globeOf, type Globe } from './globe.js';

/** Boxes are four numbers from a place in an array; edges, two vertices of interleaved coordinates. */
export interface Metric {
  readonly globe: Globe | undefined;
  /** Widens a box, in place, to hold everything within some metres of it. */
  grow(box: Float64Array, metres: number): void;
  /** No more than the distance between anything in one box and anything in the other. */
  gap(a: Float64Array, atA: number, b: Float64Array, atB: number): number;
  /** The distance between the edges pq of `a` and rs of `b`, which do not cross. Either may be a point. */
  between(a: Float64Array, p: number, q: number, b: Float64Array, r: number, s: number): number;
}

export function metricOf(crs: Crs | null): Metric {
  const globe = globeOf(crs);
  return globe ? new CurvedMetric(globe) : new PlaneMetric(crs?.unitMetres ?? 1);
}

export function metricOn(globe: Globe): Metric {
  return new CurvedMetric(globe);
}

/** Keeps bounds on the safe side of rounding. */
const SLACK = 1 + 1e-9;

/** The square of the distance from the origin to the edge from (ax, ay) to (bx, by). */
export function squaredDistanceToEdge(ax: number, ay: number, bx: number, by: number): number {
  const dx = bx - ax;
  const dy = by - ay;
  if (ax * dx + ay * dy >= 0) return ax * ax + ay * ay;
  if (bx * dx + by * dy <= 0) return bx * bx + by * by;
  const cross = ax * by - ay * bx;
  return (cross * cross) / (dx * dx + dy * dy);
}

function squaredToEdge(a: Float64Array, p: number, b: Float64Array, r: number, s: number): number {
  const x = a[2 * p];
  const y = a[2 * p + 1];
  return squaredDistanceToEdge(b[2 * r] - x, b[2 * r + 1] - y, b[2 * s] - x, b[2 * s + 1] - y);
}

class PlaneMetric implements Metric {
  readonly globe = undefined;

  constructor(private readonly unitMetres: number) {}

  grow(box: Float64Array, metres: number): void {
    const reach = (SLACK * metres) / this.unitMetres;
    box[0] -= reach;
    box[1] -= reach;
    box[2] += reach;
    box[3] += reach;
  }

  gap(a: Float64Array, atA: number, b: Float64Array, atB: number): number {
    const dx = Math.max(0, a[atA] - b[atB + 2], b[atB] - a[atA + 2]);
    const dy = Math.max(0, a[atA + 1] - b[atB + 3], b[atB + 1] - a[atA + 3]);
    return (Math.sqrt(dx * dx + dy * dy) * this.unitMetres) / SLACK;
  }

  between(a: Float64Array, p: number, q: number, b: Float64Array, r: number, s: number): number {
    let least = squaredToEdge(a, p, b, r, s);
    if (p !== q) {
      least = Math.min(least, squaredToEdge(a, q, b, r, s));
      least = Math.min(least, squaredToEdge(b, r, a, p, q), squaredToEdge(b, s, a, p, q));
    }
    return Math.sqrt(least) * this.unitMetres;
  }
}

/** Up to this many metres, a chord gives the geodesic to a few parts in a billion. */
const SHORT_CHORD = 20_000;
/** More than the error of a distance on the ellipsoid, both as a share and in metres. */
const CURVED_SLACK = 1e-7;
/** Over this many radians, the distance from a point to an edge has one minimum at most. */
const LONGEST_STRETCH = 0.1;
/** Edges shorter than this many radians bend by under a millimetre. */
const STRAIGHT_EDGE = 3e-5;
const GOLDEN = (Math.sqrt(5) - 1) / 2;

class CurvedMetric implements Metric {
  constructor(readonly globe: Globe) {}

  grow(box: Float64Array, metres: number): void {
    const { globe } = this;
    const angle = (metres * (1 + CURVED_SLACK) + CURVED_SLACK) / globe.leastRadius;
    const south = globe.latitudeAt(box[1]);
    const north = globe.latitudeAt(box[3]);
    const farthest = Math.max(-south, north);
    const reach =
      farthest + angle >= Math.PI / 2
        ? globe.turn / 2
        : Math.asin(Math.sin(angle) / Math.cos(farthest)) / globe.radiansPerUnit;
    box[0] -= reach;
    box[1] = Math.min(box[1], globe.yAt(south - angle));
    box[2] += reach;
    box[3] = Math.max(box[3], globe.yAt(north + angle));
  }

  gap(a: Float64Array, atA: number, b: Float64Array, atB: number): number {
    const { latitudeAt, turn, radiansPerUnit, leastRadius } = this.globe;
    const apart = Math.abs(a[atA] + a[atA + 2] - b[atB] - b[atB + 2]) / 2;
    const widths = (a[atA + 2] - a[atA] + b[atB + 2] - b[atB]) / 2;
    const across = Math.max(0, Math.abs(apart - turn * Math.round(apart / turn)) - widths);
    const southA = latitudeAt(a[atA + 1]);
    const northA = latitudeAt(a[atA + 3]);
    const southB = latitudeAt(b[atB + 1]);
    const northB = latitudeAt(b[atB + 3]);
    const along = Math.max(0, southA - northB, southB - northA);
    const narrowing = Math.cos(Math.max(-southA, northA)) * Math.cos(Math.max(-southB, northB));
    const haversine =
      Math.sin(along / 2) ** 2 + narrowing * Math.sin((across * radiansPerUnit) / 2) ** 2;
    const metres = 2 * leastRadius * Math.asin(Math.min(1, Math.sqrt(haversine)));
    return Math.max(0, metres * (1 - CURVED_SLACK) - CURVED_SLACK);
  }

  between(a: Float64Array, p: number, q: number, b: Float64Array, r: number, s: number): number {
    const fromP = this.toEdge(a[2 * p], a[2 * p + 1], b, r, s);
    if (p === q) return fromP;
    const fromR = this.toEdge(b[2 * r], b[2 * r + 1], a, p, q);
    if (r === s) return fromR;
    const fromQ = this.toEdge(a[2 * q], a[2 * q + 1], b, r, s);
    const least = Math.min(fromP, fromQ, fromR, this.toEdge(b[2 * s], b[2 * s + 1], a, p, q));
    if (Math.min(this.spanOf(a, p, q), this.spanOf(b, r, s)) < STRAIGHT_EDGE) return least;
    // Edges bend on the ellipsoid, so two long ones may be nearest between their ends.
    const at = (t: number): number =>
      this.toEdge(mix(a[2 * p], a[2 * q], t), mix(a[2 * p + 1], a[2 * q + 1], t), b, r, s);
    if (at(1e-3) >= fromP || at(1 - 1e-3) >= fromQ) return least;
    const inside = minimumOf(at);
    return inside * SLACK < least ? inside : least;
  }

  private spanOf(xy: Float64Array, from: number, to: number): number {
    const dx = Math.abs(xy[2 * to] - xy[2 * from]);
    return Math.max(dx, Math.abs(xy[2 * to + 1] - xy[2 * from + 1])) * this.globe.radiansPerUnit;
  }

  private toEdge(x: number, y: number, xy: Float64Array, from: number, to: number): number {
    if (from === to) return this.toPoint(x, y, xy[2 * from], xy[2 * from + 1]);
    // One direction for both sides of a shared border, so that they tie exactly.
    if ((xy[2 * from] - xy[2 * to] || xy[2 * from + 1] - xy[2 * to + 1]) > 0)
      return this.toEdge(x, y, xy, to, from);
    const x1 = xy[2 * from];
    const y1 = xy[2 * from + 1];
    const x2 = xy[2 * to];
    const y2 = xy[2 * to + 1];
    const pull = (t: number): number =>
      this.pull(x, y, mix(x1, x2, t), mix(y1, y2, t), x2 - x1, y2 - y1);
    const stretches = Math.ceil(this.spanOf(xy, from, to) / LONGEST_STRETCH);
    let before = pull(0);
    let least = before <= 0 ? this.toPoint(x, y, x1, y1) : Infinity;
    for (let i = 1; i <= stretches; i++) {
      const after = pull(i / stretches);
      if (before > 0 && after <= 0) {
        const t = rootOf(pull, (i - 1) / stretches, before, i / stretches, after);
        least = Math.min(least, this.toPoint(x, y, mix(x1, x2, t), mix(y1, y2, t)));
      }
      before = after;
    }
    return before > 0 ? Math.min(least, this.toPoint(x, y, x2, y2)) : least;
  }

  /** Positive if a step of (dx, dy) from (atX, atY) leads nearer to (x, y). */
  private pull(x: number, y: number, atX: number, atY: number, dx: number, dy: number): number {
    const { globe } = this;
    const here = globe.latitudeAt(atY);
    const there = globe.latitudeAt(y);
    const across = (x - atX) * globe.radiansPerUnit;
    const sinHere = Math.sin(here);
    const sinThere = Math.sin(there);
    const cosHere = Math.cos(here);
    const normalHere = globe.normalRadius(sinHere);
    const normalThere = globe.normalRadius(sinThere);
    const parallel = normalThere * Math.cos(there);
    const outward = parallel * Math.cos(across) - normalHere * cosHere;
    const upward = (1 - globe.e2) * (normalThere * sinThere - normalHere * sinHere);
    const east = parallel * Math.sin(across);
    const north = cosHere * upward - sinHere * outward;
    return east * dx * globe.metresPerX(here) + north * dy * globe.metresPerY(here);
  }

  private toPoint(x1: number, y1: number, x2: number, y2: number): number {
    const { globe } = this;
    const from = globe.latitudeAt(y1);
    const to = globe.latitudeAt(y2);
    const across = Math.abs(x2 - x1 - globe.turn * Math.round((x2 - x1) / globe.turn));
    const sinFrom = Math.sin(from);
    const sinTo = Math.sin(to);
    const normalFrom = globe.normalRadius(sinFrom);
    const normalTo = globe.normalRadius(sinTo);
    const parallelFrom = normalFrom * Math.cos(from);
    const parallelTo = normalTo * Math.cos(to);
    const chord = Math.sqrt(
      (parallelTo - parallelFrom) ** 2 +
        ((1 - globe.e2) * (normalTo * sinTo - normalFrom * sinFrom)) ** 2 +
        4 * parallelFrom * parallelTo * Math.sin((across * globe.radiansPerUnit) / 2) ** 2,
    );
    if (chord < SHORT_CHORD) return chord * (1 + (chord / globe.semiMajor) ** 2 / 24);
    const degree = RADIANS_PER_DEGREE;
    const longitude = (across * globe.radiansPerUnit) / degree;
    const { DISTANCE } = geographiclib.Geodesic;
    return globe.geodesic.Inverse(from / degree, 0, to / degree, longitude, DISTANCE).s12!;
  }
}

/** Exact at both ends. */
function mix(from: number, to: number, share: number): number {
  return share === 1 ? to : from + (to - from) * share;
}

/** Where a nearly straight function falls through 0, by false position. */
function rootOf(
  f: (t: number) => number,
  low: number,
  above: number,
  high: number,
  below: number,
): number {
  let t = NaN;
  for (let round = 0; round < 40; round++) {
    const next = mix(low, high, above / (above - below));
    if (Math.abs(next - t) < 1e-11) return next;
    const value = f((t = next));
    if (value > 0) [low, above] = [t, value];
    else [high, below] = [t, value];
  }
  return t;
}

/** The least value between 0 and 1, by golden section. */
function minimumOf(f: (t: number) => number): number {
  let [far, near] = [0, 1];
  let best = mix(far, near, GOLDEN);
  let least = f(best);
  for (let round = 0; round < 30; round++) {
    const t = mix(near, far, GOLDEN);
    const value = f(t);
    if (value < least) [near, best, least] = [best, t, value];
    else [far, near] = [near, t];
  }
  return least;
}
