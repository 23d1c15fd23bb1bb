// Projections that proj4 lacks or gets wrong when compared with PROJ.
import { numberOf } from './canonical.js';
import type { Ellipsoid, Projection } from './crs.js';
import {
  eccentricitySquared,
  mercatorLatitude,
  mercatorY,
  parallelRadius,
  RADIANS_PER_DEGREE,
} from './ellipsoid.js';
import type { Formulas } from './formulas.js';

export function ownFormulas(projection: Projection, shape: Ellipsoid): Formulas | undefined {
  switch (projection.method) {
    case 'merc':
    case 'webmerc':
      return mercator(shape.semiMajor * numberOf(projection, 'k'), eccentricitySquared(shape));
    case 'lcc':
      return conformalConic(projection, shape);
    case 'eck4':
      return eckertIV(shape.semiMajor);
  }
  return undefined;
}

/** Too common, and too short, to be worth loading proj4 for. */
function mercator(radius: number, e2: number): Formulas {
  return {
    forward(point) {
      point.x *= radius;
      point.y = radius * mercatorY(point.y, e2);
      return point;
    },
    inverse(point) {
      point.x /= radius;
      point.y = mercatorLatitude(point.y / radius, e2);
      return point;
    },
  };
}

/** proj4 misses the cone's apex by up to kilometres. */
function conformalConic(projection: Projection, shape: Ellipsoid): Formulas {
  const e2 = eccentricitySquared(shape);
  const [origin, first, second] = ['lat_0', 'lat_1', 'lat_2'].map(
    (name) => numberOf(projection, name) * RADIANS_PER_DEGREE,
  );
  const firstY = mercatorY(first, e2);
  const cone =
    Math.abs(first - second) < 1e-10
      ? Math.sin(first)
      : Math.log(parallelRadius(first, e2) / parallelRadius(second, e2)) /
        (mercatorY(second, e2) - firstY);
  const firstRadius =
    (shape.semiMajor * numberOf(projection, 'k') * parallelRadius(first, e2)) / cone;
  const radiusAt = (latitude: number): number => {
    if (Math.abs(latitude) > Math.PI / 2 - 1e-10) return latitude * cone > 0 ? 0 : NaN;
    return firstRadius * Math.exp(cone * (firstY - mercatorY(latitude, e2)));
  };
  const apex = radiusAt(origin);
  return {
    forward(point) {
      const radius = radiusAt(point.y);
      point.y = apex - radius * Math.cos(cone * point.x);
      point.x = radius * Math.sin(cone * point.x);
      return point;
    },
    inverse(point) {
      const across = point.x / firstRadius;
      const down = (apex - point.y) / firstRadius;
      point.x = Math.atan2(across, down) / cone;
      point.y = mercatorLatitude(firstY - Math.log(across * across + down * down) / (2 * cone), e2);
      return point;
    },
  };
}

function eckertIV(radius: number): Formulas {
  const width = (2 * radius) / Math.sqrt(Math.PI * (4 + Math.PI));
  const height = 2 * radius * Math.sqrt(Math.PI / (4 + Math.PI));
  const sineOfLatitude = (angle: number): number =>
    (angle + Math.sin(angle) * (Math.cos(angle) + 2)) / (2 + Math.PI / 2);
  return {
    forward(point) {
      const target = Math.sin(point.y);
      let angle = point.y / 2;
      // Newton's method, which at the poles only halves the error in each round.
      for (let round = 0, step = 1; round < 50 && Math.abs(step) > 1e-12; round++) {
        const cos = Math.cos(angle);
        step = ((sineOfLatitude(angle) - target) * (2 + Math.PI / 2)) / (2 * cos * (1 + cos));
        angle -= step;
      }
      point.x *= width * (1 + Math.cos(angle));
      point.y = height * Math.sin(angle);
      return point;
    },
    inverse(point) {
      const angle = Math.asin(point.y / height);
      point.x /= width * (1 + Math.cos(angle));
      point.y = Math.asin(Math.max(-1, Math.min(1, sineOfLatitude(angle))));
      return point;
    },
  };
}
