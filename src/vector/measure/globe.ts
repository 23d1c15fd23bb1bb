import geographiclib from 'geographiclib-geodesic';
import { numberOf } from '../crs/canonical.js';
import type { Crs } from '../crs/crs.js';
import {
  eccentricitySquared,
  flatteningOf,
  mercatorY,
  RADIANS_PER_DEGREE,
} from '../crs/ellipsoid.js';
import { curvedSurfaceOf, type CurvedSurface } from './surface.js';

const { Geodesic } = geographiclib;

/** Mercator has no poles. Its map is taken to end here. */
const LAST_MERCATOR_LATITUDE = 89.99 * RADIANS_PER_DEGREE;

/** The ellipsoid, as seen from longitude and latitude or from Mercator. Angles are in radians. */
export class Globe {
  /** The width of the map, in units of x. */
  readonly turn: number;
  /** The x of the map's middle. */
  readonly middle: number;
  readonly radiansPerUnit: number;
  readonly semiMajor: number;
  readonly e2: number;
  /** The least radius of curvature: an angle times this is no more than the true distance. */
  readonly leastRadius: number;
  readonly latitudeAt: (y: number) => number;
  readonly geodesic: InstanceType<typeof Geodesic.Geodesic>;
  private readonly equator: number;
  private readonly formulaE2: number;

  constructor(
    private readonly crs: Crs,
    surface: CurvedSurface,
  ) {
    const { projection, geographic, unitMetres } = crs;
    this.radiansPerUnit = surface.radiansPerUnit;
    this.latitudeAt = surface.latitudeAt;
    this.turn = geographic ? 360 / crs.unitDegrees : (2 * Math.PI) / surface.radiansPerUnit;
    this.middle = geographic ? 0 : numberOf(projection, 'x_0') / unitMetres;
    this.equator = geographic ? 0 : numberOf(projection, 'y_0') / unitMetres;
    this.semiMajor = surface.ellipsoid.semiMajor;
    this.e2 = eccentricitySquared(surface.ellipsoid);
    this.formulaE2 = projection.method === 'merc' ? this.e2 : 0;
    this.leastRadius = this.semiMajor * (1 - this.e2);
    this.geodesic = new Geodesic.Geodesic(this.semiMajor, flatteningOf(surface.ellipsoid));
  }

  /** Latitudes past a pole are held to it. */
  yAt(latitude: number): number {
    if (this.crs.geographic) {
      const pole = this.turn / 4;
      return Math.max(-pole, Math.min(pole, latitude / this.radiansPerUnit));
    }
    const held = Math.max(-LAST_MERCATOR_LATITUDE, Math.min(LAST_MERCATOR_LATITUDE, latitude));
    return this.equator + mercatorY(held, this.formulaE2) / this.radiansPerUnit;
  }

  /** The radius of curvature across the meridian. */
  normalRadius(sinLatitude: number): number {
    return this.semiMajor / Math.sqrt(1 - this.e2 * sinLatitude * sinLatitude);
  }

  /** The radius of curvature along the meridian. */
  meridianRadius(sinLatitude: number): number {
    const w2 = 1 - this.e2 * sinLatitude * sinLatitude;
    return this.leastRadius / (w2 * Math.sqrt(w2));
  }

  metresPerX(latitude: number): number {
    return this.normalRadius(Math.sin(latitude)) * Math.cos(latitude) * this.radiansPerUnit;
  }

  metresPerY(latitude: number): number {
    const sin = Math.sin(latitude);
    const alongMeridian = this.meridianRadius(sin) * this.radiansPerUnit;
    if (this.crs.geographic) return alongMeridian;
    const e2 = this.formulaE2;
    return (alongMeridian * Math.cos(latitude) * (1 - e2 * sin * sin)) / (1 - e2);
  }

  /** The west edge of the map for data that end at `xMax`: longitudes may run from 0 to 360. */
  westEdge(xMin: number, xMax: number): number {
    const isEastward = xMax > this.middle + this.turn * 0.5001 && xMin >= this.middle;
    return isEastward ? this.middle : this.middle - this.turn / 2;
  }
}

/** Undefined where measures are taken in the plane. */
export function globeOf(crs: Crs | null): Globe | undefined {
  const surface = curvedSurfaceOf(crs);
  return surface && new Globe(crs!, surface);
}
