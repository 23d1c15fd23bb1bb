// Positions are x and y in the plane or, where distances are on the ellipsoid, x, y and z from the
// Earth's centre, in which neither the antimeridian nor a pole is special.
import { numberOf } from '../vector/crs/canonical.js';
import type { Crs } from '../vector/crs/crs.js';
import { eccentricitySquared, mercatorY, wrapAngle } from '../vector/crs/ellipsoid.js';
import { curvedSurfaceOf, type CurvedSurface } from '../vector/measure/surface.js';

/** In metres. The error of taking the ellipsoid for a sphere within one disk grows with its square. */
export const LARGEST_CURVED_DIAMETER = 2_000_000;

export class Space {
  readonly dimensions: 2 | 3;
  /** The mean radius of the ellipsoid. */
  readonly radius: number;
  /** The square of the polar axis over that of the equatorial one. */
  readonly squash: number;
  private readonly surface: CurvedSurface | undefined;

  constructor(private readonly crs: Crs | null) {
    this.surface = curvedSurfaceOf(crs);
    this.dimensions = this.surface ? 3 : 2;
    this.squash = this.surface ? 1 - eccentricitySquared(this.surface.ellipsoid) : 1;
    this.radius =
      ((this.surface?.ellipsoid.semiMajor ?? Infinity) * (2 + Math.sqrt(this.squash))) / 3;
  }

  /** The straight line between two positions that are `metres` apart. */
  chord(metres: number): number {
    if (!this.surface) return metres / (this.crs?.unitMetres ?? 1);
    const halfAngle = metres / (2 * this.radius);
    return halfAngle > Math.PI / 2 ? Infinity : 2 * this.radius * Math.sin(halfAngle);
  }

  /** The chord of a diameter, widened so that rounding never puts a point on the edge outside. */
  reach(diameter: number, largestCoordinate: number): number {
    const chord = this.chord(diameter);
    const magnitude = this.surface ? 4 * this.radius : largestCoordinate;
    return chord * (1 + 1e-9) + Math.min(magnitude * 2 ** -50, chord * 1e-6);
  }

  toPositions(xy: Float64Array): Float64Array {
    if (!this.surface) return xy;
    const { ellipsoid, radiansPerUnit, latitudeAt } = this.surface;
    const positions = new Float64Array(1.5 * xy.length);
    for (let i = 0, at = 0; i < xy.length; i += 2) {
      const longitude = xy[i] * radiansPerUnit;
      const latitude = latitudeAt(xy[i + 1]);
      const sin = Math.sin(latitude);
      const normal = ellipsoid.semiMajor / Math.sqrt(1 - (1 - this.squash) * sin * sin);
      const parallel = normal * Math.cos(latitude);
      positions[at++] = parallel * Math.cos(longitude);
      positions[at++] = parallel * Math.sin(longitude);
      positions[at++] = normal * this.squash * sin;
    }
    return positions;
  }

  /** Lifts a mean of positions, which lies under the ellipsoid, back to it. */
  lift(positions: Float64Array, at: number): void {
    if (!this.surface) return;
    const squared =
      positions[at] ** 2 + positions[at + 1] ** 2 + positions[at + 2] ** 2 / this.squash;
    const scale = squared > 0 ? this.surface.ellipsoid.semiMajor / Math.sqrt(squared) : 1;
    for (let axis = 0; axis < 3; axis++) positions[at + axis] *= scale;
  }

  /** The coordinates of the CRS again. */
  toCoordinates(positions: Float64Array): Float64Array {
    if (!this.surface || !this.crs) return positions;
    const { geographic, projection, unitMetres } = this.crs;
    const { radiansPerUnit } = this.surface;
    const [x0, y0] = ['x_0', 'y_0'].map((name) =>
      geographic ? 0 : numberOf(projection, name) / unitMetres,
    );
    const e2 = projection.method === 'merc' ? 1 - this.squash : 0;
    const turn = (2 * Math.PI) / radiansPerUnit;
    const xy = new Float64Array((2 * positions.length) / 3);
    for (let i = 0, at = 0; i < positions.length; i += 3) {
      const parallel = Math.sqrt(positions[i] ** 2 + positions[i + 1] ** 2);
      const latitude = Math.atan2(positions[i + 2], this.squash * parallel);
      xy[at++] =
        x0 + wrapAngle(Math.atan2(positions[i + 1], positions[i]) / radiansPerUnit - x0, turn);
      xy[at++] = y0 + (geographic ? latitude : mercatorY(latitude, e2)) / radiansPerUnit;
    }
    return xy;
  }
}

/** Between the positions that start at two indices. */
export function squaredDistance(
  positions: Float64Array,
  a: number,
  b: number,
  dimensions: number,
): number {
  const dx = positions[a] - positions[b];
  const dy = positions[a + 1] - positions[b + 1];
  const dz = dimensions === 3 ? positions[a + 2] - positions[b + 2] : 0;
  return dx * dx + dy * dy + dz * dz;
}
