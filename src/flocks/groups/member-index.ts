import { grown } from '../../engine/arrays.js';
import type { Groups } from './groups.js';

/** For each object, the groups that hold it. Reusing it costs nothing for objects in no group. */
export class MemberIndex {
  /** The groups of object i are in `slots`, from `bounds[2 * i]` up to `bounds[2 * i + 1]`. */
  readonly bounds: Int32Array;
  slots: Int32Array = new Int32Array(64);
  private readonly used: Int32Array;
  private usedCount = 0;

  constructor(objectCount: number) {
    this.bounds = new Int32Array(2 * objectCount);
    this.used = new Int32Array(objectCount);
  }

  /** Empties the index, and makes room for any of these groups. */
  reserve({ count, offsets, members }: Groups): void {
    const { bounds, used } = this;
    for (let i = 0; i < this.usedCount; i++) bounds[2 * used[i]] = bounds[2 * used[i] + 1] = 0;
    const total = offsets[count];
    let usedCount = 0;
    for (let i = 0; i < total; i++)
      if (bounds[2 * members[i] + 1]++ === 0) used[usedCount++] = members[i];
    for (let i = 0, at = 0; i < usedCount; i++) {
      const room = bounds[2 * used[i] + 1];
      bounds[2 * used[i]] = bounds[2 * used[i] + 1] = at;
      at += room;
    }
    this.usedCount = usedCount;
    if (total > this.slots.length) this.slots = grown(this.slots, total);
  }

  add({ offsets, members }: Groups, group: number): void {
    const { bounds, slots } = this;
    const end = offsets[group + 1];
    for (let i = offsets[group]; i < end; i++) slots[bounds[2 * members[i] + 1]++] = group;
  }
}
