// The maximal disks of each instant: partners, then a sweep about each point, then subset tests.
import { GroupList, type Groups } from '../groups/groups.js';
import { MaximalFilter } from '../groups/maximal.js';
import type { Search } from '../model.js';
import type { Instants } from '../runs.js';
import { Space } from '../space.js';
import { Partners } from './partners.js';
import { isInBox, PointGrid, type Box } from './point-grid.js';
import { Sweep } from './sweep.js';

export class DiskFinder {
  private readonly space: Space;
  private readonly grid: PointGrid;
  private readonly partners: Partners;
  private readonly sweep: Sweep;
  private readonly filter: MaximalFilter;
  /** Sets of the grid's points. */
  private readonly candidates = new GroupList();
  private readonly disks = new GroupList();
  private readonly covered: Uint8Array;
  private readonly marks: Int32Array;

  /** With a cell, it finds the disks whose least member is in that cell. */
  constructor(
    private readonly search: Search,
    private readonly instants: Instants,
    private readonly cell?: Box,
  ) {
    const { reach, minSize } = search;
    this.space = new Space(search.crs);
    this.grid = new PointGrid(instants, this.space.dimensions, reach);
    this.partners = new Partners(search, instants, this.grid);
    const complete = search.minSteps === 1 && this.space.dimensions === 2;
    this.sweep = new Sweep(reach * this.stretch(reach ** 2), minSize, this.candidates, complete);
    this.covered = new Uint8Array(instants.present.length);
    this.marks = new Int32Array(instants.present.length);
    this.filter = new MaximalFilter(instants.present.length);
  }

  /** The disks of the current instant, valid until the next call. */
  find(): Groups {
    this.grid.fill(this.cell);
    this.partners.find(!this.cell);
    this.sweepAll();
    this.keepDisks(this.filter.select(this.candidates));
    return this.disks;
  }

  private sweepAll(): void {
    const { grid, partners, candidates } = this;
    const { minSize, maxEntries } = this.search;
    const { covered } = this;
    candidates.clear();
    covered.fill(0, 0, grid.count);
    this.marks.fill(-1, 0, grid.count);
    for (let point = 0; point < grid.count; point++) {
      const first = partners.offsets[point];
      const count = partners.offsets[point + 1] - first;
      if (count + 1 < minSize || covered[point]) continue;
      const before = candidates.count;
      this.sweep.reserve(count);
      if (grid.dimensions === 2) this.sweepPlane(point, first, count);
      else this.sweepEllipsoid(point, first, count);
      if (candidates.memberCount > maxEntries) throw partners.overflowAt(point);
      if (
        candidates.count === before + 1 &&
        candidates.memberCount - candidates.offsets[before] > count
      )
        this.cover(point);
    }
  }

  /** One disk holds all the point's partners. Those with no other partners have nothing to add. */
  private cover(point: number): void {
    const { offsets, points } = this.partners;
    const { marks } = this;
    marks[point] = point;
    for (let i = offsets[point]; i < offsets[point + 1]; i++) marks[points[i]] = point;
    for (let i = offsets[point]; i < offsets[point + 1]; i++) {
      const other = points[i];
      if (other < point) continue;
      let at = offsets[other];
      while (at < offsets[other + 1] && marks[points[at]] === point) at++;
      if (at === offsets[other + 1]) this.covered[other] = 1;
    }
  }

  private keepDisks(kept: Uint8Array): void {
    this.disks.clear();
    for (let candidate = 0; candidate < this.candidates.count; candidate++) {
      if (kept[candidate] && (!this.cell || this.isOwned(candidate, this.cell)))
        this.addDisk(candidate);
    }
  }

  private sweepPlane(point: number, first: number, count: number): void {
    const { positions } = this.grid;
    const { points } = this.partners;
    const { neighbors, offsets } = this.sweep;
    for (let i = 0; i < count; i++) {
      const other = (neighbors[i] = points[first + i]);
      offsets[2 * i] = positions[2 * other] - positions[2 * point];
      offsets[2 * i + 1] = positions[2 * other + 1] - positions[2 * point + 1];
    }
    this.sweep.turn(point, count);
  }

  /** From a chord to a distance on the stereographic map about one of its ends. */
  private stretch(squaredChord: number): number {
    return 1 / Math.sqrt(1 - squaredChord / (4 * this.space.radius ** 2));
  }

  /**
   * Sweeps on the stereographic map about the point, where all disks through it are circles of one
   * size. East is up, since a disk can slide east without changing shape.
   */
  private sweepEllipsoid(point: number, first: number, count: number): void {
    const { positions } = this.grid;
    const { neighbors, offsets } = this.sweep;
    const [x, y] = [positions[3 * point], positions[3 * point + 1]];
    const z = positions[3 * point + 2];
    const parallel = Math.sqrt(x * x + y * y);
    const cosLongitude = parallel > 0 ? x / parallel : 1;
    const sinLongitude = parallel > 0 ? y / parallel : 0;
    const normal = Math.sqrt(parallel ** 2 + (z / this.space.squash) ** 2);
    const cosLatitude = parallel / normal;
    const sinLatitude = z / this.space.squash / normal;
    for (let i = 0; i < count; i++) {
      const other = (neighbors[i] = this.partners.points[first + i]);
      const dx = positions[3 * other] - x;
      const dy = positions[3 * other + 1] - y;
      const dz = positions[3 * other + 2] - z;
      const east = dy * cosLongitude - dx * sinLongitude;
      const north = dz * cosLatitude - (dx * cosLongitude + dy * sinLongitude) * sinLatitude;
      const squared = dx * dx + dy * dy + dz * dz;
      const level = east * east + north * north;
      const scale = level > 0 ? this.stretch(squared) * Math.sqrt(squared / level) : 0;
      offsets[2 * i] = north * scale;
      offsets[2 * i + 1] = east * scale;
    }
    this.sweep.turn(point, count);
    if (parallel > this.search.reach) return;
    // About a pole a disk can slide east for ever, so the other half of the turn is needed too.
    for (let i = 0; i < 2 * count; i++) offsets[i] = -offsets[i];
    this.sweep.turn(point, count);
  }

  private isOwned(candidate: number, cell: Box): boolean {
    const { offsets, members } = this.candidates;
    const { runs, positions, dimensions } = this.grid;
    // Every cell has the runs in the same order.
    let least = members[offsets[candidate]];
    for (let i = offsets[candidate] + 1; i < offsets[candidate + 1]; i++) {
      if (runs[members[i]] < runs[least]) least = members[i];
    }
    return isInBox(cell, positions, least * dimensions, 0);
  }

  private addDisk(candidate: number): void {
    const { offsets, members: points } = this.candidates;
    const { instant, runs } = this.instants;
    const end = offsets[candidate + 1];
    let at = this.disks.open(end - offsets[candidate], instant, instant);
    const { members } = this.disks;
    for (let i = offsets[candidate]; i < end; i++)
      members[at++] = runs.objects[this.grid.runs[points[i]]];
  }
}
