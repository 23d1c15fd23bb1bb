// The grid that a raster gets when only a pixel size or a CRS is named.
import { GeoframesError } from '../../engine/errors.js';
import { numberOf } from '../../vector/crs/canonical.js';
import { crsLabel, type Crs } from '../../vector/crs/crs.js';
import { centralLongitude } from '../../vector/crs/longitude.js';
import { transformBounds, type PointTransform } from '../../vector/crs/transform.js';
import { isEmptyBounds, type Bounds } from '../../vector/geometry/bounds.js';
import { pixelSize, type Grid } from '../grid.js';
import {
  middleOf,
  nearLongitude,
  pixelsToPixels,
  pixelsToWorld,
  samplePoints,
  slopesAt,
  turnOf,
} from './place.js';

export type Resolution = readonly [x: number, y: number];

const NOISE = 1e-6;
const LONGEST_SIDE = 2 ** 31 - 1;
const MOST_PIXELS = 2 ** 42;

function checked(grid: Grid, verb: string, label: string): Grid {
  const { width, height } = grid;
  if (Math.max(width, height) <= LONGEST_SIDE && width * height <= MOST_PIXELS) return grid;
  const message = `${verb}: ${label} would have ${width} × ${height} pixels. \`resolution\` is in the units of the CRS.`;
  throw new GeoframesError('LIMIT_EXCEEDED', message);
}

/** Refuses metres that were meant for a grid in degrees, which would leave one pixel. */
function checkDegrees(grid: Grid, [x]: Resolution, verb: string, label: string): void {
  if (!grid.crs?.geographic || x < 10) return;
  const message = `${verb}: the resolution ${x} is in degrees, since ${label} would be in ${crsLabel(grid.crs)}. ${x} metres are about ${(x / 111_320).toPrecision(3)}°.`;
  throw new GeoframesError('INVALID_ARGUMENT', message);
}

const covering = (length: number): number => Math.max(1, Math.ceil(length - NOISE));

/** The same corner and axes with another pixel size, and enough pixels to cover the old ones. */
export function resizedGrid(grid: Grid, resolution: Resolution, label: string): Grid {
  const [across, down] = pixelSize(grid);
  const [x, y] = resolution;
  const t = grid.transform;
  const resized: Grid = {
    width: covering((grid.width * across) / x),
    height: covering((grid.height * down) / y),
    transform: [
      t[0],
      (t[1] / across) * x,
      (t[2] / down) * y,
      t[3],
      (t[4] / across) * x,
      (t[5] / down) * y,
    ],
    crs: grid.crs,
  };
  if (x > 2 * across * grid.width) checkDegrees(resized, resolution, 'resample', label);
  return checked(resized, 'resample', label);
}

/** Longitudes stay in one piece around the raster's middle, and Mercator ends where it is square. */
async function forwardOf(grid: Grid, crs: Crs): Promise<PointTransform> {
  const toWorld = await pixelsToWorld(grid, crs);
  const middle = Float64Array.of(grid.width / 2, grid.height / 2);
  toWorld(middle);
  const turn = Number.isNaN(middle[0]) ? 0 : turnOf({ crs });
  const { projection, datum, unitMetres } = crs;
  const isMercator = /^(web)?merc$/.test(projection.method);
  const reach = isMercator ? Math.PI * datum.semiMajor * numberOf(projection, 'k') : Infinity;
  const equator = numberOf(projection, 'y_0');
  return (xy) => {
    toWorld(xy);
    for (let at = 0; at < xy.length; at += 2) {
      if (turn) xy[at] = nearLongitude(xy[at], middle[0], turn);
      if (Math.abs(xy[at + 1] * unitMetres - equator) > reach) xy[at] = xy[at + 1] = NaN;
    }
  };
}

/** A raster around a pole has every longitude. */
async function settledLongitudes(bounds: Bounds, grid: Grid, crs: Crs): Promise<Bounds> {
  if (!crs.geographic || grid.crs?.geographic) return bounds;
  const turn = turnOf({ crs });
  const poles = Float64Array.of(0, -turn / 4, 0, turn / 4);
  (await pixelsToPixels({ width: 1, height: 1, transform: [0, 1, 0, 0, 0, 1], crs }, grid))(poles);
  const [south, north] = [0, 2].map(
    (at) =>
      poles[at] > 0 && poles[at] < grid.width && poles[at + 1] > 0 && poles[at + 1] < grid.height,
  );
  // One across the antimeridian runs on to the east, past 180°.
  const shift = bounds[0] < -turn * (0.5 + NOISE) ? turn : 0;
  if (!south && !north) return [bounds[0] + shift, bounds[1], bounds[2] + shift, bounds[3]];
  const centre = centralLongitude(crs);
  return [
    centre - turn / 2,
    south ? -turn / 4 : bounds[1],
    centre + turn / 2,
    north ? turn / 4 : bounds[3],
  ];
}

/** GDAL's choice, which keeps the pixels along the diagonal, unless that diagonal is torn. */
function suggestedSize(
  grid: Grid,
  forward: PointTransform,
  [west, south, east, north]: Bounds,
): number {
  const ends = Float64Array.of(0, 0, grid.width, grid.height);
  forward(ends);
  const diagonal =
    Math.hypot(ends[2] - ends[0], ends[3] - ends[1]) || Math.hypot(east - west, north - south);
  const size = diagonal / Math.hypot(grid.width, grid.height);
  const slopes = slopesAt(samplePoints(grid, 7), forward);
  const usual = middleOf(slopes.map((each) => Math.hypot(...each) / Math.SQRT2));
  return size > 2 * usual || size < usual / 2 ? usual : size;
}

/**
 * A north-up grid over a raster in another CRS. With a resolution, its corners are multiples of
 * that, so rasters line up. Else it is GDAL's, but rounded outward if it has to hold everything.
 */
export async function projectedGrid(
  grid: Grid,
  crs: Crs,
  { resolution, holdsAll }: { readonly resolution?: Resolution; readonly holdsAll: boolean },
  label: string,
): Promise<Grid> {
  const forward = await forwardOf(grid, crs);
  const found = transformBounds([0, 0, grid.width, grid.height], forward);
  if (isEmptyBounds(found)) {
    const message = `toCrs: no part of ${label} has a place in ${crsLabel(crs)}. Check the raster's own CRS.`;
    throw new GeoframesError('INVALID_CRS', message);
  }
  const bounds = await settledLongitudes(found, grid, crs);
  const [x, y] = resolution ?? new Array<number>(2).fill(suggestedSize(grid, forward, bounds));
  const west = resolution ? Math.floor(bounds[0] / x + NOISE) * x : bounds[0];
  const north = resolution ? Math.ceil(bounds[3] / y - NOISE) * y : bounds[3];
  const count = (length: number): number =>
    resolution || holdsAll ? covering(length) : Math.max(1, Math.round(length));
  const [width, height] = [count((bounds[2] - west) / x), count((north - bounds[1]) / y)];
  // A world's last column must not lie over its first.
  const turn = turnOf({ crs });
  const across = turn > 0 && !resolution && width * x > turn ? turn / width : x;
  const projected: Grid = { width, height, transform: [west, across, 0, north, 0, -y], crs };
  if (resolution && x > 2 * (bounds[2] - bounds[0]))
    checkDegrees(projected, resolution, 'toCrs', label);
  return checked(projected, 'toCrs', label);
}
