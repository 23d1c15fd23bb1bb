// The path of each flock's mean position, block by block.
import type { Task } from '../engine/task.js';
import { countUpTo, periodOf } from './blocks.js';
import { GroupList, type Groups } from './groups/groups.js';
import type { Period } from './model.js';
import { concatRuns, PositionFinder, type Runs } from './runs.js';
import type { BlockSpec } from './search-tasks.js';
import { Space } from './space.js';

/** Flocks, each with the part of its path that lies in one block. */
export interface Paths {
  readonly flocks: Groups;
  /** Flock i has the positions from `offsets[i]` up to `offsets[i + 1]`. */
  readonly offsets: Int32Array;
  readonly positions: Float64Array;
}

function trace(
  flocks: Groups,
  runs: Runs,
  finder: PositionFinder,
  period: Period,
  space: Space,
): Paths {
  const { count, members, starts, ends } = flocks;
  const { dimensions } = space;
  const offsets = new Int32Array(count + 1);
  for (let flock = 0; flock < count; flock++) {
    offsets[flock + 1] =
      offsets[flock] +
      Math.min(ends[flock], period.last) -
      Math.max(starts[flock], period.first) +
      1;
  }
  const positions = new Float64Array(offsets[count] * dimensions);
  const source = runs.positions;
  for (let flock = 0; flock < count; flock++) {
    const instant = Math.max(starts[flock], period.first);
    const start = offsets[flock] * dimensions;
    const end = offsets[flock + 1] * dimensions;
    for (let i = flocks.offsets[flock]; i < flocks.offsets[flock + 1]; i++) {
      let from = finder.find(members[i], instant) * dimensions;
      for (let at = start; at < end; at++) positions[at] += source[from++];
    }
    const size = flocks.offsets[flock + 1] - flocks.offsets[flock];
    for (let at = start; at < end; at++) positions[at] /= size;
    if (dimensions === 3) for (let at = start; at < end; at += 3) space.lift(positions, at);
  }
  return { flocks, offsets, positions };
}

function byFirstBlock(chunks: Iterable<Groups>, cuts: Float64Array): Map<number, GroupList> {
  const lists = new Map<number, GroupList>();
  for (const flocks of chunks) {
    for (let flock = 0; flock < flocks.count; flock++) {
      const block = countUpTo(cuts, flocks.starts[flock]);
      let list = lists.get(block);
      if (!list) lists.set(block, (list = new GroupList()));
      list.copy(flocks, flock);
    }
  }
  return lists;
}

/** Emits each part of a path to the block in which its flock starts. */
export const tracePaths: Task<BlockSpec, { runs: Runs; flocks: Groups }, Paths> = async (
  spec,
  inputs,
  { emit },
) => {
  const runs = concatRuns([...inputs.runs]);
  const finder = new PositionFinder(runs, spec.objectCount);
  const [period, space] = [periodOf(spec.cuts, spec.block), new Space(spec.crs)];
  for (const [block, list] of byFirstBlock(inputs.flocks, spec.cuts)) {
    await emit(block, trace(list.finish(), runs, finder, period, space));
  }
};
