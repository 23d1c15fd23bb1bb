import { bucketByKey, takeFrom } from '../../engine/arrays.js';
import { countUpTo } from '../blocks.js';
import type { Groups } from './groups.js';

/** Longer ranges are not sorted by insertion. */
const FEW = 24;

function compareMembers({ offsets, members, ends }: Groups, a: number, b: number): number {
  const sizeA = offsets[a + 1] - offsets[a];
  const sizeB = offsets[b + 1] - offsets[b];
  for (let i = 1, shared = Math.min(sizeA, sizeB); i < shared; i++) {
    const difference = members[offsets[a] + i] - members[offsets[b] + i];
    if (difference !== 0) return difference;
  }
  return sizeA - sizeB || ends[a] - ends[b] || a - b;
}

function sortRange(flocks: Groups, order: Int32Array, start: number, end: number): void {
  if (end - start > FEW)
    return void order.subarray(start, end).sort(compareMembers.bind(null, flocks));
  for (let i = start + 1; i < end; i++) {
    const flock = order[i];
    let at = i;
    for (; at > start && compareMembers(flocks, order[at - 1], flock) > 0; at--)
      order[at] = order[at - 1];
    order[at] = flock;
  }
}

function firstMembers({ count, offsets, members }: Groups): Int32Array {
  return takeFrom(members, offsets.subarray(0, count));
}

/** For each flock, how many distinct starts are earlier than its own. */
function rankStarts({ starts }: Groups): Int32Array {
  const distinct = new Set<number>();
  for (let i = 0; i < starts.length; i++)
    if (i === 0 || starts[i] !== starts[i - 1]) distinct.add(starts[i]);
  const instants = Float64Array.from(distinct).sort();
  const ranks = new Int32Array(starts.length);
  for (let i = 0; i < starts.length; i++) ranks[i] = countUpTo(instants, starts[i]) - 1;
  return ranks;
}

/**
 * The order of flocks by start, then (sorted) members, then end; it is stable. Two counting sorts
 * leave only those with the same start and first member to compare.
 */
export function sortFlocks(flocks: Groups, objectCount: number): Int32Array {
  const [leaders, ranks] = [firstMembers(flocks), rankStarts(flocks)];
  const byLeader = bucketByKey(leaders, objectCount).order;
  const order = takeFrom(byLeader, bucketByKey(takeFrom(ranks, byLeader), flocks.count).order);
  for (let start = 0, end = 1; start < order.length; end++) {
    const first = order[start];
    if (
      end < order.length &&
      leaders[order[end]] === leaders[first] &&
      ranks[order[end]] === ranks[first]
    )
      continue;
    sortRange(flocks, order, start, end);
    start = end;
  }
  return order;
}
