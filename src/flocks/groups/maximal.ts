// Finds the groups that no other contains in both members and time. Groups are taken largest
// first, and each is compared only with the kept groups of its rarest member, by a bit set first.
import { grown } from '../../engine/arrays.js';
import type { Groups } from './groups.js';
import { MemberIndex } from './member-index.js';

export class MaximalFilter {
  private readonly index: MemberIndex;
  private readonly marks: Int32Array;
  private mark = 0;
  private kept: Uint8Array = new Uint8Array(64);
  private order: Int32Array = new Int32Array(64);
  /** 64 bits for each group, on which its members are hashed. */
  private bits: Int32Array = new Int32Array(128);
  private sizeStarts: Int32Array = new Int32Array(64);

  constructor(objectCount: number) {
    this.index = new MemberIndex(objectCount);
    this.marks = new Int32Array(objectCount);
  }

  /** A flag for each group, valid until the next call. Of equal groups, one is kept. */
  select(groups: Groups): Uint8Array {
    const { count } = groups;
    this.kept = grown(this.kept, count);
    this.bits = grown(this.bits, 2 * count);
    this.index.reserve(groups);
    this.sortBySize(groups);
    const { order, kept } = this;
    for (let i = 0; i < count; i++) {
      const group = order[i];
      kept[group] = this.isContained(groups, group) ? 0 : 1;
      if (kept[group]) this.index.add(groups, group);
    }
    return kept;
  }

  private sortBySize({ count, offsets }: Groups): void {
    let largest = 0;
    for (let group = 0; group < count; group++)
      largest = Math.max(largest, offsets[group + 1] - offsets[group]);
    const starts = (this.sizeStarts = grown(this.sizeStarts, largest + 2)).fill(0, 0, largest + 2);
    const order = (this.order = grown(this.order, count));
    for (let group = 0; group < count; group++)
      starts[largest - (offsets[group + 1] - offsets[group]) + 1]++;
    for (let rank = 0; rank < largest; rank++) starts[rank + 1] += starts[rank];
    for (let group = 0; group < count; group++)
      order[starts[largest - (offsets[group + 1] - offsets[group])]++] = group;
  }

  private isContained(groups: Groups, group: number): boolean {
    const { offsets, members, starts, ends } = groups;
    const { bits, marks } = this;
    const { bounds, slots } = this.index;
    const mark = ++this.mark;
    const size = offsets[group + 1] - offsets[group];
    let low = 0;
    let high = 0;
    let from = 0;
    let fewest = 0x3fffffff;
    for (let i = offsets[group], end = i + size; i < end; i++) {
      const member = members[i];
      const holders = bounds[2 * member + 1] - bounds[2 * member];
      if (holders < fewest) {
        fewest = holders;
        from = bounds[2 * member];
      }
      marks[member] = mark;
      const hash = Math.imul(member, 0x9e3779b1);
      low |= 1 << (hash >>> 27);
      high |= 1 << (hash >>> 22);
    }
    bits[2 * group] = low;
    bits[2 * group + 1] = high;
    for (let slot = from + fewest - 1; slot >= from; slot--) {
      const other = slots[slot];
      if (((low & ~bits[2 * other]) | (high & ~bits[2 * other + 1])) !== 0) continue;
      const spare = offsets[other + 1] - offsets[other] - size;
      if (starts[other] <= starts[group] && ends[other] >= ends[group]) {
        if (this.holdsMarked(groups, other, spare)) return true;
      } else if (spare === 0 && starts[other] >= starts[group] && ends[other] <= ends[group]) {
        if (this.holdsMarked(groups, other, 0)) this.kept[other] = 0;
      }
    }
    return false;
  }

  /** Whether at most `spare` members of a group are unmarked. */
  private holdsMarked({ offsets, members }: Groups, group: number, spare: number): boolean {
    const { marks, mark } = this;
    for (let i = offsets[group], end = offsets[group + 1]; i < end; i++) {
      if (marks[members[i]] !== mark && --spare < 0) return false;
    }
    return true;
  }
}
