// Helmert shifts through WGS 84. proj4 has one shift for a datum, where PROJ picks one for each
// point by its area of use: for NAD27 or ED50 the two are tens of metres apart.
import type { Warn } from '../../engine/errors.js';
import { crsLabel, WGS84, type Crs, type Datum } from './crs.js';
import { shiftsOf } from './datum.js';
import {
  eccentricitySquared,
  flatteningOf,
  RADIANS_PER_DEGREE,
  similarEllipsoids,
  wrapAngle,
} from './ellipsoid.js';
import type { Shift } from './table.js';

/** Changes interleaved coordinates in place. */
type Step = (xy: Float64Array) => void;

const RADIANS_PER_SECOND = RADIANS_PER_DEGREE / 3600;

/** The steps between two datums, on degrees from Greenwich. */
export function datumSteps(from: Crs, to: Crs, warn: Warn): Step[] {
  if (sameDatum(from.datum, to.datum)) return [];
  const ends = [from, to].map((crs) => ({ crs, ...shiftsOf(crs.datum) }));
  const pair = `From ${crsLabel(from)} to ${crsLabel(to)}`;
  if (ends.some(({ main }) => !main)) {
    if (!ends.every(({ crs, main }) => (main ? isSlight(main) : standsForWgs84(crs.datum)))) {
      const unknown = ends.find(({ main }) => !main)!.crs.datum.name;
      warn(
        'APPROXIMATE_TRANSFORM',
        `${pair}: no shift is known for the datum '${unknown}', so none is applied. Positions may ` +
          'be off by 100 m or more. Give the CRS by its EPSG code, or with +towgs84.',
      );
    }
    return [];
  }
  for (const { crs, main, needsGrid } of ends) {
    if (!needsGrid) continue;
    const error = main!.accuracy > 0 ? `about ${main!.accuracy} m` : 'several metres';
    warn(
      'APPROXIMATE_TRANSFORM',
      `${pair}: the exact shift of the datum '${crs.datum.name}' needs a grid, which geoframes ` +
        `does not have. Positions may be off by ${error}. If that matters, reproject with PROJ first.`,
    );
  }
  return ends.flatMap(({ crs, shifts }, end) =>
    shifts.every(isNull) && similarEllipsoids(crs.datum, WGS84.datum)
      ? []
      : [shiftStep(crs.datum, shifts, end === 0)],
  );
}

function sameDatum(a: Datum, b: Datum): boolean {
  if (a.id !== null && a.id === b.id && !(a.toWgs84 && b.toWgs84)) return true;
  const [first, second] = [a, b].map((datum) => shiftsOf(datum).main?.helmert);
  const bothListed = a.id !== null && b.id !== null && a.id !== b.id;
  return !bothListed && similarEllipsoids(a, b) && String(first) === String(second);
}

function isNull({ helmert }: Shift): boolean {
  return helmert.every((value) => value === 0);
}

function isSlight({ helmert }: Shift): boolean {
  return Math.hypot(helmert[0], helmert[1], helmert[2]) < 5;
}

/** Products on a bare sphere (MODIS) or a modern ellipsoid use WGS 84's longitudes and latitudes. */
function standsForWgs84(datum: Datum): boolean {
  const isEarthSphere = datum.inverseFlattening === 0 && Math.abs(datum.semiMajor - 6.371e6) < 2e4;
  return datum.grids === undefined && (isEarthSphere || similarEllipsoids(datum, WGS84.datum, 5));
}

/** The best shift whose area holds the point, or else the nearest. */
function shiftAt(shifts: readonly Shift[], longitude: number, latitude: number): Shift {
  let nearest = shifts[0];
  let least = Infinity;
  for (let i = 0; i < shifts.length && least > 0; i++) {
    const { area } = shifts[i];
    const halfWidth = (area[2] - area[0] + (area[2] < area[0] ? 360 : 0)) / 2;
    const across = Math.abs(wrapAngle(longitude - area[0] - halfWidth, 360)) - halfWidth;
    const distance = Math.max(across, area[1] - latitude, latitude - area[3]);
    if (distance < least) {
      least = distance;
      nearest = shifts[i];
    }
  }
  return nearest;
}

function shiftStep(datum: Datum, shifts: readonly Shift[], toWgs84: boolean): Step {
  const [source, target] = toWgs84 ? [datum, WGS84.datum] : [WGS84.datum, datum];
  const sourceE2 = eccentricitySquared(source);
  const targetE2 = eccentricitySquared(target);
  const axisRatio = 1 - flatteningOf(target);
  const sameShape = similarEllipsoids(source, target);
  const turn = toWgs84 ? RADIANS_PER_SECOND : -RADIANS_PER_SECOND;
  const idle = new Set(sameShape ? shifts.filter(isNull) : []);
  return (xy) => {
    for (let i = 0; i < xy.length; i += 2) {
      const shift = shiftAt(shifts, xy[i], xy[i + 1]);
      if (idle.has(shift)) continue;
      const { helmert } = shift;
      const longitude = xy[i] * RADIANS_PER_DEGREE;
      const latitude = xy[i + 1] * RADIANS_PER_DEGREE;
      const sin = Math.sin(latitude);
      const normal = source.semiMajor / Math.sqrt(1 - sourceE2 * sin * sin);
      const radius = normal * Math.cos(latitude);
      // Forwards the move comes after the turn; backwards it is undone first.
      const before = toWgs84 ? 0 : 1;
      const x0 = radius * Math.cos(longitude) - before * helmert[0];
      const y0 = radius * Math.sin(longitude) - before * helmert[1];
      const z0 = normal * (1 - sourceE2) * sin - before * helmert[2];
      const scale = toWgs84 ? 1 + helmert[6] * 1e-6 : 1 / (1 + helmert[6] * 1e-6);
      const x =
        scale * (x0 + turn * (helmert[4] * z0 - helmert[5] * y0)) + (1 - before) * helmert[0];
      const y =
        scale * (y0 + turn * (helmert[5] * x0 - helmert[3] * z0)) + (1 - before) * helmert[1];
      const z =
        scale * (z0 + turn * (helmert[3] * y0 - helmert[4] * x0)) + (1 - before) * helmert[2];

      // Bowring's formula, exact to under a micrometre near the surface.
      const fromAxis = Math.sqrt(x * x + y * y);
      const length = Math.sqrt(z * z + (fromAxis * axisRatio) ** 2);
      const sinReduced = z / length;
      const cosReduced = (fromAxis * axisRatio) / length;
      const bulge = targetE2 * target.semiMajor;
      const north = z + (bulge / axisRatio) * sinReduced * sinReduced * sinReduced;
      const out = fromAxis - bulge * cosReduced * cosReduced * cosReduced;
      xy[i] += wrapAngle(Math.atan2(y, x) - longitude, 2 * Math.PI) / RADIANS_PER_DEGREE;
      xy[i + 1] = Math.atan2(north, out) / RADIANS_PER_DEGREE;
    }
  };
}
