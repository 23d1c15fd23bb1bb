// Who could share a flock with whom at one instant: pairs within a diameter that stay so for long
// enough, among points that have enough such partners. Most pairs in moving traffic fail.
import { grown } from '../../engine/arrays.js';
import { persistenceOf } from '../blocks.js';
import { Overflow, type Search } from '../model.js';
import type { Instants } from '../runs.js';
import { squaredDistance } from '../space.js';
import type { PointGrid } from './point-grid.js';

export class Partners {
  /** The partners of point i are in `points`, from `offsets[i]` up to `offsets[i + 1]`. */
  readonly offsets: Int32Array;
  points: Int32Array = new Int32Array(64);
  private readonly degrees: Int32Array;
  private pairs: Int32Array = new Int32Array(64);
  private pairEnd = 0;
  private readonly persistence: number;
  private readonly limit: number;

  constructor(
    private readonly search: Search,
    private readonly instants: Instants,
    private readonly grid: PointGrid,
  ) {
    this.offsets = new Int32Array(grid.runs.length + 2);
    this.degrees = new Int32Array(grid.runs.length);
    this.persistence = persistenceOf(search);
    this.limit = search.reach ** 2;
  }

  /** `seesAll` is false in a cell, where a point of the margin may have partners out of sight. */
  find(seesAll: boolean): void {
    const { count, buckets, starts, mask, stride } = this.grid;
    this.pairEnd = 0;
    this.degrees.fill(0, 0, count);
    // Each pair once: the rest of the point's square, the next square, and the three above.
    for (let point = 0; point < count; point++) {
      const bucket = buckets[point];
      const above = (bucket + stride - 1) & mask;
      this.scan(point, point + 1, starts[Math.min(bucket + 2, mask + 1)]);
      if (bucket === mask) this.scan(point, 0, starts[1]);
      this.scan(point, starts[above], starts[Math.min(above + 3, mask + 1)]);
      if (above + 2 > mask) this.scan(point, 0, starts[above + 2 - mask]);
      if (this.pairEnd > this.search.maxEntries) throw this.overflowAt(point);
    }
    if (seesAll && this.persistence > 1) this.dropLoners();
    this.list();
  }

  overflowAt(point: number): Overflow {
    const { runs, instant } = this.instants;
    return new Overflow({ object: runs.objects[this.grid.runs[point]], instant });
  }

  private scan(point: number, from: number, to: number): void {
    const room = this.pairEnd + 2 * (to - from);
    if (room > this.pairs.length) this.pairs = grown(this.pairs, room);
    const { positions, dimensions } = this.grid;
    const { pairs, degrees, limit } = this;
    let end = this.pairEnd;
    for (let other = from; other < to; other++) {
      if (squaredDistance(positions, point * dimensions, other * dimensions, dimensions) > limit)
        continue;
      if (this.persistence > 1 && !this.stayClose(point, other)) continue;
      pairs[end++] = point;
      pairs[end++] = other;
      degrees[point]++;
      degrees[other]++;
    }
    this.pairEnd = end;
  }

  private stayClose(point: number, other: number): boolean {
    const { runs, sources, dimensions } = this.grid;
    const { offsets, positions } = this.instants.runs;
    const a = sources[point];
    const b = sources[other];
    let needed = this.persistence - 1;
    const ahead = Math.min(offsets[runs[point] + 1] - a, offsets[runs[other] + 1] - b) - 1;
    for (let step = 1; step <= ahead; step++) {
      if (
        squaredDistance(positions, (a + step) * dimensions, (b + step) * dimensions, dimensions) >
        this.limit
      )
        break;
      if (--needed === 0) return true;
    }
    if (Math.min(a - offsets[runs[point]], b - offsets[runs[other]]) < needed) return false;
    for (let step = needed; step > 0; step--) {
      if (
        squaredDistance(positions, (a - step) * dimensions, (b - step) * dimensions, dimensions) >
        this.limit
      )
        return false;
    }
    return true;
  }

  /** Drops the pairs of points with too few partners. Further rounds would drop little more. */
  private dropLoners(): void {
    const { pairs, degrees, pairEnd } = this;
    const fewest = this.search.minSize - 1;
    let end = 0;
    for (let i = 0; i < pairEnd; i += 2) {
      const a = pairs[i];
      const b = pairs[i + 1];
      if (degrees[a] >= fewest && degrees[b] >= fewest) {
        pairs[end++] = a;
        pairs[end++] = b;
      } else {
        degrees[a]--;
        degrees[b]--;
      }
    }
    this.pairEnd = end;
  }

  private list(): void {
    const { offsets, degrees, pairs, pairEnd } = this;
    const points = (this.points = grown(this.points, pairEnd));
    offsets[1] = 0;
    for (let point = 0; point < this.grid.count; point++)
      offsets[point + 2] = offsets[point + 1] + degrees[point];
    for (let i = 0; i < pairEnd; i += 2) {
      points[offsets[pairs[i] + 1]++] = pairs[i + 1];
      points[offsets[pairs[i + 1] + 1]++] = pairs[i];
    }
  }
}
