// Follows groups from instant to instant through one block of time.
import type { Search } from '../model.js';
import { GroupList, type Groups } from './groups.js';
import type { Harvest } from './harvest.js';
import { Splicer, type GroupSink } from './splice.js';

const NOWHERE: GroupSink = { copy: () => undefined };

/** Whether each disk is a row by itself, so that nothing needs following. */
export function disksAreRows({ report, minSteps }: Search): boolean {
  return report === 'windows' && minSteps === 1;
}

export class Chain {
  private readonly splicer: Splicer;
  private readonly stopped: GroupSink;
  /** The maximal groups that last until `instant`. */
  private going = new GroupList();
  private spare = new GroupList();
  private instant = NaN;

  constructor(
    private readonly search: Search,
    private readonly harvest: Harvest,
  ) {
    this.splicer = new Splicer(search);
    this.stopped = search.report === 'maximal' ? harvest : NOWHERE;
  }

  /** Takes the maximal disks of an instant later than the last. */
  add(instant: number, disks: Groups): void {
    if (disksAreRows(this.search)) {
      for (let disk = 0; disk < disks.count; disk++) this.harvest.addFlock(disks, disk);
      return;
    }
    if (instant !== this.instant + 1) this.stop();
    this.instant = instant;
    const earlier = this.swap();
    this.splicer.splice(earlier, disks, this.stopped, this.going);
    if (this.search.report === 'windows') this.closeWindow(instant - this.search.minSteps + 1);
  }

  /** Ends every group. */
  stop(): void {
    for (let group = 0; group < this.going.count; group++) this.stopped.copy(this.going, group);
    this.going.clear();
  }

  /** Reports the window that begins at `start`, then forgets that instant. */
  private closeWindow(start: number): void {
    const groups = this.swap();
    for (let group = 0; group < groups.count; group++) {
      if (groups.starts[group] !== start) continue;
      this.harvest.addFlock(groups, group);
      groups.starts[group]++;
    }
    const kept = this.splicer.filter.select(groups);
    for (let group = 0; group < groups.count; group++)
      if (kept[group]) this.going.copy(groups, group);
  }

  /** Returns the groups so far, and leaves `going` empty. */
  private swap(): GroupList {
    [this.going, this.spare] = [this.spare, this.going];
    this.going.clear();
    return this.spare;
  }
}
