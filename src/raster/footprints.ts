import type { Crs } from '../vector/crs/crs.js';
import { sameCrs } from '../vector/crs/crs.js';
import { boundsMeet, isEmptyBounds, type Bounds } from '../vector/geometry/bounds.js';

/** Where a catalog says that one of its rows lies. Without `crs`, it is in the files' own. */
export interface Footprint {
  readonly bounds: Bounds;
  readonly crs?: Crs;
}

/** Whether two boxes in one CRS may share ground, whichever turn their longitudes are of. */
export function mayShareGround(a: Bounds, b: Bounds, crs: Crs | null | undefined): boolean {
  if (!crs?.geographic) return boundsMeet(a, b);
  // A box this wide may cross the antimeridian or enclose a pole.
  if (b[2] - b[0] > 180) return true;
  const east = a[2] < a[0] ? a[2] + 360 : a[2];
  const turns = Math.ceil((b[0] - east) / 360);
  return boundsMeet([a[0] + 360 * turns, a[1], east + 360 * turns, a[3]], b);
}

/** A share of a box's size, added round it after a transform, whose edges are only sampled. */
const SLACK = 0.01;

/** A box that is sure to hold the image of `box`, or `null` if none can be told. */
export async function boxInCrs(box: Bounds, from: Crs, to: Crs): Promise<Bounds | null> {
  if (sameCrs(from, to)) return box;
  // Far from its home, a projection folds, and the image of a box is no guide.
  if (from.geographic && !to.geographic && Math.max(box[2] - box[0], box[3] - box[1]) > 60) {
    return null;
  }
  const { createTransform, transformBounds } = await import('../vector/crs/transform.js');
  const image = transformBounds(box, await createTransform(from, to, () => undefined));
  if (isEmptyBounds(image)) return null;
  const slack = SLACK * Math.max(image[2] - image[0], image[3] - image[1]);
  return [image[0] - slack, image[1] - slack, image[2] + slack, image[3] + slack];
}
