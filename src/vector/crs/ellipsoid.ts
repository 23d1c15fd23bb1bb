import type { Ellipsoid } from './crs.js';

export const RADIANS_PER_DEGREE = Math.PI / 180;

export function ellipsoidFromAxes(semiMajor: number, semiMinor: number): Ellipsoid {
  const inverseFlattening = semiMajor === semiMinor ? 0 : semiMajor / (semiMajor - semiMinor);
  return { semiMajor, inverseFlattening };
}

export function flatteningOf({ inverseFlattening }: Ellipsoid): number {
  return inverseFlattening === 0 ? 0 : 1 / inverseFlattening;
}

export function eccentricitySquared(ellipsoid: Ellipsoid): number {
  const flattening = flatteningOf(ellipsoid);
  return flattening * (2 - flattening);
}

/** Whether both axes agree within `metres`. The default allows for rounded definitions. */
export function similarEllipsoids(a: Ellipsoid, b: Ellipsoid, metres: number = 0.2): boolean {
  return (
    Math.abs(a.semiMajor - b.semiMajor) <= metres &&
    Math.abs(flatteningOf(a) - flatteningOf(b)) * a.semiMajor <= metres
  );
}

/** The radius of the parallel at a latitude in radians, in semi-major axes. */
export function parallelRadius(latitude: number, e2: number): number {
  return Math.cos(latitude) / Math.sqrt(1 - e2 * Math.sin(latitude) ** 2);
}

/** The area from the equator to a latitude, for a radian of longitude and a semi-major axis of 1. */
export function zoneArea(latitude: number, e2: number): number {
  const sin = Math.sin(latitude);
  if (e2 === 0) return sin;
  const e = Math.sqrt(e2);
  return ((1 - e2) / 2) * (sin / (1 - e2 * sin * sin) + Math.atanh(e * sin) / e);
}

/** Mercator's y, in semi-major axes. As in PROJ, rounding leaves it finite at the poles. */
export function mercatorY(latitude: number, e2: number): number {
  const e = Math.sqrt(e2);
  return Math.asinh(Math.tan(latitude)) - (e === 0 ? 0 : e * Math.atanh(e * Math.sin(latitude)));
}

/** The latitude at Mercator's y, given in semi-major axes. */
export function mercatorLatitude(y: number, e2: number): number {
  const e = Math.sqrt(e2);
  let stretched = y;
  // Newton's method: two rounds for the Earth.
  for (let error = e2; error > 1e-15 && Number.isFinite(y); error *= error * e2) {
    const sin = Math.tanh(stretched);
    stretched += ((y + e * Math.atanh(e * sin) - stretched) * (1 - e2 * sin * sin)) / (1 - e2);
  }
  return Math.atan(Math.sinh(stretched));
}

/** An angle brought within half a `turn` of 0. One that is on the limit keeps its side. */
export function wrapAngle(angle: number, turn: number): number {
  return Math.abs(angle) <= turn * (0.5 + 1e-12) ? angle : angle - turn * Math.round(angle / turn);
}
