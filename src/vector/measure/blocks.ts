// Square blocks of ground, numbered.
import { GeoframesError } from '../../engine/errors.js';
import type { Crs } from '../crs/crs.js';
import { eccentricitySquared } from '../crs/ellipsoid.js';
import { curvedSurfaceOf, type CurvedSurface } from './surface.js';

/** Gives the number of the block that holds a point. */
export type BlockFinder = (x: number, y: number) => number;

/** A column and a row of this size still make an exact double. */
const REACH = 2 ** 25;

function blockAt(column: number, row: number): number {
  if (Math.abs(column) < REACH && Math.abs(row) < REACH) return row * 2 * REACH + column;
  const message = `withFolds: blockSize is too small: a feature lies more than ${REACH} blocks from the origin of its CRS.`;
  throw new GeoframesError('LIMIT_EXCEEDED', message);
}

/** Belts of latitude `side` metres high, each cut into a whole number of blocks about as wide. */
function onEllipsoid(surface: CurvedSurface, side: number): BlockFinder {
  const { semiMajor } = surface.ellipsoid;
  const e2 = eccentricitySquared(surface.ellipsoid);
  const metresPerRadian = semiMajor * (1 - e2 / 4);
  return (x, y) => {
    const latitude = surface.latitudeAt(y);
    const north = metresPerRadian * latitude - 0.375 * semiMajor * e2 * Math.sin(2 * latitude);
    const row = Math.floor(north / side);
    const middle = ((row + 0.5) * side) / metresPerRadian;
    const geodetic = middle + 0.375 * e2 * Math.sin(2 * middle);
    const radius = (semiMajor * Math.cos(geodetic)) / Math.sqrt(1 - e2 * Math.sin(geodetic) ** 2);
    const count = Math.max(1, Math.floor((2 * Math.PI * radius) / side));
    const turns = (x * surface.radiansPerUnit) / (2 * Math.PI);
    return blockAt((Math.floor((turns - Math.floor(turns)) * count) % count) - (count >> 1), row);
  };
}

export function blockFinder(crs: Crs | null, metres: number): BlockFinder {
  const surface = curvedSurfaceOf(crs);
  if (surface) return onEllipsoid(surface, metres);
  const side = metres / (crs?.unitMetres ?? 1);
  return (x, y) => blockAt(Math.floor(x / side), Math.floor(y / side));
}
