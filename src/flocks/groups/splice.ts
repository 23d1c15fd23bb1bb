// Joins the groups that end at one instant with those that start at the next. The same step adds
// an instant's disks to the flocks so far, and joins two blocks of time.
import { grown } from '../../engine/arrays.js';
import { Overflow, type Search } from '../model.js';
import { GroupList, type Groups } from './groups.js';
import { MaximalFilter } from './maximal.js';
import { MemberIndex } from './member-index.js';

export interface GroupSink {
  copy(source: Groups, group: number): void;
}

export class Splicer {
  readonly filter: MaximalFilter;
  private readonly index: MemberIndex;
  private readonly shared = new GroupList();
  /** For each later group: whether an earlier one holds all of it. */
  private absorbed: Uint8Array = new Uint8Array(64);
  /** For each later group: how many members of the earlier group in hand it has, and which. */
  private counts: Int32Array = new Int32Array(64);
  private masks: Int32Array = new Int32Array(64);
  private words = 1;
  /** The later groups that share members with the earlier group in hand. */
  private met: Int32Array = new Int32Array(64);

  constructor(private readonly search: Search) {
    this.filter = new MaximalFilter(search.objectCount);
    this.index = new MemberIndex(search.objectCount);
  }

  /**
   * Gives the maximal groups of both periods as one, if each side has only maximal groups: those
   * that stop at the seam to `stopped`, and the others to `going`.
   */
  splice(earlier: Groups, later: Groups, stopped: GroupSink, going: GroupSink): void {
    const { shared } = this;
    this.prepare(later);
    for (let group = 0; group < earlier.count; group++) {
      const best = this.keepBest(later, this.meet(earlier, group));
      if (!this.addShared(earlier, group, later, best)) stopped.copy(earlier, group);
    }
    const kept = this.filter.select(shared);
    for (let group = 0; group < shared.count; group++) if (kept[group]) going.copy(shared, group);
    for (let group = 0; group < later.count; group++)
      if (!this.absorbed[group]) going.copy(later, group);
  }

  private prepare(later: Groups): void {
    this.shared.clear();
    this.absorbed = grown(this.absorbed, later.count).fill(0, 0, later.count);
    this.counts = grown(this.counts, later.count);
    this.met = grown(this.met, later.count);
    this.index.reserve(later);
    for (let group = 0; group < later.count; group++) this.index.add(later, group);
  }

  /** Fills `met`, `counts` and `masks`, in which bit i is the group's i-th member. */
  private meet({ offsets, members }: Groups, group: number): number {
    const first = offsets[group];
    const size = offsets[group + 1] - first;
    const words = (this.words = (size + 31) >> 5);
    if (this.masks.length < words * this.counts.length)
      this.masks = new Int32Array(words * this.counts.length);
    const { counts, masks, met } = this;
    const { bounds, slots } = this.index;
    let metCount = 0;
    for (let i = 0; i < size; i++) {
      const member = members[first + i];
      const word = i >> 5;
      const bit = 1 << i;
      for (let slot = bounds[2 * member], end = bounds[2 * member + 1]; slot < end; slot++) {
        const other = slots[slot];
        if (counts[other]++ === 0) met[metCount++] = other;
        masks[other * words + word] |= bit;
      }
    }
    return metCount;
  }

  /** Leaves in `met` only those whose share is large enough, and within no other's. */
  private keepBest(later: Groups, metCount: number): number {
    const { counts, met } = this;
    const { offsets, ends } = later;
    const { minSize } = this.search;
    let best = 0;
    for (let i = 0; i < metCount; i++) {
      const other = met[i];
      if (counts[other] === offsets[other + 1] - offsets[other]) this.absorbed[other] = 1;
      let wanted = counts[other] >= minSize;
      for (let j = best - 1; wanted && j >= 0; j--) {
        const rival = met[j];
        if (ends[rival] >= ends[other] && this.isWithin(other, rival)) wanted = false;
        else if (ends[other] >= ends[rival] && this.isWithin(rival, other)) {
          this.forget(rival);
          met[j] = met[--best];
        }
      }
      if (wanted) met[best++] = other;
      else this.forget(other);
    }
    return best;
  }

  private isWithin(inner: number, outer: number): boolean {
    const { masks, words } = this;
    if (words === 1) return (masks[inner] & ~masks[outer]) === 0;
    for (let word = 0; word < words; word++) {
      if ((masks[inner * words + word] & ~masks[outer * words + word]) !== 0) return false;
    }
    return true;
  }

  private forget(other: number): void {
    const { masks, words } = this;
    this.counts[other] = 0;
    for (let word = 0; word < words; word++) masks[other * words + word] = 0;
  }

  /** Adds what the group shares with each of the best. Returns whether it goes on whole. */
  private addShared(earlier: Groups, group: number, later: Groups, best: number): boolean {
    const { shared, masks, words, counts } = this;
    const first = earlier.offsets[group];
    let whole = false;
    for (let i = 0; i < best; i++) {
      const other = this.met[i];
      whole ||= counts[other] === earlier.offsets[group + 1] - first;
      let at = shared.open(counts[other], earlier.starts[group], later.ends[other]);
      const { members } = shared;
      for (let word = 0; word < words; word++) {
        for (let mask = masks[other * words + word]; mask !== 0; mask &= mask - 1) {
          members[at++] = earlier.members[first + 32 * word + 31 - Math.clz32(mask & -mask)];
        }
      }
      this.forget(other);
    }
    if (shared.memberCount > this.search.maxEntries) {
      throw new Overflow({ object: earlier.members[first], instant: earlier.ends[group] });
    }
    return whole;
  }
}
