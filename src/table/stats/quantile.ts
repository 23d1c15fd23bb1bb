import type { FloatArray } from './tally.js';

/** Rounding in a sum of weights must not carry a quantile past a value that reaches its share. */
const WEIGHT_SLACK = 1e-12;

/** A quantile lies `fraction` of the way between the values that reach two cumulative weights. */
export interface QuantilePosition {
  readonly lower: number;
  readonly upper: number;
  readonly fraction: number;
}

export function quantilePosition(
  share: number,
  total: number,
  weighted: boolean,
): QuantilePosition {
  if (weighted) {
    const reach = Math.max(share * total * (1 - WEIGHT_SLACK), Number.MIN_VALUE);
    return { lower: reach, upper: reach, fraction: 0 };
  }
  const index = (total - 1) * share;
  const below = Math.floor(index);
  return { lower: below + 1, upper: Math.min(below + 2, total), fraction: index - below };
}

/** Interpolates from the nearer end, as NumPy does, so that the last bit agrees too. */
export function interpolate(lower: number, upper: number, fraction: number): number {
  if (fraction === 0 || lower === upper) return lower + 0;
  const gap = upper - lower;
  if (!Number.isFinite(gap)) return lower * (1 - fraction) + upper * fraction;
  return fraction < 0.5 ? lower + gap * fraction : upper - gap * (1 - fraction);
}

/** An unweighted quantile in linear time. It reorders the values. */
export function selectQuantile(values: FloatArray, share: number): number {
  const { lower, fraction } = quantilePosition(share, values.length, false);
  select(values, lower - 1, 0, values.length - 1);
  let next = Infinity;
  if (fraction > 0) for (let i = lower; i < values.length; i++) next = Math.min(next, values[i]);
  return interpolate(values[lower - 1], next, fraction);
}

/** Moves the value of rank k into place, with none larger before it and none smaller after. */
function select(values: FloatArray, k: number, first: number, last: number): void {
  for (let round = 0; first < last; round++) {
    if (round === 128) {
      // Only input built to defeat the pivot gets here.
      values.subarray(first, last + 1).sort();
      return;
    }
    const a = values[first];
    const b = values[last];
    const pivot = Math.max(Math.min(a, b), Math.min(Math.max(a, b), values[(first + last) >>> 1]));
    let left = first;
    let right = last;
    while (left <= right) {
      while (values[left] < pivot) left++;
      while (values[right] > pivot) right--;
      if (left > right) break;
      const swapped = values[left];
      values[left++] = values[right];
      values[right--] = swapped;
    }
    if (k <= right) last = right;
    else if (k >= left) first = left;
    else return;
  }
}
