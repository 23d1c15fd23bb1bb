// What the driver needs to know of the times, to set the clock and to cut blocks.
import type { BoundQuery } from '../model.js';
import { bridges, stepClockOf } from './clock.js';
import type { Tracks } from './order.js';

export interface TimeSurvey {
  readonly fixCount: number;
  /** About how many positions there will be on the clock. */
  readonly positionCount: number;
  /** The times of an even sample of those positions. */
  readonly sample: Float64Array;
  readonly largestTime: number;
  /** Without `step`: every time that occurs. */
  readonly distinctTimes: Float64Array;
  /** For each track, its longest and its mean time between fixes; 0 if it has one fix. */
  readonly longestGaps: Float64Array;
  readonly usualGaps: Float64Array;
}

const SAMPLE_SPACING = 256;
const GOLDEN_RATIO = 0.618033988749895;

/** More positions than this come of a `step` that is a mistake. */
export function mostPositions({ maxEntries }: BoundQuery, fixCount: number): number {
  return maxEntries + 10 * fixCount;
}

function distinct({ offsets, times }: Tracks): Float64Array {
  const seen = new Set<number>();
  for (let track = 0; track + 1 < offsets.length; track++) {
    const [start, end] = [offsets[track], offsets[track + 1]];
    const previousLength = track > 0 ? start - offsets[track - 1] : 0;
    for (let fix = start; fix < end; fix++) {
      // Tracks on one clock mostly repeat the times of the track before.
      if (previousLength === 0 || times[fix] !== times[fix - previousLength]) seen.add(times[fix]);
    }
  }
  return Float64Array.from(seen);
}

export function surveyTimes(tracks: Tracks, query: BoundQuery): TimeSurvey {
  const { offsets, times } = tracks;
  const clock = stepClockOf(query);
  const spacing = Math.min(SAMPLE_SPACING, query.partitioning?.blockPositions ?? Infinity);
  const most = Math.min(mostPositions(query, times.length), 2 ** 31);
  const longestGaps = new Float64Array(offsets.length - 1);
  const usualGaps = new Float64Array(offsets.length - 1);
  const sample: number[] = [];
  let positionCount = 0;
  let nextSample = 0;
  let largestTime = 0;
  for (let track = 0; track < longestGaps.length; track++) {
    const [first, last] = [offsets[track], offsets[track + 1] - 1];
    largestTime = Math.max(largestTime, -times[first], times[last]);
    usualGaps[track] = (times[last] - times[first]) / Math.max(1, last - first);
    for (let fix = first; fix <= last; fix++) {
      const gap = fix < last ? times[fix + 1] - times[fix] : 0;
      if (gap > longestGaps[track]) longestGaps[track] = gap;
      const filled = clock && gap > 0 && bridges(clock, times[fix], times[fix + 1]);
      const added = filled ? gap / clock.step : 1;
      positionCount += added;
      while (nextSample < positionCount && positionCount <= most) {
        sample.push(times[fix] + (filled ? gap * (1 - (positionCount - nextSample) / added) : 0));
        // Uneven strides, which cannot fall in step with tracks of one length.
        nextSample += spacing * (0.5 + ((sample.length * GOLDEN_RATIO) % 1));
      }
    }
  }
  return {
    fixCount: times.length,
    positionCount,
    sample: Float64Array.from(sample),
    largestTime,
    distinctTimes: clock ? new Float64Array(0) : distinct(tracks),
    longestGaps,
    usualGaps,
  };
}
