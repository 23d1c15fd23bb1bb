// Puts scenes on one grid: the finest, for bands side by side; the first's, for a mosaic.
import { GeoframesError, type Warn } from '../engine/errors.js';
import { sameCrs } from '../vector/crs/crs.js';
import { boundsOf, isEmptyBounds, uniteBounds, type Bounds } from '../vector/geometry/bounds.js';
import type { AlignMethod } from './align-methods.js';
import {
  describeGrid,
  extentOf,
  pixelSize,
  sameGrid,
  toPixelSpace,
  wholeWindow,
  worldX,
  worldY,
  type Grid,
} from './grid.js';
import { coveredPart, type Axis, type PlacedNode } from './nodes/placed.js';
import { mapBands, type Band, type Scene } from './scene.js';
import { warpBands } from './warp/warp-bands.js';

/** Positions closer than this share of a pixel differ by rounding noise alone. */
const NOISE = 1e-6;

function snapped(value: number, tolerance: number = NOISE): number {
  return Math.abs(value - Math.round(value)) <= tolerance ? Math.round(value) : value;
}

function axisOf(start: number, end: number, count: number, length: number): Axis {
  const exact = (end - start) / count;
  const step =
    exact >= 1 ? snapped(exact, NOISE / count) : 1 / snapped(1 / exact, NOISE / count / exact ** 2);
  return { start: snapped(start / step) * step, step, length };
}

/** How the pixels of `grid` fall in `source`, if their axes are the same. */
function axesOf(source: Grid, grid: Grid): Pick<PlacedNode, 'x' | 'y'> | undefined {
  if (!sameCrs(source.crs, grid.crs)) return undefined;
  const { transform: t, width, height } = grid;
  const place = (column: number, row: number): number[] =>
    toPixelSpace(source.transform, worldX(t, column, row), worldY(t, column, row));
  const [origin, right, bottom] = [place(0, 0), place(width, 0), place(0, height)];
  const isSkew = Math.abs(right[1] - origin[1]) + Math.abs(bottom[0] - origin[0]) > NOISE;
  if (isSkew || right[0] < origin[0] || bottom[1] < origin[1]) return undefined;
  return {
    x: axisOf(origin[0], right[0], width, source.width),
    y: axisOf(origin[1], bottom[1], height, source.height),
  };
}

/** Whether longitudes may have to be turned by 360° to meet. */
function mayWrap(a: Grid, b: Grid): boolean {
  if (!a.crs?.geographic) return false;
  const [west, , east] = uniteBounds(extentOf(a), extentOf(b));
  return east - west > 360 + pixelSize(a)[0] / 2;
}

function mismatch(verb: string, a: Scene, b: Scene, cause: string): GeoframesError {
  const name = ({ label, grid, bands }: Scene): string =>
    `${label} (${[...bands.keys()].join(', ')}: ${describeGrid(grid)})`;
  return new GeoframesError('GRID_MISMATCH', `${verb}: ${name(a)} and ${name(b)} ${cause}.`);
}

export function checkCrsOfBoth(verb: string, a: Scene, b: Scene): void {
  if (!a.grid.crs === !b.grid.crs) return;
  const [known, unknown] = a.grid.crs ? [a, b] : [b, a];
  const message = `${verb}: ${known.label} has a CRS and ${unknown.label} has none. Give it one with the option \`crs\`.`;
  throw new GeoframesError('MISSING_CRS', message);
}

/** The box that a grid covers in the pixel space of another. */
export async function boxIn(grid: Grid, other: Grid, warn: Warn): Promise<Bounds> {
  const t = other.transform;
  let corners = [0, other.width].flatMap((column) =>
    [0, other.height].map((row) => [worldX(t, column, row), worldY(t, column, row)]),
  );
  if (!sameCrs(grid.crs, other.crs)) {
    const { createTransform, transformBounds } = await import('../vector/crs/transform.js');
    const box = transformBounds(
      extentOf(other),
      await createTransform(other.crs!, grid.crs!, warn),
    );
    if (isEmptyBounds(box)) return box;
    corners = [box[0], box[2]].flatMap((x) => [box[1], box[3]].map((y) => [x, y]));
  }
  const places = corners.flatMap(([x, y]) => toPixelSpace(grid.transform, x, y));
  return boundsOf(Float64Array.from(places, (place) => snapped(place)));
}

/** The grid with the same pixels that holds a box of its pixel space. */
export function gridOver(grid: Grid, [left, top, right, bottom]: Bounds): Grid {
  const [column, row] = [Math.floor(left), Math.floor(top)];
  const t = grid.transform;
  return {
    width: Math.ceil(right) - column,
    height: Math.ceil(bottom) - row,
    transform: [worldX(t, column, row), t[1], t[2], worldY(t, column, row), t[4], t[5]],
    crs: grid.crs,
  };
}

