// The segment down the middle of each piece, in the form in which distances to it are quickest.
import type { Pen } from './model.js';
import { solidShareOf, type Outliner } from './outliner.js';

/** The numbers of one spine. Lengths are in radii of the pen. */
export const Spine = {
  X: 0,
  Y: 1,
  /** Radii in a unit of x, and of y. */
  PerX: 2,
  PerY: 3,
  East: 4,
  North: 5,
  /** 1 over the square of the length; 0 for a point. */
  Inverse: 6,
  /** How far from the spine the piece surely covers everything, and how far it may reach. */
  Solid: 7,
  Reach: 8,
  Size: 9,
} as const;

export function spinesOf(outliner: Outliner, pen: Pen): Float64Array {
  const { xy } = outliner.strokes;
  const { globe, metres, unitMetres } = pen;
  const solid = solidShareOf(pen);
  const spines = new Float64Array(Spine.Size * outliner.next.length);
  for (let piece = 0, at = 0; at < spines.length; piece++, at += Spine.Size) {
    const end = outliner.endOf(piece);
    if (end < 0) continue;
    let error = 1e-4;
    let perX = unitMetres / metres;
    let perY = perX;
    if (globe) {
      const from = globe.latitudeAt(xy[2 * piece + 1]);
      const to = globe.latitudeAt(xy[2 * end + 1]);
      const middle = (from + to) / 2;
      perX = globe.metresPerX(middle) / metres;
      perY = globe.metresPerY(middle) / metres;
      // How much the scale varies along the piece, and across it.
      error += Math.abs(to - from) * (2 * Math.abs(Math.tan(middle)) + Math.abs(to - from));
      error += (2 * metres) / globe.semiMajor / Math.cos(middle);
    }
    const east = (xy[2 * end] - xy[2 * piece]) * perX;
    const north = (xy[2 * end + 1] - xy[2 * piece + 1]) * perY;
    spines[at + Spine.X] = xy[2 * piece];
    spines[at + Spine.Y] = xy[2 * piece + 1];
    spines[at + Spine.PerX] = perX;
    spines[at + Spine.PerY] = perY;
    spines[at + Spine.East] = east;
    spines[at + Spine.North] = north;
    spines[at + Spine.Inverse] = end === piece ? 0 : 1 / (east * east + north * north);
    spines[at + Spine.Solid] = solid * (1 - error);
    spines[at + Spine.Reach] = 1 + error;
  }
  return spines;
}

/** The square of the distance in radii from the spine that begins at `at`. */
export function squaredToSpine(spines: Float64Array, at: number, x: number, y: number): number {
  const east = (x - spines[at]) * spines[at + 2];
  const north = (y - spines[at + 1]) * spines[at + 3];
  let share = (east * spines[at + 4] + north * spines[at + 5]) * spines[at + 6];
  share = share < 0 ? 0 : share > 1 ? 1 : share;
  const dx = east - share * spines[at + 4];
  const dy = north - share * spines[at + 5];
  return dx * dx + dy * dy;
}
