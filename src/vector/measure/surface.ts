// Where measures are taken: on the ellipsoid for longitude and latitude and for Mercator, else in
// the plane.
import { GeoframesError } from '../../engine/errors.js';
import { numberOf } from '../crs/canonical.js';
import { crsLabel, type Crs, type Ellipsoid } from '../crs/crs.js';
import {
  eccentricitySquared,
  mercatorLatitude,
  RADIANS_PER_DEGREE,
  zoneArea,
} from '../crs/ellipsoid.js';

/** A CRS in which x is proportional to longitude, and y alone gives the latitude. */
export interface CurvedSurface {
  readonly ellipsoid: Ellipsoid;
  /** Radians of longitude in one unit of x, and about the most of latitude in one of y. */
  readonly radiansPerUnit: number;
  /** In radians, held to the poles. */
  readonly latitudeAt: (y: number) => number;
  /** The square metres between the equator and y, for one unit of x. */
  readonly areaBelow: (y: number) => number;
}

export function curvedSurfaceOf(crs: Crs | null): CurvedSurface | undefined {
  if (!crs) return undefined;
  const { datum, projection } = crs;
  const e2 = eccentricitySquared(datum);
  const surface = (radians: number, latitudeAt: (y: number) => number): CurvedSurface => {
    const scale = datum.semiMajor ** 2 * radians;
    const areaBelow = (y: number): number => scale * zoneArea(latitudeAt(y), e2);
    return { ellipsoid: datum, radiansPerUnit: radians, latitudeAt, areaBelow };
  };
  if (crs.geographic) {
    const radians = crs.unitDegrees * RADIANS_PER_DEGREE;
    return surface(radians, (y) => Math.max(-Math.PI / 2, Math.min(Math.PI / 2, y * radians)));
  }
  if (projection.method !== 'merc' && projection.method !== 'webmerc') return undefined;
  const radians = crs.unitMetres / (datum.semiMajor * numberOf(projection, 'k'));
  const equator = numberOf(projection, 'y_0') / crs.unitMetres;
  const formulaE2 = projection.method === 'merc' ? e2 : 0;
  return surface(radians, (y) => mercatorLatitude((y - equator) * radians, formulaE2));
}

/** Refuses projected coordinates that are labelled as longitude and latitude. */
export function checkLatitudes(xy: Float64Array, crs: Crs | null): void {
  if (!crs?.geographic) return;
  const limit = 90.001 / crs.unitDegrees;
  for (let i = 0; i < xy.length; i += 2) {
    if (Math.abs(xy[i + 1]) <= limit) continue;
    throw new GeoframesError(
      'INVALID_GEOMETRY',
      `Cannot measure at (${xy[i]}, ${xy[i + 1]}): that is no longitude and latitude of ` +
        `${crsLabel(crs)}. Check that x comes before y, or name the right CRS with the \`crs\` option.`,
    );
  }
}

/** The mean of `areaBelow` from one y to another, by Gauss's rule with three points. */
export function meanAreaBelow(
  { areaBelow, radiansPerUnit }: CurvedSurface,
  from: number,
  to: number,
): number {
  const radians = Math.abs(to - from) * radiansPerUnit;
  if (radians === 0) return areaBelow(from);
  // Pieces this short leave an error below rounding.
  const pieces = Math.min(1000, Math.ceil(radians / 0.04));
  const height = (to - from) / pieces;
  const offset = height * Math.sqrt(0.15);
  let total = 0;
  for (let piece = 0; piece < pieces; piece++) {
    const middle = from + (piece + 0.5) * height;
    total += 8 * areaBelow(middle) + 5 * (areaBelow(middle - offset) + areaBelow(middle + offset));
  }
  return total / (18 * pieces);
}
