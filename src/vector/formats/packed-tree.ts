// The packed R-trees that GeoPackage and FlatGeobuf store. A box is four numbers of an array.
import Flatbush from 'flatbush';
import { range } from '../../engine/arrays.js';
import { EMPTY_BOUNDS } from '../geometry/bounds.js';

/** The items that have a box, neighbours in the plane close together. */
export function spatialOrder(boxes: Float64Array): Int32Array {
  const items = range(0, boxes.length / 4).filter((i) => boxes[4 * i] <= boxes[4 * i + 2]);
  if (items.length === 0) return items;
  const index = new Flatbush(items.length);
  for (const i of items)
    index.add(boxes[4 * i], boxes[4 * i + 1], boxes[4 * i + 2], boxes[4 * i + 3]);
  index.finish();
  const found = index.search(-Infinity, -Infinity, Infinity, Infinity);
  return Int32Array.from(found, (position) => items[position]);
}

/** The boxes of the items in this order, then of each level of nodes above them, up to the root. */
export function packLevels(boxes: Float64Array, order: Int32Array, fanOut: number): Float64Array[] {
  const leaves = new Float64Array(4 * order.length);
  for (let i = 0; i < leaves.length; i++) leaves[i] = boxes[4 * order[i >> 2] + (i & 3)];
  const levels = [leaves];
  do {
    const below = levels.at(-1)!;
    const nodeCount = Math.max(1, Math.ceil(below.length / 4 / fanOut));
    const level = new Float64Array(4 * nodeCount).map((_, i) => EMPTY_BOUNDS[i & 3]);
    for (let i = 0; i < below.length; i++) {
      const at = 4 * Math.floor((i >> 2) / fanOut) + (i & 3);
      level[at] = (i & 3) < 2 ? Math.min(level[at], below[i]) : Math.max(level[at], below[i]);
    }
    levels.push(level);
  } while (levels.at(-1)!.length > 4);
  return levels;
}
