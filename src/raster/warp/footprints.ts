// The ground of each target pixel, as polygons in the source's pixel space.
import { boundsOf, EMPTY_BOUNDS, uniteBounds, type Bounds } from '../../vector/geometry/bounds.js';
import type { Window } from '../grid.js';
import type { Padded, PendingPadded } from '../padded.js';
import { Gatherer, type AreaMethod } from './gather.js';
import type { Sampler } from './interpolate.js';
import type { Mapping, PatchPart } from './mapping.js';
import { PATCH_SIZE } from './patches.js';
import { nearLongitude, turnOf } from './place.js';

/** Times that a pixel on a tear or on the edge of a map is quartered, to save what can be. */
const MOST_SPLITS = 6;
/** A whole pixel's centre lies within this share of its size from the mean of its corners. */
const MOST_WARP = 0.1;

/** The polygons of a square of the target that may be torn or partly off the map. */
function roughQuads(mapping: Mapping, x: number, y: number, splits: number = 0): Float64Array[] {
  const size = 2 ** -splits;
  const [right, bottom, half] = [x + size, y + size, size / 2];
  const points = Float64Array.of(x, y, right, y, right, bottom, x, bottom, x + half, y + half);
  mapping.exact(points);
  const t = mapping.source.transform;
  const turn = t[2] === 0 && t[4] === 0 ? turnOf(mapping.source) / Math.abs(t[1]) : 0;
  for (let at = 0; turn > 0 && at < 8; at += 2)
    points[at] = nearLongitude(points[at], points[8], turn);

  const quad = points.subarray(0, 8);
  const [left, top, east, south] = boundsOf(quad);
  const offset = (axis: number): number =>
    (quad[axis] + quad[axis + 2] + quad[axis + 4] + quad[axis + 6]) / 4 - points[8 + axis];
  if (Math.hypot(offset(0), offset(1)) <= MOST_WARP * Math.hypot(east - left, south - top))
    return [quad];
  if (splits === MOST_SPLITS || points.every(Number.isNaN)) return [];
  return [0, half].flatMap((down) =>
    [0, half].flatMap((across) => roughQuads(mapping, x + across, y + down, splits + 1)),
  );
}

/** Resamples by area. It keeps the polygons of rough pixels, which are costly and asked for twice. */
export class AreaSampler implements Sampler {
  readonly margins = [0, 0] as const;
  private readonly gatherer: Gatherer;
  private readonly rough = new WeakMap<object, Map<number, Float64Array[]>>();
  private readonly quad = new Float64Array(8);
  private readonly upper = new Float64Array(2 * PATCH_SIZE + 2);
  private readonly lower = new Float64Array(2 * PATCH_SIZE + 2);

  constructor(
    private readonly mapping: Mapping,
    method: AreaMethod,
  ) {
    this.gatherer = new Gatherer(method);
  }

  boundsOf(piece: PatchPart): Bounds {
    const { patch, part } = piece;
    if (!patch.isRough) return patch.boundsOf(part);
    let bounds = EMPTY_BOUNDS;
    for (let row = part.row; row < part.row + part.height; row++) {
      for (let column = part.column; column < part.column + part.width; column++) {
        for (const quad of this.quadsAt(piece, column, row))
          bounds = uniteBounds(bounds, boundsOf(quad));
      }
    }
    return bounds;
  }

  sample(pending: PendingPadded, pieces: readonly PatchPart[], window: Window): Float64Array {
    const source = pending.into(new Float64Array(pending.width * pending.height));
    const out = new Float64Array(window.width * window.height).fill(NaN);
    for (const piece of pieces) {
      const { column, row, height } = piece.part;
      for (let y = row; y < row + height; y++) {
        this.sampleRow(
          source,
          piece,
          y,
          out,
          (y - window.row) * window.width + column - window.column,
        );
      }
    }
    return out;
  }

  private sampleRow(
    source: Padded,
    piece: PatchPart,
    row: number,
    out: Float64Array,
    start: number,
  ): void {
    const { gatherer, quad, upper, lower } = this;
    const { patch, part } = piece;
    const { affine } = this.mapping;
    const isUpright = affine?.[2] === 0 && affine[4] === 0;
    patch.placeRow(part.column, row, part.width + 1, upper);
    patch.placeRow(part.column, row + 1, part.width + 1, lower);
    const [top, bottom] = [Math.min(upper[1], lower[1]), Math.max(upper[1], lower[1])];
    for (let i = 0, at = 0; i < part.width; i++, at += 2) {
      if (isUpright) {
        const left = Math.min(upper[at], upper[at + 2]);
        gatherer.addBox(source, left, top, Math.max(upper[at], upper[at + 2]), bottom);
      } else if (patch.isRough) {
        for (const each of this.quadsAt(piece, part.column + i, row))
          gatherer.addQuad(source, each);
      } else {
        for (let axis = 0; axis < 2; axis++) {
          quad[axis] = upper[at + axis];
          quad[2 + axis] = upper[at + 2 + axis];
          quad[4 + axis] = lower[at + 2 + axis];
          quad[6 + axis] = lower[at + axis];
        }
        gatherer.addQuad(source, quad);
      }
      out[start + i] = gatherer.finish();
    }
  }

  private quadsAt({ patch }: PatchPart, column: number, row: number): Float64Array[] {
    const byPixel = this.rough.get(patch) ?? new Map<number, Float64Array[]>();
    this.rough.set(patch, byPixel);
    const pixel = (row - patch.row) * patch.width + column - patch.column;
    if (!byPixel.has(pixel)) byPixel.set(pixel, roughQuads(this.mapping, column, row));
    return byPixel.get(pixel)!;
  }
}
