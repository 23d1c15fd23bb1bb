// proj4 answers some points off the map with a wrong place on it, and fails at some that are on it.
import { numberOf } from './canonical.js';
import type { Crs } from './crs.js';
import { RADIANS_PER_DEGREE, wrapAngle } from './ellipsoid.js';
import { formulasOf, type Formulas, type Point } from './formulas.js';

/** Maps that repeat from side to side, so that any x has a longitude. */
const CYLINDRICAL = new Set(['merc', 'webmerc', 'eqc', 'cea', 'mill']);
/** Methods whose series, or one-sided view, give numbers for points that they cannot show. */
const LOCAL_ONLY = new Set([
  'tmerc',
  'cass',
  'geos',
  'gnom',
  'ortho',
  'nzmg',
  'labrd',
  'somerc',
  'krovak',
  'mod_krovak',
  'col_urban',
  'omerc',
]);
/** This near the origin, in semi-major axes, formulas hold and need no check. */
const TRUSTED_REACH = 0.3;
/** How far a checked point may miss on its way back, in semi-major axes. */
const ROUND_TRIP_TOLERANCE = 2e-5;

/** Radians that step aside from a pole or a centre, where a formula may divide 0 by 0. */
const NUDGES = [1e-10, 3e-8, 1e-7];
/** In semi-major axes. Only rounding keeps a point this far away from infinity. */
const HORIZON = 1e6;

/** Formulas that never throw, and give `null` for a point that is not on the map. */
export function checkedFormulas(crs: Crs): Formulas {
  const formulas = formulasOf(crs);
  const { method } = crs.projection;
  const { semiMajor } = crs.datum;
  const probe: Point = { x: NaN, y: NaN };
  const run = (forward: boolean, x: number, y: number): Point | null => {
    if (!Number.isFinite(x + y)) return null;
    probe.x = x;
    probe.y = y;
    try {
      const found = forward ? formulas.forward(probe) : formulas.inverse(probe);
      return found && Math.abs(found.x) + Math.abs(found.y) < HORIZON * semiMajor ? found : null;
    } catch {
      return null;
    }
  };
  const reach = TRUSTED_REACH * semiMajor;
  const isTransverse = method === 'tmerc';
  const northReach = isTransverse ? 1.5 * semiMajor : reach;
  const checksForward = LOCAL_ONLY.has(method);
  const checksInverse = !CYLINDRICAL.has(method);

  const project = (longitude: number, latitude: number): Point | null => {
    const found = run(true, longitude, latitude);
    if (!found || !checksForward) return found;
    if (isTransverse && Math.abs(longitude) < TRUSTED_REACH) return found;
    const { x, y } = found;
    const back = run(false, x, y);
    if (!back) return null;
    const across = wrapAngle(back.x - longitude, 2 * Math.PI) * Math.cos(latitude);
    return Math.abs(across) + Math.abs(back.y - latitude) < ROUND_TRIP_TOLERANCE ? { x, y } : null;
  };
  const projectBeside = (longitude: number, latitude: number): Point | null => {
    const isPole = Math.abs(latitude) > Math.PI / 2 - 1e-7;
    if (isPole && /^(lcc|stere)$/.test(method)) return null;
    for (const nudge of isPole ? NUDGES : NUDGES.slice(0, 1)) {
      const found = project(longitude, latitude - (latitude < 0 ? -nudge : nudge));
      if (found) return found;
    }
    return null;
  };
  const unproject = (x: number, y: number): Point | null => {
    const found = run(false, x, y);
    if (!found || !checksInverse || (Math.abs(x) < reach && Math.abs(y) < northReach)) return found;
    const { x: longitude, y: latitude } = found;
    const back = run(true, wrapAngle(longitude, 2 * Math.PI), latitude);
    if (!back) return null;
    const miss = Math.abs(back.x - x) + Math.abs(back.y - y);
    return miss < ROUND_TRIP_TOLERANCE * semiMajor ? { x: longitude, y: latitude } : null;
  };
  const origin = numberOf(crs.projection, 'lat_0') * RADIANS_PER_DEGREE;
  const landmarks = [Math.PI / 2, origin, -Math.PI / 2].flatMap((latitude) => {
    const image = project(0, latitude) ?? projectBeside(0, latitude);
    return image ? [{ x: image.x, y: image.y, latitude }] : [];
  });
  const landmarkAt = (x: number, y: number): Point | null => {
    const landmark = landmarks.find((image) => Math.abs(image.x - x) + Math.abs(image.y - y) < 1);
    return landmark ? { x: 0, y: landmark.latitude } : null;
  };
  return {
    forward: ({ x, y }) => project(x, y) ?? projectBeside(x, y),
    inverse: ({ x, y }) => unproject(x, y) ?? landmarkAt(x, y),
  };
}
