// Crossings are worked out in twice the precision of a double and rounded once. So a crossing that
// a double can hold is exact, and lines that meet in one point all get the same one.
import { precedes } from '../predicates.js';

const SPLITTER = 2 ** 27 + 1;

/** What rounding took from `sum`, which is a + b. */
function sumError(a: number, b: number, sum: number): number {
  const part = sum - a;
  return a - (sum - part) + (b - part);
}

/** What rounding took from `product`, which is a * b. */
function productError(a: number, b: number, product: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a);
  const bHigh = SPLITTER * b - (SPLITTER * b - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aLow * bLow - (product - aHigh * bHigh - aLow * bHigh - aHigh * bLow);
}

/** Numbers as a high and a low part. The constants are their places. */
const wide = new Float64Array(18);
const AB = 0;
const CD = 4;
const AC = 8;
const NUMERATOR = 12;
const DENOMINATOR = 14;
const SHARE = 16;

function setVector(at: number, xy: Float64Array, from: number, to: number): void {
  for (let axis = 0; axis < 2; axis++) {
    const end = xy[2 * to + axis];
    const start = xy[2 * from + axis];
    wide[at + 2 * axis] = end - start;
    wide[at + 2 * axis + 1] = sumError(end, -start, end - start);
  }
}

function productLow(a: number, b: number): number {
  const cross = wide[a] * wide[b + 1] + wide[a + 1] * wide[b];
  return productError(wide[a], wide[b], wide[a] * wide[b]) + cross;
}

function setCrossProduct(at: number, u: number, v: number): void {
  const left = wide[u] * wide[v + 2];
  const right = wide[u + 2] * wide[v];
  const high = left - right;
  const low = sumError(left, -right, high) + (productLow(u, v + 2) - productLow(u + 2, v));
  wide[at] = high + low;
  wide[at + 1] = sumError(high, low, high + low);
}

function setShare(): void {
  const share = wide[NUMERATOR] / wide[DENOMINATOR];
  wide[SHARE] = share >= 0 ? Math.min(share, 1) : 0;
  wide[SHARE + 1] = 0;
  if (wide[SHARE] !== share) return;
  const rest = wide[NUMERATOR] - share * wide[DENOMINATOR];
  wide[SHARE + 1] =
    (rest + (wide[NUMERATOR + 1] - productLow(SHARE, DENOMINATOR))) / wide[DENOMINATOR];
}

/** Puts into `out` the point where ab and cd cross, whatever their order and directions. */
export function crossingOf(
  xy: Float64Array,
  a: number,
  b: number,
  c: number,
  d: number,
  out: Float64Array,
): void {
  if (precedes(xy, b, a)) return crossingOf(xy, b, a, c, d, out);
  if (precedes(xy, d, c)) return crossingOf(xy, a, b, d, c, out);
  if (precedes(xy, c, a)) return crossingOf(xy, c, d, a, b, out);
  setVector(AB, xy, a, b);
  setVector(CD, xy, c, d);
  setVector(AC, xy, a, c);
  setCrossProduct(NUMERATOR, AC, CD);
  setCrossProduct(DENOMINATOR, AB, CD);
  setShare();
  for (let axis = 0; axis < 2; axis++) {
    const start = xy[2 * a + axis];
    const step = wide[SHARE] * wide[AB + 2 * axis];
    const high = start + step;
    const value = high + (sumError(start, step, high) + productLow(SHARE, AB + 2 * axis));
    const inAb = between(value, start, xy[2 * b + axis]);
    out[axis] = between(inAb, xy[2 * c + axis], xy[2 * d + axis]);
  }
}

function between(value: number, a: number, b: number): number {
  return Math.min(Math.max(value, Math.min(a, b)), Math.max(a, b));
}
