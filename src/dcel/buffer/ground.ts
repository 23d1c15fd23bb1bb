import geographiclib from 'geographiclib-geodesic';
import { RADIANS_PER_DEGREE } from '../../vector/crs/ellipsoid.js';
import type { Globe } from '../../vector/measure/globe.js';
import type { PointList } from '../support/lists.js';
import type { Pen } from './model.js';

const { LATITUDE, LONGITUDE, LONG_UNROLL } = geographiclib.Geodesic;

/** Up to this ratio of a step to the radius of its parallel, a series is good to a millionth. */
const SHORT_STEP = 1e-3;

/** Adds the point that a geodesic reaches. Its x runs on past the edge of the map. */
export function pushDestination(
  into: PointList,
  globe: Globe,
  x: number,
  latitude: number,
  azimuthDegrees: number,
  metres: number,
): void {
  const degree = RADIANS_PER_DEGREE;
  const wanted = LATITUDE | LONGITUDE | LONG_UNROLL;
  const { lat2, lon2 } = globe.geodesic.Direct(
    latitude / degree,
    0,
    azimuthDegrees,
    metres,
    wanted,
  );
  into.push(x + (lon2! * degree) / globe.radiansPerUnit, globe.yAt(lat2! * degree));
}

/** The ground around one vertex, where steps are taken in metres east and north. */
export class Ground {
  x = 0;
  y = 0;
  metresPerX: number;
  metresPerY: number;
  private latitude = 0;
  private sin = 0;
  private cos = 1;

  constructor(private readonly pen: Pen) {
    this.metresPerX = this.metresPerY = pen.unitMetres;
  }

  moveTo(xy: Float64Array, vertex: number): void {
    this.x = xy[2 * vertex];
    this.y = xy[2 * vertex + 1];
    const { globe } = this.pen;
    if (!globe) return;
    this.latitude = globe.latitudeAt(this.y);
    this.sin = Math.sin(this.latitude);
    this.cos = Math.cos(this.latitude);
    this.metresPerX = globe.normalRadius(this.sin) * this.cos * globe.radiansPerUnit;
    this.metresPerY = globe.metresPerY(this.latitude);
  }

  /** Turns the points from `first` on, which are steps in metres, into where those lead. */
  placeSteps(points: PointList, first: number): void {
    const { globe } = this.pen;
    const { xy, length } = points;
    if (globe) points.length = first;
    for (let i = 2 * first; i < 2 * length; i += 2) {
      if (globe) {
        this.stepOnGlobe(globe, xy[i], xy[i + 1], points);
      } else {
        xy[i] = this.x + xy[i] / this.metresPerX;
        xy[i + 1] = this.y + xy[i + 1] / this.metresPerY;
      }
    }
  }

  private stepOnGlobe(globe: Globe, east: number, north: number, into: PointList): void {
    const { sin, cos, latitude } = this;
    if (this.pen.metres > SHORT_STEP * globe.semiMajor * cos) {
      const azimuth = Math.atan2(east, north) / RADIANS_PER_DEGREE;
      return pushDestination(into, globe, this.x, latitude, azimuth, Math.hypot(east, north));
    }
    const meridian = globe.meridianRadius(sin);
    const convergence = sin / cos / globe.normalRadius(sin);
    const rise = (north - (east * east * convergence) / 2) / meridian;
    into.push(
      this.x + (east / this.metresPerX) * (1 + north * convergence),
      globe.yAt(latitude + rise - 1.5 * globe.e2 * sin * cos * rise * rise),
    );
  }
}