/** The scene's bands on another grid. */
export async function bandsOn(
  scene: Scene,
  grid: Grid,
  method: AlignMethod,
  warn: Warn,
): Promise<ReadonlyMap<string, Band>> {
  if (sameGrid(scene.grid, grid)) return scene.bands;
  const axes = mayWrap(scene.grid, grid) ? undefined : axesOf(scene.grid, grid);
  const isShift =
    axes && [axes.x, axes.y].every(({ start, step }) => step === 1 && start % 1 === 0);
  if (!axes || (method !== 'nearest' && !isShift)) return warpBands(scene, grid, method, warn);
  return mapBands(scene, (band) => {
    const node: PlacedNode = { kind: 'placed', inputs: [band.node], ...axes };
    return { ...band, node };
  });
}

const pixelArea = ({ transform: t }: Grid): number => Math.abs(t[1] * t[5] - t[2] * t[4]);

/** The first scene's ground, with the pixels and tiles of the finest scene in its CRS. */
export async function finestOf(scenes: readonly Scene[], warn: Warn): Promise<Scene> {
  const [first] = scenes;
  const finest = scenes.reduce((best, scene) => {
    const isFiner = pixelArea(scene.grid) < pixelArea(best.grid) * (1 - NOISE);
    return isFiner && axesOf(scene.grid, first.grid) ? scene : best;
  });
  if (finest === first) return first;
  const box = await boxIn(finest.grid, first.grid, warn);
  // Landsat's 15 m band stops half a pixel short of the others, and is of the same ground.
  const coarse = (box[2] - box[0]) / first.grid.width;
  const own = [0, 0, finest.grid.width, finest.grid.height];
  const isSameGround = own.every((edge, side) => Math.abs(edge - box[side]) < coarse / 2 + NOISE);
  const grid = isSameGround ? finest.grid : gridOver(finest.grid, box);
  return { ...first, grid, tileWidth: finest.tileWidth, tileHeight: finest.tileHeight };
}

export async function meets(source: Grid, grid: Grid, warn: Warn): Promise<boolean> {
  if (mayWrap(source, grid) && sameCrs(source.crs, grid.crs)) return true;
  const axes = axesOf(source, grid);
  if (axes) return coveredPart(axes, wholeWindow(grid)) !== null;
  const [left, top, right, bottom] = await boxIn(grid, source, warn);
  const meetsAcross = grid.crs?.geographic === true || (left < grid.width && right > 0);
  return meetsAcross && top < grid.height && bottom > 0;
}

/** Whether `source` has the same axes, and either the very pixels of `grid` or coarser ones. */
function nests(source: Grid, grid: Grid): boolean {
  const axes = axesOf(source, grid);
  return !!axes && [axes.x, axes.y].every(({ start, step }) => step !== 1 || start % 1 === 0);
}

export interface Stacking {
  readonly verb: string;
  /** Without one, nearest neighbour is used. */
  readonly method: AlignMethod | undefined;
  /** The scenes are meant to be bands of one image: if they do not line up, that is an error. */
  readonly strict: boolean;
}

/** One scene with the bands of all, whose names differ. */
export async function stackScenes(
  scenes: readonly Scene[],
  { verb, method, strict }: Stacking,
  warn: Warn,
): Promise<Scene> {
  const [first] = scenes;
  for (const scene of scenes) checkCrsOfBoth(verb, first, scene);
  const base = await finestOf(scenes, warn);
  const bands = new Map<string, Band>();
  for (const scene of scenes) {
    if (!sameGrid(scene.grid, base.grid)) {
      const other = scene === first ? scenes[1] : scene;
      if (!(await meets(scene.grid, base.grid, warn))) {
        throw mismatch(verb, first, other, 'share no ground');
      }
      if (!method && !nests(scene.grid, base.grid)) {
        const cause = 'have pixels that do not line up';
        if (strict) {
          throw mismatch(verb, first, other, `${cause}. To resample, set the option \`method\``);
        }
        if (sameCrs(scene.grid.crs, base.grid.crs)) {
          const mend = 'so the nearest are taken. Set the option `method` to say how';
          warn('GUESSED_INPUT', mismatch(verb, first, other, `${cause}, ${mend}`).message);
        }
      }
    }
    for (const [name, band] of await bandsOn(scene, base.grid, method ?? 'nearest', warn)) {
      bands.set(name, band);
    }
  }
  return { ...base, bands };
}
