// What one edge, in pixel space, adds to the pixels of a block. Every crossing is computed from the
// edge's own end points, top end first, so blocks and neighbouring features agree to the bit.
import { bottom, left, right, top } from './block';
import { cover, coverAt, coverSpan } from './coverage';
import { List } from './list';
import { greater, lesser } from './numbers';

/** An edge with y0 ≤ y1. One object is reused for all edges. */
export class Edge {
  x0: f64 = 0;
  y0: f64 = 0;
  x1: f64 = 0;
  y1: f64 = 0;

  /** Takes the ends from two positions in interleaved coordinates. */
  set(xy: List<f64>, a: i32, b: i32): void {
    const isDown = xy[a + 1] < xy[b + 1] || (xy[a + 1] == xy[b + 1] && xy[a] <= xy[b]);
    const upper = isDown ? a : b;
    const lower = isDown ? b : a;
    this.x0 = xy[upper];
    this.y0 = xy[upper + 1];
    this.x1 = xy[lower];
    this.y1 = xy[lower + 1];
  }

  @inline
  xAt(y: f64): f64 {
    if (y >= this.y1) return this.x1;
    return this.x0 + ((y - this.y0) * (this.x1 - this.x0)) / (this.y1 - this.y0);
  }

  yAt(x: f64): f64 {
    if (x == this.x1) return this.y1;
    return this.y0 + ((x - this.x0) * (this.y1 - this.y0)) / (this.x1 - this.x0);
  }
}

function rowInBlock(y: f64): i32 {
  return <i32>lesser(greater(y, top), bottom);
}

function markBetween(row: i32, xa: f64, xb: f64, onBorder: bool): void {
  const first = floor(lesser(xa, xb));
  const start = greater(first, left);
  const end = lesser(greater(ceil(greater(xa, xb)), onBorder ? first + 1 : first), right);
  if (start < end) coverSpan(row, <i32>start, <i32>end);
}

/**
 * Marks the pixels that the edge passes through. An edge along a pixel border marks the pixel to
 * its right or below if `onBorder`, as a line should, and else none, as a polygon's outline should.
 */
export function markTouched(edge: Edge, onBorder: bool): void {
  const y0 = edge.y0;
  if (y0 == edge.y1) {
    if (y0 < <f64>top || y0 >= <f64>bottom || (!onBorder && y0 == floor(y0))) return;
    if (edge.x0 != edge.x1) markBetween(<i32>y0, edge.x0, edge.x1, onBorder);
    return;
  }
  const endRow = rowInBlock(ceil(edge.y1));
  for (let row = rowInBlock(y0); row < endRow; row++) {
    markBetween(row, edge.xAt(greater(y0, row)), edge.xAt(row + 1), onBorder);
  }
}

/** Marks the pixels whose upright or level mid-line the edge meets. */
export function markCrosshairs(edge: Edge): void {
  const firstColumn = greater(ceil(lesser(edge.x0, edge.x1) - 0.5), left);
  const endX = lesser(greater(edge.x0, edge.x1), right);
  for (let x = firstColumn + 0.5; x <= endX; x++) {
    coverAt(x, edge.x0 == edge.x1 ? edge.y0 : edge.yAt(x), 1);
    if (edge.x0 == edge.x1) coverAt(x, edge.y1, 1);
  }
  const endY = lesser(edge.y1, bottom);
  for (let y = greater(ceil(edge.y0 - 0.5), top) + 0.5; y <= endY; y++) {
    coverAt(edge.xAt(y), y, 1);
    if (edge.y0 == edge.y1) coverAt(edge.x0, y, 1);
  }
}

function shareLength(row: i32, xa: f64, xb: f64, length: f64): void {
  const low = lesser(xa, xb);
  const high = greater(xa, xb);
  if (low == high) return coverAt(low, row, length);
  const end = lesser(high, right);
  for (let column = greater(floor(low), left); column < end; column++) {
    const inside = lesser(high, column + 1) - greater(low, column);
    cover(row, <i32>column, (length * inside) / (high - low), 0);
  }
}

/** Adds the edge's length inside each pixel, given its whole length in pixel widths. */
export function addLength(edge: Edge, length: f64): void {
  const y0 = edge.y0;
  const y1 = edge.y1;
  if (y0 == y1) {
    if (y0 >= <f64>top && y0 < <f64>bottom) shareLength(<i32>y0, edge.x0, edge.x1, length);
    return;
  }
  const endRow = rowInBlock(ceil(y1));
  for (let row = rowInBlock(y0); row < endRow; row++) {
    const from = greater(y0, row);
    const share = (lesser(y1, row + 1) - from) / (y1 - y0);
    shareLength(row, edge.xAt(from), edge.xAt(row + 1), length * share);
  }
}

/** The area to the right of a stretch of edge that lies in one row, between `low` and `high`. */
function addAreaInRow(row: i32, low: f64, high: f64, height: f64): void {
  if (low >= <f64>right) return;
  if (high <= <f64>left) return cover(row, left, 0, height);
  let x = greater(low, left);
  let column = floor(x);
  if (x == low && high <= column + 1) {
    return cover(row, <i32>column, (-height * (low - column + (high - column))) / 2, height);
  }
  // Heights are differences of running totals, so that they add up to `height` exactly.
  const heightPerX = height / (high - low);
  let done = (x - low) * heightPerX;
  if (done != 0) cover(row, left, 0, done);
  for (; x < high && column < <f64>right; column++) {
    const nextX = lesser(high, column + 1);
    const reached = nextX == high ? height : (nextX - low) * heightPerX;
    const own = ((done - reached) * (x - column + (nextX - column))) / 2;
    cover(row, <i32>column, own, reached - done);
    done = reached;
    x = nextX;
  }
}

/** Adds (`sign` 1) or takes away (-1) the area to the right of the edge, between two heights. */
export function addAreaRightOf(edge: Edge, fromY: f64, toY: f64, sign: f64): void {
  const endRow = rowInBlock(ceil(toY));
  let row = rowInBlock(fromY);
  let y = greater(fromY, row);
  for (let x = edge.xAt(y); row < endRow; row++) {
    const nextY = lesser(toY, row + 1);
    const nextX = edge.xAt(nextY);
    addAreaInRow(row, lesser(x, nextX), greater(x, nextX), sign * (nextY - y));
    x = nextX;
    y = nextY;
  }
}
