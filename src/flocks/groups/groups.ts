import { concatArrays, grown } from '../../engine/arrays.js';
import { concatOffsets } from '../runs.js';

/** Sets of objects, each together from one instant to another. */
export interface Groups {
  readonly count: number;
  /** Group i has the members from `offsets[i]` up to `offsets[i + 1]`, in any order. */
  readonly offsets: Int32Array;
  readonly members: Int32Array;
  readonly starts: Float64Array;
  readonly ends: Float64Array;
}

export class GroupList implements Groups {
  count = 0;
  offsets: Int32Array = new Int32Array(17);
  members: Int32Array = new Int32Array(64);
  starts: Float64Array = new Float64Array(16);
  ends: Float64Array = new Float64Array(16);

  get memberCount(): number {
    return this.offsets[this.count];
  }

  clear(): void {
    this.count = 0;
  }

  /** Adds a group, and returns the index in `members` from which the caller must write them. */
  open(size: number, start: number, end: number): number {
    const group = this.count++;
    if (group === this.starts.length) this.growGroups();
    const at = this.offsets[group];
    if (at + size > this.members.length) this.members = grown(this.members, at + size);
    this.offsets[group + 1] = at + size;
    this.starts[group] = start;
    this.ends[group] = end;
    return at;
  }

  copy(source: Groups, group: number): void {
    const { offsets, members: from } = source;
    const end = offsets[group + 1];
    let at = this.open(end - offsets[group], source.starts[group], source.ends[group]);
    const { members } = this;
    for (let i = offsets[group]; i < end; i++) members[at++] = from[i];
  }

  /** The groups as plain data. It shares the list's arrays, so the list must not be used again. */
  finish(): Groups {
    const { count } = this;
    return {
      count,
      offsets: this.offsets.subarray(0, count + 1),
      members: this.members.subarray(0, this.memberCount),
      starts: this.starts.subarray(0, count),
      ends: this.ends.subarray(0, count),
    };
  }

  private growGroups(): void {
    this.starts = grown(this.starts, this.count);
    this.ends = grown(this.ends, this.count);
    this.offsets = grown(this.offsets, this.starts.length + 1);
  }
}

/** Sorts a range of integers that is nearly always short. */
export function sortMembers(members: Int32Array, start: number, end: number): void {
  if (end - start > 40) return void members.subarray(start, end).sort();
  for (let i = start + 1; i < end; i++) {
    const member = members[i];
    let at = i;
    for (; at > start && members[at - 1] > member; at--) members[at] = members[at - 1];
    members[at] = member;
  }
}

/** Joins one or more sets of groups. */
export function concatGroups(pieces: readonly Groups[]): Groups {
  const starts = concatArrays(pieces.map((piece) => piece.starts));
  return {
    count: starts.length,
    offsets: concatOffsets(pieces.map((piece) => piece.offsets)),
    members: concatArrays(pieces.map((piece) => piece.members)),
    starts,
    ends: concatArrays(pieces.map((piece) => piece.ends)),
  };
}
