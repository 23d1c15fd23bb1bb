// Exact ray shooting among edges that do not cross. A ray never starts at (x, y) itself but a hair
// north of it and a far smaller hair west, so that it meets no vertex and starts on no edge.
import { range } from '../../engine/arrays.js';
import { precedes, sideOf, turn } from '../predicates.js';
import { lastAtMost } from '../support/lists.js';

/** Whether the start of a ray at (x, y) is left of a half-edge. */
export function startsLeftOf(
  xy: Float64Array,
  origins: Int32Array,
  half: number,
  x: number,
  y: number,
): boolean {
  const a = origins[half];
  const b = origins[half ^ 1];
  const side = sideOf(xy, a, b, x, y);
  return side === 0 ? precedes(xy, a, b) : side > 0;
}

/** Whether half-edge a is left of b. Both go down along `axis` and span some value of it. */
function isLeftOf(
  xy: Float64Array,
  origins: Int32Array,
  a: number,
  b: number,
  axis: number,
): boolean {
  if (xy[2 * origins[a] + axis] > xy[2 * origins[b] + axis]) {
    return !isLeftOf(xy, origins, b, a, axis);
  }
  const side = turn(xy, origins[b], origins[b ^ 1], origins[a]);
  return (side === 0 ? turn(xy, origins[b], origins[b ^ 1], origins[a ^ 1]) : side) > 0;
}

/**
 * For each point, the half-edge that a ray going west meets first, from its left; or -1 if it meets
 * none before `west`. Edges that no ray reaches may cross others.
 */
export function shootWest(
  xy: Float64Array,
  origins: Int32Array,
  points: Float64Array,
  west: number = -Infinity,
): Int32Array {
  const hits = new Int32Array(points.length / 2).fill(-1);
  if (hits.length === 0) return hits;
  const order = range(0, hits.length).sort((a, b) => points[2 * a + 1] - points[2 * b + 1]);
  const heights = new Float64Array(order.length);
  for (let i = 0; i < order.length; i++) heights[i] = points[2 * order[i] + 1];
  // No edge that lies wholly west of this can be nearer than the ray's hit so far.
  const reached = new Float64Array(order.length).fill(-Infinity);
  let top = -1;
  for (let half = 0; half < origins.length; half += 2) {
    const a = 2 * origins[half];
    const b = 2 * origins[half + 1];
    const south = Math.min(xy[a + 1], xy[b + 1]);
    const north = Math.max(xy[a + 1], xy[b + 1]);
    // Consecutive edges are mostly neighbours, so the last search often holds still.
    if (
      (top >= 0 && heights[top] > north) ||
      (top + 1 < order.length && heights[top + 1] <= north)
    ) {
      top = lastAtMost(heights, north);
    }
    for (let i = top; i >= 0 && heights[i] >= south; i--) {
      const ray = order[i];
      const x = points[2 * ray];
      if (xy[a] > x && xy[b] > x) continue;
      if (heights[i] === north || (xy[a] < reached[i] && xy[b] < reached[i])) continue;
      const down = xy[a + 1] > xy[b + 1] ? half : half + 1;
      if (!startsLeftOf(xy, origins, down, x, heights[i])) continue;
      if (Math.min(xy[a], xy[b]) <= west && startsLeftOf(xy, origins, down, west, heights[i]))
        continue;
      if (hits[ray] >= 0 && !isLeftOf(xy, origins, down, hits[ray], 1)) continue;
      hits[ray] = down;
      reached[i] = Math.min(xy[a], xy[b]);
    }
  }
  return hits;
}

/** The half-edges that go east across the line just west of `x`. */
export function crossingEastward(xy: Float64Array, origins: Int32Array, x: number): number[] {
  const found: number[] = [];
  for (let half = 0; half < origins.length; half++) {
    if (xy[2 * origins[half]] < x && xy[2 * origins[half ^ 1]] >= x) found.push(half);
  }
  return found;
}

/** The one of `crossingEastward` that a ray going south meets first, from its left; or -1. */
export function shootSouth(
  xy: Float64Array,
  origins: Int32Array,
  crossing: readonly number[],
  x: number,
  y: number,
): number {
  let hit = -1;
  for (const half of crossing) {
    if (!startsLeftOf(xy, origins, half, x, y)) continue;
    if (hit < 0 || isLeftOf(xy, origins, hit ^ 1, half ^ 1, 0)) hit = half;
  }
  return hit;
}
