import { sameCrs, type Crs } from '../vector/crs/crs.js';
import { boundsOf, type Bounds } from '../vector/geometry/bounds.js';

/** GDAL's six numbers: x = t[0] + column·t[1] + row·t[2], y = t[3] + column·t[4] + row·t[5]. */
export type Transform = readonly [number, number, number, number, number, number];

/** Where the pixels of a raster lie. The transform gives the outer corner of a pixel. */
export interface Grid {
  readonly width: number;
  readonly height: number;
  readonly transform: Transform;
  readonly crs: Crs | null;
}

/** A rectangle of pixels inside a grid. */
export interface Window {
  readonly column: number;
  readonly row: number;
  readonly width: number;
  readonly height: number;
}

/** The place of a point of pixel space, where (0, 0) is the outer corner of the first pixel. */
export function worldX(t: Transform, column: number, row: number): number {
  return t[0] + column * t[1] + row * t[2];
}

export function worldY(t: Transform, column: number, row: number): number {
  return t[3] + column * t[4] + row * t[5];
}

/** The pixel space of a point. */
export function toPixelSpace(t: Transform, x: number, y: number): [column: number, row: number] {
  const dx = x - t[0];
  const dy = y - t[3];
  if (t[2] === 0 && t[4] === 0) return [dx / t[1], dy / t[5]];
  const determinant = t[1] * t[5] - t[2] * t[4];
  return [(dx * t[5] - dy * t[2]) / determinant, (dy * t[1] - dx * t[4]) / determinant];
}

/** The lengths of a pixel's two sides, in the units of the CRS. */
export function pixelSize({ transform: t }: Grid): [width: number, height: number] {
  return [Math.hypot(t[1], t[4]), Math.hypot(t[2], t[5])];
}

export function wholeWindow({ width, height }: Grid): Window {
  return { column: 0, row: 0, width, height };
}

function cornersOf({ transform }: Grid, { column, row, width, height }: Window): Float64Array {
  const corners = [0, width].flatMap((x) =>
    [0, height].flatMap((y) => [
      worldX(transform, column + x, row + y),
      worldY(transform, column + x, row + y),
    ]),
  );
  return Float64Array.from(corners);
}

export function extentOf(grid: Grid, window: Window = wholeWindow(grid)): Bounds {
  return boundsOf(cornersOf(grid, window));
}

/** Grids whose corners are closer than this share of a pixel differ by rounding noise alone. */
const GRID_NOISE = 1e-6;

export function sameGrid(a: Grid, b: Grid): boolean {
  if (a.width !== b.width || a.height !== b.height || !sameCrs(a.crs, b.crs)) return false;
  const tolerance = GRID_NOISE * Math.min(...pixelSize(a));
  const corners = cornersOf(b, wholeWindow(b));
  return cornersOf(a, wholeWindow(a)).every((x, i) => Math.abs(x - corners[i]) <= tolerance);
}

export function describeGrid({ width, height, transform, crs }: Grid): string {
  return `${width} × ${height} pixels, transform [${transform.join(', ')}], ${crs ? (crs.id ?? crs.name) : 'no CRS'}`;
}
