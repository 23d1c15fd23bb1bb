// How far apart on the ground the pixels of a grid are.
import { eccentricitySquared, parallelRadius } from '../../vector/crs/ellipsoid.js';
import { curvedSurfaceOf } from '../../vector/measure/surface.js';
import type { Grid } from '../grid.js';

/** The metres in one unit of x and of y, at a place. */
export type UnitLengths = (y: number) => readonly [x: number, y: number];

/** On the ellipsoid for longitude and latitude and for Mercator; else in the plane. */
export function unitLengthsOf({ crs }: Grid): UnitLengths {
  const surface = curvedSurfaceOf(crs);
  if (!crs || !surface) {
    const lengths = [crs?.unitMetres ?? 1, crs?.unitMetres ?? 1] as const;
    return () => lengths;
  }
  const e2 = eccentricitySquared(surface.ellipsoid);
  const unit = surface.ellipsoid.semiMajor * surface.radiansPerUnit;
  return (y) => {
    const latitude = surface.latitudeAt(y);
    const across = unit * parallelRadius(latitude, e2);
    if (crs.projection.method === 'merc') return [across, across];
    const meridian = (unit * (1 - e2)) / (1 - e2 * Math.sin(latitude) ** 2) ** 1.5;
    // Web Mercator spaces its parallels as if the Earth were a sphere.
    return [across, crs.geographic ? meridian : meridian * Math.cos(latitude)];
  };
}
