import {
  boundsOf,
  EMPTY_BOUNDS,
  isEmptyBounds,
  uniteBounds,
  type Bounds,
} from '../geometry/bounds.js';
import type { PointTransform } from './transform.js';

interface Samples {
  readonly points: Float64Array;
  readonly images: Float64Array;
}

/** Steps along each side of the box. */
const GRID_STEPS = 20;
/** Times that a step is halved in search of an extreme. */
const REFINEMENTS = 24;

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
  const inside: Bounds = [extreme(0, -1), extreme(1, -1), extreme(0, 1), extreme(1, 1)];
  return uniteBounds(inside, boundsOfMapEdge(grid, transform));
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

/** Bisects between each two neighbours of the grid of which only one is on the map. */
function boundsOfMapEdge({ points, images }: Samples, transform: PointTransform): Bounds {
  const rowLength = 2 * (GRID_STEPS + 1);
  const probe = new Float64Array(2);
  let bounds = EMPTY_BOUNDS;
  for (let here = 0; here < points.length; here += 2) {
    const neighbours =
      (here + 2) % rowLength === 0 ? [here + rowLength] : [here + rowLength, here + 2];
    for (const there of neighbours) {
      if (there >= points.length || Number.isNaN(images[here]) === Number.isNaN(images[there]))
        continue;
      const [on, off] = Number.isNaN(images[here]) ? [there, here] : [here, there];
      for (let round = 1, share = 0; round <= REFINEMENTS; round++) {
        const tried = share + 2 ** -round;
        for (const axis of [0, 1])
          probe[axis] = points[on + axis] + tried * (points[off + axis] - points[on + axis]);
        transform(probe);
        if (!Number.isNaN(probe[0])) share = tried;
        bounds = uniteBounds(bounds, boundsOf(probe));
      }
    }
  }
  return bounds;
}
