// Projections that proj4 lacks or gets wrong when compared with PROJ.
import { numberOf } from './canonical.js';
import type { Ellipsoid, Projection } from './crs.js';
import { eccentricitySquared, mercatorLatitude } from './ellipsoid.js';
import type { Formulas } from './formulas.js';

export function ownFormulas(
  projection: Projection,
  shape: Ellipsoid,
  _p: unknown,
): Formulas | undefined {
  switch (projection.method) {
    case 'merc':
    case 'webmerc':
      return mercator(shape.semiMajor * numberOf(projection, 'k'), eccentricitySquared(shape));
  }
  return undefined;
}

/** Too common, and too short, to be worth loading proj4 for. */
function mercator(radius: number, e2: number): Formulas {
  const e = Math.sqrt(e2);
  return {
    forward(point) {
      if (Math.abs(point.y) > Math.PI / 2 - 1e-10) return null;
      const flattening = e === 0 ? 0 : e * Math.atanh(e * Math.sin(point.y));
      point.x *= radius;
      point.y = radius * (Math.asinh(Math.tan(point.y)) - flattening);
      return point;
    },
    inverse(point) {
      point.x /= radius;
      point.y = mercatorLatitude(point.y / radius, e2);
      return point;
    },
  };
}
