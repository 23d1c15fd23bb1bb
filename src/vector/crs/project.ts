// Between a CRS's own coordinates and degrees from Greenwich, on its own datum.
import { numberOf } from './canonical.js';
import { checkedFormulas } from './checked-formulas.js';
import type { Crs } from './crs.js';
import { RADIANS_PER_DEGREE, wrapAngle } from './ellipsoid.js';
import type { Point } from './formulas.js';
import { centralLongitude } from './longitude.js';

export interface Projector {
  readonly toDegrees: (xy: Float64Array) => void;
  readonly fromDegrees: (xy: Float64Array) => void;
}

/** PROJ's limit. Beyond it a number is no longitude in any convention. */
const MAX_LONGITUDE = 10 / RADIANS_PER_DEGREE;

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
  const formulas = checkedFormulas(crs);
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
