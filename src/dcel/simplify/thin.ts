// Douglas and Peucker's method.
import { squaredDistanceToEdge } from '../../vector/measure/metric.js';

export interface Farthest {
  readonly vertex: number;
  readonly distance: number;
}

/** The vertex between `from` and `to` that is farthest from their chord, with x and y scaled. */
export function farthestFromChord(
  xy: Float64Array,
  from: number,
  to: number,
  perX: number = 1,
  perY: number = 1,
): Farthest {
  let vertex = (from + to) >> 1;
  let most = 0;
  for (let i = from + 1; i < to; i++) {
    const x = xy[2 * i];
    const y = xy[2 * i + 1];
    const squared = squaredDistanceToEdge(
      (xy[2 * from] - x) * perX,
      (xy[2 * from + 1] - y) * perY,
      (xy[2 * to] - x) * perX,
      (xy[2 * to + 1] - y) * perY,
    );
    if (squared <= most) continue;
    most = squared;
    vertex = i;
  }
  return { vertex, distance: Math.sqrt(most) };
}

/** Keeps, in place, the vertices that a path needs to stay within `tolerance`. Returns how many. */
export function thin(xy: Float64Array, count: number, tolerance: number): number {
  const ends = [count - 1];
  let kept = 1;
  for (let from = 0; from < count - 1;) {
    const to = ends[ends.length - 1];
    const farthest = to > from + 1 ? farthestFromChord(xy, from, to) : undefined;
    if (farthest && farthest.distance > tolerance) {
      ends.push(farthest.vertex);
      continue;
    }
    from = ends.pop()!;
    const step =
      Math.abs(xy[2 * to] - xy[2 * kept - 2]) + Math.abs(xy[2 * to + 1] - xy[2 * kept - 1]);
    // Of two vertices that all but coincide, one goes; but a ring must still close.
    if (step <= tolerance / 8 && (kept === 1 || to < count - 1)) continue;
    if (step <= tolerance / 8) kept--;
    xy[2 * kept] = xy[2 * to];
    xy[2 * kept++ + 1] = xy[2 * to + 1];
  }
  return kept;
}
