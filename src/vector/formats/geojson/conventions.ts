// What GeoJSON in a file and GeoJSON in memory have in common.
import { GeoframesError } from '../../../engine/errors.js';
import type { CrsInput } from '../../crs/crs.js';
import { isEmptyBounds, type Bounds } from '../../geometry/bounds.js';

/** The column for the `id` of features. */
export const FEATURE_ID = 'id';

/** The `type` of an object, with 'Feature' in any case, as GDAL allows. */
export function objectType(type: unknown): unknown {
  if (type === 'Feature' || typeof type !== 'string') return type;
  return type.toLowerCase() === 'feature' ? 'Feature' : type;
}

/** What a `crs` member of the 2008 specification names. */
export function legacyCrs(member: unknown): CrsInput | undefined {
  if (member === null || member === undefined) return undefined;
  if (typeof member === 'string' || typeof member === 'number') return member;
  const { type, properties } = member as { type?: unknown; properties?: Record<string, unknown> };
  const name = properties?.name ?? properties?.urn;
  if (typeof name === 'string') return name;
  const code = properties?.code;
  if (typeof type === 'string' && (typeof code === 'number' || typeof code === 'string')) {
    return `${type.toUpperCase()}:${code}`;
  }
  // A link to a definition elsewhere. Resolving it fails, unless the caller has named the CRS.
  return typeof properties?.href === 'string' ? properties.href : member;
}

const POLE = 90.001;

/** Longitudes may run a turn past the antimeridian. */
export function mayBeDegrees(bounds: Bounds): boolean {
  const [west, south, east, north] = bounds;
  return isEmptyBounds(bounds) || (west >= -540 && east <= 540 && south >= -POLE && north <= POLE);
}

/** Refuses coordinates that cannot be degrees. */
export function checkLongitudeLatitude(bounds: Bounds, origin: string): void {
  if (mayBeDegrees(bounds)) return;
  const [west, south, east, north] = bounds;
  const swapped = west >= -POLE && east <= POLE && south >= -180 && north <= 180;
  throw new GeoframesError(
    'MISSING_CRS',
    `${origin} names no CRS, so it should hold longitude and latitude, but x runs from ${west} ` +
      `to ${east} and y from ${south} to ${north}. Name its CRS with the option crs, as in ` +
      `{ crs: 'EPSG:32633' }${swapped ? ', or put longitude first if the two are swapped' : ''}.`,
  );
}

/** The error for JSON that is something other than GeoJSON. */
export function notGeoJSON(type: unknown): GeoframesError {
  if (type === 'Topology') {
    const message =
      'this is TopoJSON. Save it as a .topojson file, and open that with VectorFrame.read.';
    return new GeoframesError('UNSUPPORTED', message);
  }
  const found = typeof type === 'string' ? `the type '${type.slice(0, 40)}'` : "no 'type'";
  const expected = "a FeatureCollection with its 'features', a Feature or a geometry";
  return new GeoframesError('UNSUPPORTED', `an object with ${found} is not GeoJSON (${expected}).`);
}
