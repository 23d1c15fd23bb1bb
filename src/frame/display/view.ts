// The ground that a map shows, and where it falls in pixels.
import type { Grid } from '../../raster/grid.js';
import type { Crs } from '../../vector/crs/crs.js';
import {
  EMPTY_BOUNDS,
  isEmptyBounds,
  uniteBounds,
  type Bounds,
} from '../../vector/geometry/bounds.js';
import { globeOf } from '../../vector/measure/globe.js';

export interface View {
  readonly crs: Crs | null;
  readonly bounds: Bounds;
  /** The length of a unit of x, in those of y. */
  readonly aspect: number;
  /** The width of the world in x, if the map goes round it; else 0. */
  readonly turn: number;
}

/** The narrowest span of longitudes that holds the boxes, where it saves a quarter of the world. */
function narrowest(boxes: readonly Bounds[], all: Bounds, turn: number, middle: number): Bounds {
  if (all[2] - all[0] <= turn / 2) return all;
  const BINS = 720;
  const edge = middle - turn / 2;
  const binOf = (x: number): number => Math.floor(((x - edge) / turn) * BINS);
  const isUsed = new Uint8Array(BINS);
  for (const [west, , east] of boxes) {
    const first = binOf(west);
    for (let i = 0; i <= Math.min(binOf(east) - first, BINS); i++) {
      isUsed[(((first + i) % BINS) + BINS) % BINS] = 1;
    }
  }
  let gap = { end: 0, length: 0 };
  for (let bin = 0, length = 0; bin < 2 * BINS; bin++) {
    length = isUsed[bin % BINS] ? 0 : length + 1;
    if (length > gap.length) gap = { end: (bin + 1) % BINS, length };
  }
  const span = Math.min(turn, all[2] - all[0]);
  if (span - turn * (1 - gap.length / BINS) < turn / 4) {
    return all[2] - all[0] > turn * 1.01 ? [edge, all[1], edge + turn, all[3]] : all;
  }
  const cut = edge + ((gap.end - 0.5) / BINS) * turn;
  return boxes.reduce((united, [west, south, east, north]) => {
    const shift = turn * Math.floor((west - cut) / turn);
    return uniteBounds(united, [west - shift, south, east - shift, north]);
  }, EMPTY_BOUNDS);
}

/** Gives a point or a flat line some ground, and keeps features off the edge. */
function padded(bounds: Bounds, margin: number, aspect: number, unit: number): Bounds {
  const [west, south, east, north] = bounds;
  const [width, height] = [(east - west) * aspect, north - south];
  const size = Math.max(width, height);
  const pad = (length: number): number =>
    size === 0 ? unit : Math.max(size * margin, margin && (size / 4 - length) / 2);
  const [x, y] = [pad(width) / aspect, pad(height)];
  return [west - x, south - y, east + x, north + y];
}

/** A view of `given`, or else of the boxes, with a margin that is a share of their size. */
export function viewOf(
  crs: Crs | null,
  boxes: readonly Bounds[],
  margin: number,
  given?: Bounds,
): View {
  const globe = globeOf(crs);
  const turn = globe?.turn ?? 0;
  let bounds = given ?? boxes.reduce(uniteBounds, EMPTY_BOUNDS);
  if (isEmptyBounds(bounds)) return { crs, bounds: [0, 0, 2, 1], aspect: 1, turn };
  if (globe && !given) bounds = narrowest(boxes, bounds, turn, globe.middle);
  const isWorld = turn > 0 && bounds[2] - bounds[0] > turn * 0.9;
  const latitude =
    crs?.geographic && !isWorld ? (crs.unitDegrees * (bounds[1] + bounds[3])) / 2 : 0;
  const aspect = Math.max(0.1, Math.cos((latitude * Math.PI) / 180));
  if (!given && !isWorld)
    bounds = padded(bounds, margin, aspect, crs?.geographic ? 0.01 : crs ? 1000 : 1);
  if (!given && bounds[1] === bounds[3]) bounds = padded(bounds, margin, aspect, 1);
  return { crs, bounds, aspect, turn };
}

/** Its width over its height. */
export function shapeOf({ bounds: [west, south, east, north], aspect }: View): number {
  return ((east - west) * aspect) / (north - south);
}

export function gridOf({ bounds, crs }: View, width: number, height: number): Grid {
  const [west, south, east, north] = bounds;
  const transform = [west, (east - west) / width, 0, north, 0, (south - north) / height] as const;
  return { width, height, transform, crs };
}

/** What to add to x for each time that a box appears in the view. */
export function shiftsOf({ bounds, turn }: View, [west, south, east, north]: Bounds): number[] {
  if (south > bounds[3] || north < bounds[1]) return [];
  if (turn === 0) return west <= bounds[2] && east >= bounds[0] ? [0] : [];
  const first = Math.ceil((bounds[0] - east) / turn);
  const count = Math.min(3, Math.floor((bounds[2] - west) / turn) - first + 1);
  return Array.from({ length: Math.max(0, count) }, (_, i) => (first + i) * turn);
}
