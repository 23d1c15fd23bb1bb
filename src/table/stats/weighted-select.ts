// Quantiles of values with weights, in linear time.
import { interpolate, quantilePosition } from './quantile.js';
import type { FloatArray } from './tally.js';

/** Moves the values below the pivot, or up to it, to the front of a range. Returns where they end. */
function partition(
  values: FloatArray,
  weights: Float64Array,
  [start, end]: readonly [number, number],
  pivot: number,
  withEqual: boolean,
): number {
  let front = start;
  for (let i = start; i < end; i++) {
    const value = values[i];
    const weight = weights[i];
    values[i] = values[front];
    weights[i] = weights[front];
    values[front] = value;
    weights[front] = weight;
    front += +(withEqual ? value <= pivot : value < pivot);
  }
  return front;
}

function sumOf(weights: Float64Array, start: number, end: number): number {
  let sum = 0;
  for (let i = start; i < end; i++) sum += weights[i];
  return sum;
}

/** The least value whose cumulative weight reaches `wanted`; if rounding falls short, the last. */
function valueReaching(values: FloatArray, weights: Float64Array, wanted: number): number {
  let [start, end, before] = [0, values.length, 0];
  for (let round = 1; ; round++) {
    // Multiples of the golden ratio follow no pattern that the values could share.
    const pivot = values[start + Math.floor(((round * 0.618_033_988_75) % 1) * (end - start))];
    let split = partition(values, weights, [start, end], pivot, false);
    if (split === start) split = partition(values, weights, [start, end], pivot, true);
    if (split === end) return pivot;
    const reached = before + sumOf(weights, start, split);
    if (reached >= wanted || sumOf(weights, split, end) === 0) end = split;
    else [start, before] = [split, reached];
  }
}

/** `total`, the sum of the weights, is above 0. It reorders the values and their weights. */
export function selectWeighted(
  values: FloatArray,
  weights: Float64Array,
  total: number,
  share: number,
  weighted: boolean,
): number {
  const { lower, upper, fraction } = quantilePosition(share, total, weighted);
  const value = valueReaching(values, weights, lower);
  return interpolate(value, fraction > 0 ? valueReaching(values, weights, upper) : value, fraction);
}
