// Transforming every pixel would take far longer than resampling it. The target is cut into squares
// on which a quadratic is as good as exact. They depend on the grids alone, and never on a window.
import type { PointTransform } from '../../vector/crs/transform.js';
import { boundsOf, EMPTY_BOUNDS, uniteBounds, type Bounds } from '../../vector/geometry/bounds.js';
import { worldX, worldY, type Transform, type Window } from '../grid.js';

export const PATCH_SIZE = 64;
const SMALLEST_PATCH = 4;
/** In source pixels. */
const TOLERANCE = 1e-4;

/** A square of target pixels, and where in the source its points lie. */
export interface Patch extends Window {
  /** Whether it was transformed point by point, since it holds a tear or the edge of a map. */
  readonly isRough: boolean;
  /** Puts the places of `count` points of a row, one apart and from (x, y) on, into `xy`. */
  placeRow(x: number, y: number, count: number, xy: Float64Array): void;
  /** A box that holds the places of all points of a part. A smaller part has no larger box. */
  boundsOf(part: Window): Bounds;
}

function cornersOf({ column, row, width, height }: Window): number[] {
  return [column, row, column + width, row, column, row + height, column + width, row + height];
}

export function affinePatch(square: Window, t: Transform): Patch {
  return {
    ...square,
    isRough: false,
    placeRow(x, y, count, xy) {
      for (let i = 0; i < count; i++) {
        xy[2 * i] = worldX(t, x + i, y);
        xy[2 * i + 1] = worldY(t, x + i, y);
      }
    },
    boundsOf(part) {
      const corners = cornersOf(part);
      const place = (_: number, at: number): number =>
        at % 2 === 0
          ? worldX(t, corners[at], corners[at + 1])
          : worldY(t, corners[at - 1], corners[at]);
      return boundsOf(Float64Array.from(corners, place));
    },
  };
}

/** The parabola through three values at 0, 1/2 and 1. */
function through(first: number, middle: number, last: number, t: number): number {
  return first + t * (4 * middle - 3 * first - last + t * 2 * (first + last - 2 * middle));
}

/** Nine knots, row by row, then points that check the fit, where no whole turn can hide. */
const PROBES = [0, 0.5, 1]
  .flatMap((v) => [0, v, 0.5, v, 1, v])
  .concat([0.2113, 0.2371, 0.7887, 0.2113, 0.2371, 0.7887, 0.7629, 0.7629]);
const KNOTS = 9;

class CurvedPatch implements Patch {
  readonly column: number;
  readonly row: number;
  readonly width: number;
  readonly height: number;
  readonly isRough = false;
  /** The most that the patch strays from the flat one between its corners. */
  private readonly bulge: number;

  constructor(
    square: Window,
    private readonly knots: Float64Array,
  ) {
    ({ column: this.column, row: this.row, width: this.width, height: this.height } = square);
    let most = 0;
    for (let at = 0; at < 2 * KNOTS; at++) {
      const flat = this.flat(PROBES[at & ~1], PROBES[at | 1], at & 1);
      most = Math.max(most, Math.abs(knots[at] - flat));
    }
    this.bulge = 2 * most;
  }

  fits(): boolean {
    for (let at = 2 * KNOTS; at < PROBES.length; at++) {
      const [u, v, axis] = [PROBES[at & ~1], PROBES[at | 1], at & 1];
      const fitted = through(this.down(axis, v), this.down(2 + axis, v), this.down(4 + axis, v), u);
      if (!(Math.abs(fitted - this.knots[at]) <= TOLERANCE)) return false;
    }
    return true;
  }

  placeRow(x: number, y: number, count: number, xy: Float64Array): void {
    const step = 1 / this.width;
    const v = (y - this.row) * step;
    const start = x - this.column;
    for (let axis = 0; axis < 2; axis++) {
      const first = this.down(axis, v);
      const middle = this.down(2 + axis, v);
      const last = this.down(4 + axis, v);
      const linear = (4 * middle - 3 * first - last) * step;
      const square = 2 * (first + last - 2 * middle) * step * step;
      for (let at = axis, u = start; at < 2 * count; at += 2, u++) {
        xy[at] = first + u * (linear + u * square);
      }
    }
  }

  boundsOf(part: Window): Bounds {
    const corners = cornersOf(part);
    const places = new Float64Array(corners.length);
    for (let at = 0; at < places.length; at++) {
      const u = (corners[at & ~1] - this.column) / this.width;
      places[at] = this.flat(u, (corners[at | 1] - this.row) / this.height, at & 1);
    }
    const [left, top, right, bottom] = boundsOf(places);
    return [left - this.bulge, top - this.bulge, right + this.bulge, bottom + this.bulge];
  }

  private down(at: number, v: number): number {
    return through(this.knots[at], this.knots[at + 6], this.knots[at + 12], v);
  }

  private flat(u: number, v: number, axis: number): number {
    const { knots } = this;
    const top = knots[axis] + u * (knots[4 + axis] - knots[axis]);
    return top + v * (knots[12 + axis] + u * (knots[16 + axis] - knots[12 + axis]) - top);
  }
}

/** Holds the exact places of every corner and centre. */
function roughPatch(square: Window, exact: PointTransform): Patch {
  const side = 2 * square.width + 1;
  const places = Float64Array.from({ length: 2 * side * side }, (_, at) =>
    at % 2 === 0
      ? square.column + ((at / 2) % side) / 2
      : square.row + Math.floor(at / 2 / side) / 2,
  );
  exact(places);
  const indexOf = (x: number, y: number): number =>
    2 * ((y - square.row) * side + x - square.column);
  return {
    ...square,
    isRough: true,
    placeRow(x, y, count, xy) {
      for (let i = 0, from = 2 * indexOf(x, y); i < count; i++, from += 4) {
        xy[2 * i] = places[from];
        xy[2 * i + 1] = places[from + 1];
      }
    },
    boundsOf({ column, row, width, height }) {
      let bounds = EMPTY_BOUNDS;
      for (let y = row; y <= row + height; y += 0.5) {
        const first = indexOf(column, y);
        bounds = uniteBounds(bounds, boundsOf(places, first, first + 2 * width + 1));
      }
      return bounds;
    },
  };
}

/** The patches of a square. Where nothing has a place, or beyond `limit`, there is none. */
export function patchesOf(square: Window, limit: Window, exact: PointTransform): Patch[] {
  const { column, row, width: size } = square;
  if (column >= limit.width || row >= limit.height) return [];
  const probes = Float64Array.from(PROBES, (share, at) => (at % 2 ? row : column) + share * size);
  exact(probes);
  const curved = new CurvedPatch(square, probes);
  if (curved.fits()) return [curved];
  if (size <= 2 * SMALLEST_PATCH && limit.width > PATCH_SIZE && probes.every(Number.isNaN))
    return [];
  if (size <= SMALLEST_PATCH) return [roughPatch(square, exact)];
  const half = size / 2;
  return [0, half].flatMap((down) =>
    [0, half].flatMap((across) => {
      const quarter = { column: column + across, row: row + down, width: half, height: half };
      return patchesOf(quarter, limit, exact);
    }),
  );
}
