import { concatArrays } from '../../../engine/arrays.js';
import type { Task } from '../../../engine/task.js';
import { groupNumbers } from '../../../table/group/keys.js';
import type { Partials } from '../../../table/stats/accumulator.js';
import { mergeAndFinish } from '../../../table/stats/merge.js';
import {
  byPartition,
  statsTable,
  type Finished,
  type Unfinished,
  type ZonalSpec,
} from './results.js';

export interface ZonalMergeSpec extends ZonalSpec {
  readonly groupCount: number;
  readonly memory: number;
}

/** Finishes the zones whose last block has just been scanned. */
export const mergeZones: Task<ZonalMergeSpec, { input: Unfinished }, Finished> = async (
  spec,
  { input },
  { emit },
) => {
  const { measures, weighted, groupCount, memory } = spec;
  const pairLists: Float64Array[] = [];
  for (const pieces of input) {
    for (const { zones, group } of pieces) {
      pairLists.push(new Float64Array(zones).map((zone) => zone * groupCount + group));
    }
  }
  const pairs = concatArrays(pairLists);
  const { groups: slots, firstRows } = groupNumbers(pairs);

  const stats = statsTable(firstRows.length, measures, ({ statistics }, index) => {
    function* source(): Generator<[Partials, Int32Array], void> {
      let start = 0;
      for (const pieces of input) {
        for (const { zones, states } of pieces) {
          yield [states[index], slots.subarray(start, (start += zones.length))];
        }
      }
    }
    return mergeAndFinish(source, firstRows.length, { statistics, weighted }, memory);
  });
  const zones = firstRows.map((row) => Math.floor(pairs[row] / groupCount));
  const groups = firstRows.map((row) => pairs[row] % groupCount);
  for (const [partition, chunk] of byPartition({ zones, groups, stats }, spec)) {
    await emit(partition, chunk);
  }
};
