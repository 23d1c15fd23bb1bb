import type { Bounds } from '../vector/geometry/bounds.js';
import type { Cell } from './model.js';
import { precedes } from './predicates.js';
import { IntList } from './support/lists.js';
import { holdShape } from './support/shapes.js';

/** A kd-tree whose leaves are cells. A cell owns its west and south sides, not the other two. */
export interface Partition {
  /** For each inner node: the axis that it cuts, where, and two children (a cell c is `~c`). */
  readonly axes: Int32Array;
  readonly cuts: Float64Array;
  readonly children: Int32Array;
  /** xMin, yMin, xMax and yMax of each cell. The outer sides are infinite. */
  readonly boxes: Float64Array;
}

export const WHOLE_PLANE: Bounds = [-Infinity, -Infinity, Infinity, Infinity];

/** Narrower cells, in margins, would hold mostly their neighbours' edges. */
const NARROWEST_CELL = 8;

export const cellCountOf = (partition: Partition): number => partition.boxes.length / 4;

export function boxOf({ boxes }: Partition, cell: number): Bounds {
  return [boxes[4 * cell], boxes[4 * cell + 1], boxes[4 * cell + 2], boxes[4 * cell + 3]];
}

export function owns(box: Bounds, x: number, y: number): boolean {
  return x >= box[0] && x < box[2] && y >= box[1] && y < box[3];
}

/** Whether the cell is the one, of up to two, that speaks for an edge: it owns the lesser end. */
export function isHomeOf({ xy, origins, box }: Cell, edge: number): boolean {
  const a = origins[2 * edge];
  const b = origins[2 * edge + 1];
  const lesser = precedes(xy, a, b) ? a : b;
  return owns(box, xy[2 * lesser], xy[2 * lesser + 1]);
}

/** Cuts the plane into at most `cellCount` cells with equal shares of the sample's points. */
export function planPartition(sample: Float64Array, cellCount: number, margin: number): Partition {
  const axes: number[] = [];
  const cuts: number[] = [];
  const children: number[] = [];
  const boxes: number[] = [];

  function divide(points: Float64Array, box: Bounds, count: number): number {
    const lowCount = count >> 1;
    const choice = count > 1 && chooseCut(points, lowCount / count, NARROWEST_CELL * margin);
    if (!choice) return ~(boxes.push(...box) / 4 - 1);
    const [axis, cut] = choice;
    const node = axes.push(axis) - 1;
    cuts.push(cut);
    children.push(0, 0);
    const lowBox: Bounds = axis ? [box[0], box[1], box[2], cut] : [box[0], box[1], cut, box[3]];
    const highBox: Bounds = axis ? [box[0], cut, box[2], box[3]] : [cut, box[1], box[2], box[3]];
    const [low, high] = separate(points, axis, cut);
    children[2 * node] = divide(low, lowBox, lowCount);
    children[2 * node + 1] = divide(high, highBox, count - lowCount);
    return node;
  }

  divide(sample, WHOLE_PLANE, cellCount);
  return {
    axes: Int32Array.from(axes),
    cuts: Float64Array.from(cuts),
    children: Int32Array.from(children),
    boxes: Float64Array.from(boxes),
  };
}

/** Points that are sorted to place one cut. */
const CUT_SAMPLE = 512;

function chooseCut(
  points: Float64Array,
  share: number,
  narrowest: number,
): readonly [axis: number, cut: number] | undefined {
  const count = Math.min(points.length / 2, CUT_SAMPLE);
  const candidates = [0, 1].map((axis) => {
    const values = new Float64Array(count);
    const step = points.length / 2 / count;
    for (let i = 0; i < count; i++) values[i] = points[2 * Math.floor(i * step) + axis];
    values.sort();
    const spread = values[count - 1 - (count >> 3)] - values[count >> 3];
    const cut = values[Math.floor(share * count)];
    return { axis, cut, spread, fits: cut - values[0] > narrowest };
  });
  const [best] = candidates.filter(({ fits }) => fits).sort((a, b) => b.spread - a.spread);
  return best && [best.axis, best.cut];
}

function separate(points: Float64Array, axis: number, cut: number): Float64Array[] {
  const sorted = new Float64Array(points.length);
  let low = 0;
  let high = points.length;
  for (let i = 0; i < points.length; i += 2) {
    const at = points[i + axis] < cut ? (low += 2) - 2 : (high -= 2);
    sorted[at] = points[i];
    sorted[at + 1] = points[i + 1];
  }
  return [sorted.subarray(0, low), sorted.subarray(low)];
}

/** Finds the cells that own points and that hold segments. */
export class CellFinder {
  /** The answer of the last call of `findHolders`. */
  readonly holders: IntList = new IntList();
  private readonly root: number;
  private readonly innerBoxes: Float64Array;
  private readonly stack = new Int32Array(64);

  constructor(
    private readonly partition: Partition,
    private readonly margin: number,
  ) {
    this.root = partition.axes.length > 0 ? 0 : ~0;
    this.innerBoxes = partition.boxes.map((side, i) => (i & 2 ? side - margin : side + margin));
    holdShape(this);
  }

  ownerOf(x: number, y: number): number {
    const { axes, cuts, children } = this.partition;
    let node = this.root;
    while (node >= 0) node = children[2 * node + ((axes[node] ? y : x) < cuts[node] ? 0 : 1)];
    return ~node;
  }

  /** Whether a vertex is in a cell, and further than the margin from every other. */
  isWellInside(cell: number, xy: Float64Array, vertex: number): boolean {
    const { innerBoxes } = this;
    const x = xy[2 * vertex];
    const y = xy[2 * vertex + 1];
    const at = 4 * cell;
    return (
      x > innerBoxes[at] &&
      y > innerBoxes[at + 1] &&
      x < innerBoxes[at + 2] &&
      y < innerBoxes[at + 3]
    );
  }

  /** Lists the cells that the segment from vertex a to vertex b comes within the margin of. */
  findHolders(xy: Float64Array, a: number, b: number): void {
    const { axes, cuts, children } = this.partition;
    const { stack, holders, margin } = this;
    holders.length = 0;
    stack[0] = this.root;
    for (let depth = 1; depth > 0;) {
      const node = stack[--depth];
      if (node < 0) {
        if (this.passes(xy, a, b, ~node)) holders.push(~node);
        continue;
      }
      const from = xy[2 * a + axes[node]];
      const to = xy[2 * b + axes[node]];
      if (Math.max(from, to) + margin >= cuts[node]) stack[depth++] = children[2 * node + 1];
      if (Math.min(from, to) - margin < cuts[node]) stack[depth++] = children[2 * node];
    }
  }

  /** Whether the segment's line meets the part of the widened cell that its box overlaps. */
  private passes(xy: Float64Array, a: number, b: number, cell: number): boolean {
    const { margin, partition } = this;
    const { boxes } = partition;
    const ax = xy[2 * a];
    const ay = xy[2 * a + 1];
    const dx = xy[2 * b] - ax;
    const dy = xy[2 * b + 1] - ay;
    const west = Math.max(boxes[4 * cell] - ax, Math.min(dx, 0)) - margin;
    const south = Math.max(boxes[4 * cell + 1] - ay, Math.min(dy, 0)) - margin;
    const east = Math.min(boxes[4 * cell + 2] - ax, Math.max(dx, 0)) + margin;
    const north = Math.min(boxes[4 * cell + 3] - ay, Math.max(dy, 0)) + margin;
    const offset = Math.abs(dx * (south + north) - dy * (west + east));
    return offset <= Math.abs(dx) * (north - south) + Math.abs(dy) * (east - west);
  }
}
