import { GeoframesError, type Warn } from '../../engine/errors.js';
import { boundsOf, EMPTY_BOUNDS, isEmptyBounds, type Bounds } from '../geometry/bounds.js';
import { crsLabel, sameCrs, type Crs } from './crs.js';

/**
 * Transforms interleaved coordinates in place. x is easting or longitude. A point that cannot be
 * transformed becomes NaN, NaN.
 */
export type PointTransform = (xy: Float64Array) => void;

/** Steps along each side of a box that is transformed. */
const GRID_STEPS = 20;
/** Times that the step is halved in search of an extreme. */
const REFINEMENTS = 24;

export async function createTransform(from: Crs, to: Crs, warn: Warn): Promise<PointTransform> {
  if (sameCrs(from, to)) return () => undefined;
  const [{ obstacleOf }, { projectorOf }, { datumSteps }] = await Promise.all([
    import('./formulas.js'),
    import('./project.js'),
    import('./datum-shift.js'),
  ]);
  const refusal = (reason: string): GeoframesError =>
    new GeoframesError(
      'UNSUPPORTED',
      `Cannot transform from ${crsLabel(from)} to ${crsLabel(to)}: ${reason}.`,
    );
  for (const crs of [from, to]) {
    const obstacle = obstacleOf(crs);
    if (!obstacle) continue;
    throw refusal(
      `the ${crs === from ? 'first' : 'second'} ${obstacle}. Bring the inputs into one CRS ` +
        'beforehand, or name the right one with the `crs` option',
    );
  }
  if (Math.abs(from.datum.semiMajor / to.datum.semiMajor - 1) > 0.01) {
    throw refusal('their ellipsoids are those of different planets');
  }
  const steps = [
    projectorOf(from).toDegrees,
    ...datumSteps(from, to, warn),
    projectorOf(to).fromDegrees,
  ];
  return (xy) => {
    for (const step of steps) step(xy);
  };
}

/**
 * The box around the image of a box, or `EMPTY_BOUNDS` if no sampled point has an image. The inside
 * is searched too, since an extreme may lie at a pole or at the edge of the map.
 */
export function transformBounds(bounds: Bounds, transform: PointTransform): Bounds {
  if (isEmptyBounds(bounds)) return EMPTY_BOUNDS;
  const [xMin, yMin, xMax, yMax] = bounds;
  const stepX = (xMax - xMin) / GRID_STEPS;
  const stepY = (yMax - yMin) / GRID_STEPS;
  const sample = (x: number, y: number, reach: number, scale: number): Samples => {
    const points = new Float64Array(2 * (2 * reach + 1) ** 2);
    let at = 0;
    for (let row = -reach; row <= reach; row++) {
      for (let column = -reach; column <= reach; column++) {
        points[at++] = Math.min(xMax, Math.max(xMin, x + column * stepX * scale));
        points[at++] = Math.min(yMax, Math.max(yMin, y + row * stepY * scale));
      }
    }
    const images = points.slice();
    transform(images);
    return { points, images };
  };
  // A little over one step, so that rounding cannot leave the outer samples short of the sides.
  const grid = sample((xMin + xMax) / 2, (yMin + yMax) / 2, GRID_STEPS / 2, 1 + 1e-6);
  if (isEmptyBounds(boundsOf(grid.images))) return EMPTY_BOUNDS;

  const extreme = (axis: 0 | 1, sign: 1 | -1): number => {
    let { points, images } = grid;
    let best = bestSample(images, axis, sign);
    for (let round = 1; round <= REFINEMENTS; round++) {
      ({ points, images } = sample(points[best], points[best + 1], 1, 2 ** -round));
      best = bestSample(images, axis, sign);
    }
    return images[best + axis];
  };
  return [extreme(0, -1), extreme(1, -1), extreme(0, 1), extreme(1, 1)];
}

interface Samples {
  readonly points: Float64Array;
  readonly images: Float64Array;
}

function bestSample(images: Float64Array, axis: number, sign: number): number {
  let best = 0;
  let most = -Infinity;
  for (let i = 0; i < images.length; i += 2) {
    if (sign * images[i + axis] > most) {
      most = sign * images[i + axis];
      best = i;
    }
  }
  return best;
}
