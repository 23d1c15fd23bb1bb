import { numberColumn, type Column } from '../column.js';
import {
  COUNT,
  ENDS,
  FIRST,
  LAST,
  MAX,
  MIN,
  MISSING,
  MOMENTS,
  SPREAD,
  SUM,
  type Accumulator,
} from './accumulator.js';
import { describeSample, type StatValue } from './distribution.js';
import { needsTally, resultType, type Statistic } from './statistic.js';

/** The statistics wanted of one column or band. */
export interface StatRequest {
  readonly statistics: readonly Statistic[];
  /** Whether weights are true weights rather than repeat counts, which changes the quantiles. */
  readonly weighted: boolean;
}

function fromMoments(kind: Statistic['kind'], state: Accumulator, group: number): number {
  const { moments, ends } = state;
  const at = group * MOMENTS;
  if (kind === 'count') return moments[at + COUNT];
  if (kind === 'missing') return moments[at + MISSING];
  const min = moments[at + MIN];
  const max = moments[at + MAX];
  if (min > max) return NaN;
  if (kind === 'sum') return moments[at + SUM];
  if (kind === 'min') return min + 0;
  if (kind === 'max') return max + 0;
  if (kind === 'first') return ends![group * ENDS + FIRST];
  if (kind === 'last') return ends![group * ENDS + LAST];
  const count = moments[at + COUNT];
  if (count === 0 || (kind === 'anchoredMean' && Number.isNaN(ends![group * ENDS + FIRST]))) {
    return NaN;
  }
  // Rounding must not give equal values a mean beside them, or a spread.
  if (kind === 'variance' || kind === 'std') {
    const variance = max - min === 0 ? 0 : moments[at + SPREAD] / count + 0 * (max - min);
    return kind === 'std' ? Math.sqrt(variance) : variance;
  }
  return Math.min(Math.max(moments[at + SUM] / count, min), max);
}

/**
 * A column for each statistic, with a row for each of `groups`. `describe` gives a group's
 * statistics that need a tally, by default from the accumulator's own.
 */
export function finishStatistics(
  state: Accumulator,
  groups: Int32Array,
  { statistics, weighted }: StatRequest,
  describe?: (group: number) => StatValue[],
): Column[] {
  const tallied = statistics.filter(needsTally);
  describe ??= (group) =>
    describeSample(state.tally!.sampleOf(group), totalOf(state, group), tallied, weighted);
  const described = tallied.length > 0 ? Array.from(groups, describe) : [];

  return statistics.map((statistic) => {
    const index = tallied.indexOf(statistic);
    if (resultType(statistic) === 'object') {
      return { type: 'object', items: described.map((results) => results[index]) };
    }
    const values = new Float64Array(groups.length);
    for (let row = 0; row < groups.length; row++) {
      values[row] =
        index < 0
          ? fromMoments(statistic.kind, state, groups[row])
          : (described[row][index] as number);
    }
    return numberColumn(values);
  });
}

export function totalOf(state: Accumulator, group: number): number {
  return state.moments[group * MOMENTS + COUNT];
}
