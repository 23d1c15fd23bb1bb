// Where the groups of a task end up: as flocks, or left open for a neighbouring block to continue.
import { countUpTo } from '../blocks.js';
import { needsPaths, OPEN, Overflow, type Period, type Search, type Spot } from '../model.js';
import { GroupList, sortMembers, type Groups } from './groups.js';
import type { GroupSink } from './splice.js';

export interface Yield {
  /** The members and path vertices of the flocks. */
  readonly entries: number;
  /** The start of the largest flock. */
  readonly busiest?: Spot;
  /** Where the task gave up. */
  readonly overflow?: Spot;
}

export class Harvest implements GroupSink {
  private readonly open = new GroupList();
  private readonly byBlock = new Map<number, GroupList>();
  private readonly tracesPaths: boolean;
  private entries = 0;
  private largest = 0;
  private busiest: Spot | undefined;

  constructor(
    private readonly search: Search,
    private readonly period: Period,
  ) {
    this.tracesPaths = needsPaths(search);
  }

  /** Takes a group that is maximal within the period. */
  copy(source: Groups, group: number): void {
    const [start, end] = [source.starts[group], source.ends[group]];
    if (start === this.period.first || end === this.period.last) this.open.copy(source, group);
    else if (end - start + 1 >= this.search.minSteps) this.addFlock(source, group);
  }

  /** Sends a flock to each block that has a part of its path. */
  addFlock(source: Groups, group: number): void {
    const { offsets, members, starts, ends } = source;
    const { cuts, maxEntries } = this.search;
    const size = offsets[group + 1] - offsets[group];
    if (size > this.largest) {
      this.largest = size;
      this.busiest = { object: members[offsets[group]], instant: starts[group] };
    }
    this.entries += size + (ends[group] - starts[group] + 1);
    if (this.entries > maxEntries) throw new Overflow(this.busiest!);
    const lastBlock = countUpTo(cuts, this.tracesPaths ? ends[group] : starts[group]);
    for (let block = countUpTo(cuts, starts[group]); block <= lastBlock; block++) {
      let list = this.byBlock.get(block);
      if (!list) this.byBlock.set(block, (list = new GroupList()));
      list.copy(source, group);
      sortMembers(list.members, list.memberCount - size, list.memberCount);
    }
  }

  /** Runs the work that fills this harvest, and emits it. */
  async gather(
    emit: (key: number, groups: Groups) => Promise<void>,
    work: () => void,
  ): Promise<Yield> {
    try {
      work();
    } catch (thrown) {
      if (thrown instanceof Overflow) return { entries: 0, overflow: thrown.spot };
      throw thrown;
    }
    if (this.open.count > 0) await emit(OPEN, this.open.finish());
    for (const [block, list] of this.byBlock) await emit(block, list.finish());
    return { entries: this.entries, busiest: this.busiest };
  }
}
