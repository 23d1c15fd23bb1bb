// Between a CRS's own coordinates and degrees from Greenwich, on its own datum.
import { numberOf } from './canonical.js';
import type { Crs } from './crs.js';
import { RADIANS_PER_DEGREE, wrapAngle } from './ellipsoid.js';
import { formulasOf, type Formulas, type Point } from './formulas.js';
import { centralLongitude } from './longitude.js';

export interface Projector {
  readonly toDegrees: (xy: Float64Array) => void;
  readonly fromDegrees: (xy: Float64Array) => void;
}

/** PROJ's limit. Beyond it a number is no longitude in any convention. */
const MAX_LONGITUDE = 10 / RADIANS_PER_DEGREE;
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

export function projectorOf(crs: Crs): Projector {
  return crs.geographic ? angularProjector(crs) : planeProjector(crs);
}

/** Rounding may put a pole a hair beyond 90°. */
function validLatitude(degrees: number): number {
  if (Math.abs(degrees) <= 90) return degrees;
  return Math.abs(degrees) < 90 + 1e-7 ? Math.sign(degrees) * 90 : NaN;
}

function store(xy: Float64Array, at: number, x: number, y: number): void {
  const valid = Number.isFinite(x + y);
  xy[at] = valid ? x : NaN;
  xy[at + 1] = valid ? y : NaN;
}

function angularProjector(crs: Crs): Projector {
  const { unitDegrees } = crs;
  const { meridian } = crs.datum;
  const centre = centralLongitude(crs);
  const wraps = centre !== 0 || meridian !== 0;
  return {
    toDegrees(xy) {
      for (let i = 0; i < xy.length; i += 2) {
        const own = Math.abs(xy[i] * unitDegrees) <= MAX_LONGITUDE ? xy[i] * unitDegrees : NaN;
        const longitude = wraps ? wrapAngle(own + meridian, 360) : own;
        store(xy, i, longitude, validLatitude(xy[i + 1] * unitDegrees));
      }
    },
    fromDegrees(xy) {
      if (!wraps && unitDegrees === 1) return;
      for (let i = 0; i < xy.length; i += 2) {
        xy[i] = (centre + wrapAngle(xy[i] - meridian - centre, 360)) / unitDegrees;
        xy[i + 1] /= unitDegrees;
      }
    },
  };
}

function planeProjector(crs: Crs): Projector {
  const { projection, unitMetres, datum } = crs;
  const { method } = projection;
  const formulas = checkedFormulas(formulasOf(crs), method, datum.semiMajor);
  const centre = centralLongitude(crs) + datum.meridian;
  const turn = projection.parameters.over ? Number.MAX_VALUE : 360;
  // Krovak's false origin counts towards the west and south.
  const originSign = method.endsWith('krovak') ? -1 : 1;
  const falseEasting = originSign * numberOf(projection, 'x_0');
  const falseNorthing = originSign * numberOf(projection, 'y_0');
  const axis = String(projection.parameters.axis ?? 'enu');
  const eastAt = /^[ew]/.test(axis) ? 0 : 1;
  const eastUnit = axis.includes('w') ? -unitMetres : unitMetres;
  const northUnit = axis.includes('s') ? -unitMetres : unitMetres;
  const point: Point = { x: NaN, y: NaN };
  return {
    toDegrees(xy) {
      for (let i = 0; i < xy.length; i += 2) {
        point.x = xy[i + eastAt] * eastUnit - falseEasting;
        point.y = xy[i + 1 - eastAt] * northUnit - falseNorthing;
        const found = formulas.inverse(point);
        const longitude = found ? wrapAngle(found.x / RADIANS_PER_DEGREE + centre, turn) : NaN;
        store(xy, i, longitude, found ? validLatitude(found.y / RADIANS_PER_DEGREE) : NaN);
      }
    },
    fromDegrees(xy) {
      for (let i = 0; i < xy.length; i += 2) {
        point.x = wrapAngle(xy[i] - centre, turn) * RADIANS_PER_DEGREE;
        point.y = xy[i + 1] * RADIANS_PER_DEGREE;
        const found = formulas.forward(point);
        const east = found ? (found.x + falseEasting) / eastUnit : NaN;
        const north = found ? (found.y + falseNorthing) / northUnit : NaN;
        store(xy, i, eastAt === 0 ? east : north, eastAt === 0 ? north : east);
      }
    },
  };
}

/** proj4 answers some points off the map with a wrong place on it. The way back shows which. */
function checkedFormulas(formulas: Formulas, method: string, semiMajor: number): Formulas {
  const probe: Point = { x: NaN, y: NaN };
  const run = (forward: boolean, x: number, y: number): Point | null => {
    if (!Number.isFinite(x + y)) return null;
    probe.x = x;
    probe.y = y;
    try {
      const found = forward ? formulas.forward(probe) : formulas.inverse(probe);
      return found && typeof found.x === 'number' && Number.isFinite(found.x + found.y)
        ? found
        : null;
    } catch {
      return null;
    }
  };
  const reach = TRUSTED_REACH * semiMajor;
  const northReach = method === 'tmerc' ? 1.5 * semiMajor : reach;
  const isNear = (x: number, y: number): boolean => Math.abs(x) < reach && Math.abs(y) < northReach;
  const checksForward = LOCAL_ONLY.has(method);
  const checksInverse = !CYLINDRICAL.has(method);
  return {
    forward({ x: longitude, y: latitude }) {
      const found = run(true, longitude, latitude);
      if (!found || !checksForward) return found;
      const { x, y } = found;
      if (isNear(x, y) && Math.abs(longitude) < TRUSTED_REACH && method === 'tmerc') return found;
      const back = run(false, x, y);
      if (!back) return null;
      const across = wrapAngle(back.x - longitude, 2 * Math.PI) * Math.cos(latitude);
      return Math.abs(across) + Math.abs(back.y - latitude) < ROUND_TRIP_TOLERANCE
        ? { x, y }
        : null;
    },
    inverse({ x, y }) {
      const found = run(false, x, y);
      if (!found || !checksInverse || isNear(x, y)) return found;
      const { x: longitude, y: latitude } = found;
      const back = run(true, wrapAngle(longitude, 2 * Math.PI), latitude);
      if (!back) return null;
      const miss = Math.abs(back.x - x) + Math.abs(back.y - y);
      return miss < ROUND_TRIP_TOLERANCE * semiMajor ? { x: longitude, y: latitude } : null;
    },
  };
}
