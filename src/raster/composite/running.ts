// The statistics that take one date after another, and so need no memory for the dates.
import type { Statistic } from '../../table/stats/statistic.js';

/** For each pixel: how many values it has had, and two running figures. */
export interface Running {
  readonly counts: Float64Array;
  readonly first: Float64Array;
  readonly second: Float64Array;
}

/** Adds one date's values, of which NaN is missing. */
type Add = (values: Float64Array, running: Running) => void;

const addSums: Add = (values, { counts, first: sums }) => {
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (value !== value) continue;
    counts[i]++;
    sums[i] += value;
  }
};

const addLeast: Add = (values, { counts, first: least }) => {
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (value === value) least[i] = counts[i]++ === 0 ? value : Math.min(least[i], value);
  }
};

const addGreatest: Add = (values, { counts, first: greatest }) => {
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (value === value) greatest[i] = counts[i]++ === 0 ? value : Math.max(greatest[i], value);
  }
};

/** Welford's update, which holds far from zero. */
const addSpread: Add = (values, { counts, first: means, second: spreads }) => {
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (value !== value) continue;
    const distance = value - means[i];
    means[i] += distance / ++counts[i];
    spreads[i] += distance * (value - means[i]);
  }
};

export function addValues(values: Float64Array, running: Running, statistic: Statistic): void {
  const { kind } = statistic;
  const isSpread = kind === 'variance' || kind === 'std';
  const add = isSpread
    ? addSpread
    : kind === 'min'
      ? addLeast
      : kind === 'max'
        ? addGreatest
        : addSums;
  add(values, running);
}

/** The statistic of each pixel, written over one of the running figures. */
export function finishRunning(running: Running, { kind }: Statistic, dates: number): Float64Array {
  const { counts, first, second } = running;
  if (kind === 'count') return counts;
  const isSpread = kind === 'variance' || kind === 'std';
  const isAverage = isSpread || kind === 'mean';
  const figures = isSpread ? second : first;
  if (kind === 'missing') for (let i = 0; i < counts.length; i++) figures[i] = dates - counts[i];
  else {
    for (let i = 0; i < counts.length; i++) {
      if (counts[i] === 0) figures[i] = NaN;
      else if (isAverage) figures[i] /= counts[i];
    }
  }
  if (kind === 'std') for (let i = 0; i < counts.length; i++) figures[i] = Math.sqrt(figures[i]);
  return figures;
}
