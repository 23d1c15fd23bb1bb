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
  private readonly near: Int32Array;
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
    this.near = new Int32Array(grid.runs.length + 1);
    this.persistence = persistenceOf(search);
    this.limit = search.reach ** 2;
  }

  /** `seesAll` is false in a cell, where a point of the margin may have partners out of sight. */
  find(seesAll: boolean): void {
    this.findPairs();
    this.countPartners();
    if (seesAll && this.persistence > 1) this.dropLoners();
    this.list();
  }

  overflowAt(point: number): Overflow {
    const { runs, instant } = this.instants;
    return new Overflow({ object: runs.objects[this.grid.runs[point]], instant });
  }

  /** Each pair once: the rest of the point's square, the next square, and the three above. */
  private findPairs(): void {
    const { count, buckets, starts, mask, stride } = this.grid;
    const { maxEntries } = this.search;
    const { near } = this;
    this.pairEnd = 0;
    for (let point = 0; point < count; point++) {
      const bucket = buckets[point];
      const above = (bucket + stride - 1) & mask;
      let found = this.scan(point, point + 1, starts[bucket + 2], 0);
      found = this.scan(point, starts[above], starts[above + 3], found);
      // The ring of buckets closes.
      if (Math.max(bucket + 1, above + 2) > mask) {
        found = this.scan(point, 0, starts[bucket === mask ? 1 : above + 2 - mask], found);
      }
      let end = this.pairEnd;
      const pairs = (this.pairs = grown(this.pairs, end + 2 * found));
      for (let i = 0; i < found; i++) {
        pairs[end] = point;
        pairs[end + 1] = near[i];
        end += this.persistence === 1 || this.stayClose(point, near[i]) ? 2 : 0;
      }
      this.pairEnd = end;
      if (end > maxEntries) throw this.overflowAt(point);
    }
  }

  /** Adds to `near` the points of a range that are within reach, with no branch to mispredict. */
  private scan(point: number, from: number, to: number, found: number): number {
    const { positions, dimensions } = this.grid;
    const { near, limit } = this;
    for (let other = from; other < to; other++) {
      near[found] = other;
      found += +(
        squaredDistance(positions, point * dimensions, other * dimensions, dimensions) <= limit
      );
    }
    return found;
  }

  private countPartners(): void {
    const { degrees, pairs, pairEnd } = this;
    degrees.fill(0, 0, this.grid.count);
    for (let i = 0; i < pairEnd; i++) degrees[pairs[i]]++;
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
