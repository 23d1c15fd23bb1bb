// The formulas of each projection, about the origin: proj4's, or ours where it has none or errs.
import { createRequire } from 'node:module';
import { isKnownMethod, numberOf, ellipsoidText, projectionText } from './canonical.js';
import type { Crs, Ellipsoid, Projection } from './crs.js';
import { eccentricitySquared, zoneArea } from './ellipsoid.js';
import { ownFormulas } from './own-formulas.js';

export interface Point {
  x: number;
  y: number;
}

/**
 * Between radians, with longitude counted from the central meridian, and metres from the origin.
 * Both may change their argument. Where there is no answer they give nothing or NaN, or throw.
 */
export interface Formulas {
  forward(point: Point): Point | null | undefined;
  inverse(point: Point): Point | null | undefined;
}

interface Proj4 {
  readonly Proj: new (definition: string) => Formulas;
}

/** Methods that PROJ works out on a sphere, whatever the ellipsoid. */
const SPHERICAL = new Set(['webmerc', 'moll', 'robin', 'eck4', 'eck6']);
/** proj4's formulas for a sphere are wrong in these, so they get a flattening too small to see. */
const NEVER_SPHERICAL = new Set(['tmerc', 'somerc', 'poly']);
/** Left to the caller, since proj4 forgets them in some methods. */
const PLACEMENT = new Set(['lon_0', 'x_0', 'y_0', 'axis', 'R_A', 'over']);

/** Why a CRS cannot be transformed, or `undefined` if it can. */
export function obstacleOf({ geographic, projection, datum }: Crs): string | undefined {
  const { method, parameters } = projection;
  if (geographic) return undefined;
  if (method === 'local') return 'is a local CRS, not tied to the Earth';
  const unsupported =
    !isKnownMethod(method) ||
    (method === 'gnom' && datum.inverseFlattening !== 0) ||
    (method === 'omerc' && (!('alpha' in parameters) || 'no_rot' in parameters));
  return unsupported ? `uses a projection ('${method}') that geoframes cannot compute` : undefined;
}

export function formulasOf({ projection, datum }: Crs): Formulas {
  const shape = shapeFor(projection, datum);
  const parallel = numberOf(projection, 'lat_1');
  if (projection.method === 'bonne' && parallel < 0) {
    return mirrored(proj4Formulas({ method: 'bonne', parameters: { lat_1: -parallel } }, shape));
  }
  return ownFormulas(projection, shape) ?? proj4Formulas(projection, shape);
}

/** The southern form of a northern map. proj4 cannot invert a southern Bonne. */
function mirrored(north: Formulas): Formulas {
  const flip = (point: Point | null | undefined): Point | null =>
    point ? { x: point.x, y: -point.y } : null;
  return {
    forward: (point) => flip(north.forward(flip(point)!)),
    inverse: (point) => flip(north.inverse(flip(point)!)),
  };
}

function shapeFor({ method, parameters }: Projection, ellipsoid: Ellipsoid): Ellipsoid {
  const { semiMajor } = ellipsoid;
  if (parameters.R_A) {
    const authalic = Math.sqrt(zoneArea(Math.PI / 2, eccentricitySquared(ellipsoid)));
    return { semiMajor: semiMajor * authalic, inverseFlattening: 0 };
  }
  if (NEVER_SPHERICAL.has(method) && ellipsoid.inverseFlattening === 0)
    return { semiMajor, inverseFlattening: 1e10 };
  return SPHERICAL.has(method) ? { semiMajor, inverseFlattening: 0 } : ellipsoid;
}

function proj4Formulas(projection: Projection, shape: Ellipsoid): Formulas {
  // `import()` would first scan proj4's source for its exports, which takes five times as long.
  const { Proj } = createRequire(import.meta.url)('proj4') as Proj4;
  const { method } = projection;
  const kept = Object.entries(projection.parameters).filter(([name]) => !PLACEMENT.has(name));
  const parameters = {
    ...(/^(aea|eqdc)$/.test(method) && { lat_1: 0, lat_2: 0 }),
    ...(method === 'cea' && { lat_ts: 0 }),
    k: numberOf(projection, 'k'),
    ...Object.fromEntries(kept),
    ...(method === 'omerc' && { lonc: 0 }),
  } as Record<string, number | string | true>;
  // proj4 takes a parameter of 0 for a missing one.
  for (const name of ['lat_1', 'lat_2', 'gamma'])
    if (parameters[name] === 0) parameters[name] = 1e-13;
  if (method.endsWith('krovak')) parameters.lon_0 = 1e-13;
  return new Proj(`${projectionText({ method, parameters })} ${ellipsoidText(shape)}`);
}
