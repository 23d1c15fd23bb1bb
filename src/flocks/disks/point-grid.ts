// The points of one instant, sorted into squares one diameter wide. The squares are laid row after
// row on a ring of buckets, so that memory follows the points and not their extent.
import type { Instants } from '../runs.js';

/** A cell of space: lower bounds belong to it, upper bounds do not. */
export interface Box {
  readonly low: readonly number[];
  readonly high: readonly number[];
}

export function isInBox(
  { low, high }: Box,
  positions: Float64Array,
  at: number,
  margin: number,
): boolean {
  for (let axis = 0; axis < low.length; axis++) {
    const value = positions[at + axis];
    if (value < low[axis] - margin || value >= high[axis] + margin) return false;
  }
  return true;
}

export class PointGrid {
  count = 0;
  /** The number of buckets, less one; a mask. */
  mask = 0;
  /** From a square's bucket to that of the square above. */
  stride = 0;
  /** Bucket i has the points from `starts[i]` up to `starts[i + 1]`. Two empty ones follow. */
  readonly starts: Int32Array;
  /** For each point: its run, the number of its position there, its bucket, and its position. */
  readonly runs: Int32Array;
  readonly sources: Int32Array;
  readonly buckets: Int32Array;
  readonly positions: Float64Array;
  /** A little more than the reach, so that rounding never puts neighbours two squares apart. */
  readonly width: number;
  private readonly chosen: Int32Array;
  private readonly keys: Int32Array;

  constructor(
    private readonly instants: Instants,
    readonly dimensions: number,
    reach: number,
  ) {
    const most = instants.present.length;
    this.width = 1.001 * reach;
    this.starts = new Int32Array(bucketCount(most) + 3);
    this.runs = new Int32Array(most);
    this.sources = new Int32Array(most);
    this.buckets = new Int32Array(most);
    this.positions = new Float64Array(most * dimensions);
    this.chosen = new Int32Array(most);
    this.keys = new Int32Array(most);
  }

  /** Takes the points of the current instant; with a cell, those within a diameter of it. */
  fill(cell?: Box): void {
    this.choose(cell);
    this.mask = bucketCount(this.count) - 1;
    this.stride = Math.floor(0.381966 * this.mask) | 1;
    this.countBuckets();
    this.place();
    this.starts.fill(this.count, this.mask + 1, this.mask + 4);
  }

  private choose(cell: Box | undefined): void {
    const { instants, dimensions, chosen } = this;
    let count = 0;
    for (let i = 0; i < instants.count; i++) {
      const run = instants.present[i];
      if (
        !cell ||
        isInBox(cell, instants.runs.positions, instants.positionOf(run) * dimensions, this.width)
      ) {
        chosen[count++] = run;
      }
    }
    this.count = count;
  }

  /** On the ellipsoid the grid looks down the axis most nearly vertical, which parts no neighbours. */
  private verticalAxis(): number {
    if (this.dimensions === 2) return 2;
    const { instants } = this;
    const sums = [0, 0, 0];
    for (let i = 0; i < this.count; i += 1 + (this.count >> 5)) {
      const at = 3 * instants.positionOf(this.chosen[i]);
      for (let axis = 0; axis < 3; axis++)
        sums[axis] += Math.abs(instants.runs.positions[at + axis]);
    }
    return sums.indexOf(Math.max(...sums));
  }

  private countBuckets(): void {
    const { instants, dimensions, chosen, keys, starts, mask, stride, count } = this;
    const { positions } = instants.runs;
    const vertical = this.verticalAxis();
    const [across, along] = [(vertical + 1) % 3, (vertical + 2) % 3];
    const scale = 1 / this.width;
    starts.fill(0, 0, mask + 3);
    for (let i = 0; i < count; i++) {
      const at = instants.positionOf(chosen[i]) * dimensions;
      const column = Math.floor(positions[at + across] * scale) | 0;
      const row = Math.floor(positions[at + along] * scale) | 0;
      keys[i] = (Math.imul(row, stride) + column) & mask;
      starts[keys[i] + 2]++;
    }
    for (let bucket = 2; bucket <= mask + 1; bucket++) starts[bucket] += starts[bucket - 1];
  }

  private place(): void {
    const { instants, dimensions, chosen, keys, starts, count, positions } = this;
    const from = instants.runs.positions;
    for (let i = 0; i < count; i++) {
      const point = starts[keys[i] + 1]++;
      const source = instants.positionOf(chosen[i]);
      this.runs[point] = chosen[i];
      this.sources[point] = source;
      this.buckets[point] = keys[i];
      for (let axis = 0; axis < dimensions; axis++)
        positions[point * dimensions + axis] = from[source * dimensions + axis];
    }
  }
}

/** Enough that the nine squares around a point never share a bucket. */
function bucketCount(pointCount: number): number {
  return Math.max(32, 2 << (32 - Math.clz32(pointCount)));
}
