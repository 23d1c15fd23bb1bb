// What one edge, in pixel space, adds to the pixels of a block. Every crossing is computed from the
// edge's own end points, top end first, so blocks and neighbouring features agree to the bit.
import type { Coverage } from './coverage.js';

/** An edge with y0 ≤ y1. One object is reused for all edges. */
export class Edge {
  x0 = 0.5;
  y0 = 0.5;
  x1 = 0.5;
  y1 = 0.5;

  /** Takes the ends from two positions in interleaved coordinates. */
  set(xy: Float64Array, a: number, b: number): void {
    const isDown = xy[a + 1] < xy[b + 1] || (xy[a + 1] === xy[b + 1] && xy[a] <= xy[b]);
    const upper = isDown ? a : b;
    const lower = isDown ? b : a;
    this.x0 = xy[upper];
    this.y0 = xy[upper + 1];
    this.x1 = xy[lower];
    this.y1 = xy[lower + 1];
  }

  xAt(y: number): number {
    if (y >= this.y1) return this.x1;
    return this.x0 + ((y - this.y0) * (this.x1 - this.x0)) / (this.y1 - this.y0);
  }

  yAt(x: number): number {
    if (x === this.x1) return this.y1;
    return this.y0 + ((x - this.x0) * (this.y1 - this.y0)) / (this.x1 - this.x0);
  }
}

/** The rows that a sloped or upright edge has length in, between two heights. */
const firstRowOf = (y: number, into: Coverage): number =>
  Math.min(Math.max(Math.floor(y), into.top), into.bottom) | 0;
const endRowOf = (y: number, into: Coverage): number =>
  Math.max(Math.min(Math.ceil(y), into.bottom), into.top) | 0;

function markBetween(row: number, xa: number, xb: number, onBorder: boolean, into: Coverage): void {
  const first = Math.floor(Math.min(xa, xb));
  const start = Math.max(first, into.left);
  const end = Math.min(Math.max(Math.ceil(Math.max(xa, xb)), first + +onBorder), into.right);
  if (start < end) into.addSpan(row, start | 0, end | 0, 1);
}

/**
 * Marks the pixels that the edge passes through. An edge along a pixel border marks the pixel to
 * its right or below if `onBorder`, as a line should, and else none, as a polygon's outline should.
 */
export function markTouched(edge: Edge, onBorder: boolean, into: Coverage): void {
  const { y0, y1 } = edge;
  if (y0 === y1) {
    if (y0 < into.top || y0 >= into.bottom || (!onBorder && y0 % 1 === 0)) return;
    if (edge.x0 !== edge.x1) markBetween(y0 | 0, edge.x0, edge.x1, onBorder, into);
    return;
  }
  const endRow = endRowOf(y1, into);
  for (let row = firstRowOf(y0, into); row < endRow; row++) {
    markBetween(row, edge.xAt(Math.max(y0, row)), edge.xAt(row + 1), onBorder, into);
  }
}

/** Marks the pixels whose upright or level mid-line the edge meets. */
export function markCrosshairs(edge: Edge, into: Coverage): void {
  const { x0, y0, x1, y1 } = edge;
  const firstColumn = Math.max(Math.ceil(Math.min(x0, x1) - 0.5), into.left);
  const endX = Math.min(Math.max(x0, x1), into.right);
  for (let x = firstColumn + 0.5; x <= endX; x++) {
    into.addAt(x, x0 === x1 ? y0 : edge.yAt(x), 1);
    if (x0 === x1) into.addAt(x, y1, 1);
  }
  const endY = Math.min(y1, into.bottom);
  for (let y = Math.max(Math.ceil(y0 - 0.5), into.top) + 0.5; y <= endY; y++) {
    into.addAt(edge.xAt(y), y, 1);
    if (y0 === y1) into.addAt(x0, y, 1);
  }
}

function shareLength(row: number, xa: number, xb: number, length: number, into: Coverage): void {
  const low = Math.min(xa, xb);
  const high = Math.max(xa, xb);
  if (low === high) return into.addAt(low, row, length);
  const end = Math.min(high, into.right);
  for (let column = Math.max(Math.floor(low), into.left); column < end; column++) {
    const inside = Math.min(high, column + 1) - Math.max(low, column);
    into.add(row, column | 0, (length * inside) / (high - low), 0);
  }
}

/** Adds the edge's length inside each pixel, given its whole length in pixel widths. */
export function addLength(edge: Edge, length: number, into: Coverage): void {
  const { y0, y1 } = edge;
  if (y0 === y1) {
    if (y0 >= into.top && y0 < into.bottom) shareLength(y0 | 0, edge.x0, edge.x1, length, into);
    return;
  }
  const endRow = endRowOf(y1, into);
  for (let row = firstRowOf(y0, into); row < endRow; row++) {
    const top = Math.max(y0, row);
    const share = (Math.min(y1, row + 1) - top) / (y1 - y0);
    shareLength(row, edge.xAt(top), edge.xAt(row + 1), length * share, into);
  }
}

/** Adds (`sign` 1) or takes away (-1) the area to the right of the edge, between two heights. */
export function addAreaRightOf(
  edge: Edge,
  fromY: number,
  toY: number,
  sign: number,
  into: Coverage,
): void {
  const { left, right } = into;
  const endRow = endRowOf(toY, into);
  let row = firstRowOf(fromY, into);
  let top = Math.max(fromY, row);
  for (let xTop = edge.xAt(top); row < endRow; row++) {
    const bottom = Math.min(toY, row + 1);
    const xBottom = edge.xAt(bottom);
    const height = sign * (bottom - top);
    const low = Math.min(xTop, xBottom);
    const high = Math.max(xTop, xBottom);
    top = bottom;
    xTop = xBottom;
    if (low >= right) continue;
    if (high <= left) {
      into.add(row, left, 0, height);
      continue;
    }
    let column = low < left ? left : low | 0;
    if (low >= left && high <= column + 1) {
      into.add(row, column, (-height * (low - column + (high - column))) / 2, height);
      continue;
    }
    // Heights are differences of running totals, so that they add up to `height` exactly.
    const heightPerX = height / (high - low);
    let x = Math.max(low, left);
    let done = (x - low) * heightPerX;
    if (done !== 0) into.add(row, left, 0, done);
    for (; x < high && column < right; column++) {
      const nextX = Math.min(high, column + 1);
      const reached = nextX === high ? height : (nextX - low) * heightPerX;
      into.add(
        row,
        column,
        ((done - reached) * (x - column + (nextX - column))) / 2,
        reached - done,
      );
      done = reached;
      x = nextX;
    }
  }
}
