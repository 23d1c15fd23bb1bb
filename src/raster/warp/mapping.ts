import type { PointTransform } from '../../vector/crs/transform.js';
import { wholeWindow, type Grid, type Transform, type Window } from '../grid.js';
import { intersect } from '../windows.js';
import { affinePatch, PATCH_SIZE, patchesOf, type Patch } from './patches.js';
import {
  affineBetween,
  isAffine,
  middleOf,
  pixelsToPixels,
  pixelsToPixelsOnce,
  samplePoints,
  slopesAt,
} from './place.js';

/** A patch, and its pixels in some window. */
export interface PatchPart {
  readonly patch: Patch;
  readonly part: Window;
}

const MOST_KEPT_SQUARES = 4096;
const SCALE_SAMPLES = 7;

/** Source pixels in a target pixel, along the source's two axes, where the grids meet. */
async function scaleOf(
  source: Grid,
  target: Grid,
  exact: PointTransform,
): Promise<[number, number]> {
  let points = samplePoints(target, SCALE_SAMPLES);
  const places = points.slice();
  exact(places);
  const isInside = (at: number): boolean =>
    places[at] >= 0 &&
    places[at] <= source.width &&
    places[at + 1] >= 0 &&
    places[at + 1] <= source.height;
  points = points.filter((_, at) => isInside(at & ~1));
  if (points.length === 0) {
    points = samplePoints(source, SCALE_SAMPLES);
    (await pixelsToPixels(source, target))(points);
  }
  const slopes = slopesAt(points, exact);
  const along = (axis: number): number =>
    Number(middleOf(slopes.map((each) => Math.hypot(each[axis], each[axis + 2]))).toPrecision(6)) ||
    1;
  return [along(0), along(1)];
}

/** Where the pixels of a target grid lie in the pixel space of a source. */
export class Mapping {
  private readonly squares = new Map<number, Patch[]>();

  private constructor(
    readonly source: Grid,
    readonly target: Grid,
    readonly exact: PointTransform,
    readonly scale: readonly [number, number],
    readonly affine: Transform | undefined,
  ) {}

  /** With `isOnce`, no ground is seen twice by a target that is wider than the world. */
  static async between(source: Grid, target: Grid, isOnce: boolean = false): Promise<Mapping> {
    const exact = await (isOnce ? pixelsToPixelsOnce : pixelsToPixels)(target, source);
    const t = isAffine(target, source) ? affineBetween(target, source) : undefined;
    const scale: [number, number] = t
      ? [Math.hypot(t[1], t[2]), Math.hypot(t[4], t[5])]
      : await scaleOf(source, target, exact);
    // Without a CRS, a grid does not wrap around.
    const read = isOnce && t ? { ...source, crs: null } : source;
    return new Mapping(read, target, exact, scale, t);
  }

  partsOf(window: Window): PatchPart[] {
    const parts: PatchPart[] = [];
    const first = (start: number): number => start - (start % PATCH_SIZE);
    for (let row = first(window.row); row < window.row + window.height; row += PATCH_SIZE) {
      const end = window.column + window.width;
      for (let column = first(window.column); column < end; column += PATCH_SIZE) {
        for (const patch of this.patchesAt(column, row)) {
          const part = intersect(patch, window);
          if (part) parts.push({ patch, part });
        }
      }
    }
    return parts;
  }

  private patchesAt(column: number, row: number): Patch[] {
    const square = { column, row, width: PATCH_SIZE, height: PATCH_SIZE };
    if (this.affine) return [affinePatch(square, this.affine)];
    const key = (row / PATCH_SIZE) * this.target.width + column / PATCH_SIZE;
    let patches = this.squares.get(key);
    if (!patches) {
      if (this.squares.size >= MOST_KEPT_SQUARES) this.squares.clear();
      this.squares.set(key, (patches = patchesOf(square, wholeWindow(this.target), this.exact)));
    }
    return patches;
  }
}
