// Statistics that can be built up a pixel at a time. A kernel is cut into runs of equal weight, and
// the runs of each length are worked out once from those one shorter, so a square or a circle
// costs its width plus its height. No running total is kept, which would depend on the window.
import type { Padded } from '../padded.js';
import type { Kernel } from './kernel.js';

interface Run {
  readonly x: number;
  readonly y: number;
  readonly length: number;
  readonly weight: number;
}

function runsOf({ width, weights }: Kernel): Run[] {
  const runs: Run[] = [];
  for (let at = 0, length: number; at < weights.length; at += length) {
    const [x, weight] = [at % width, weights[at]];
    for (length = 1; x + length < width && weights[at + length] === weight;) length++;
    if (weight !== 0) runs.push({ x, y: Math.floor(at / width), length, weight });
  }
  return runs.sort((a, b) => a.length - b.length);
}

/** Joins `count` values, from `from` on, to those of `target` from `to` on. */
type Join = (
  target: Float64Array,
  to: number,
  values: Float64Array,
  from: number,
  count: number,
  weight: number,
) => void;

const addTo: Join = (target, to, values, from, count, weight) => {
  for (let i = 0; i < count; i++) target[to + i] += weight * values[from + i];
};

const keepGreater: Join = (target, to, values, from, count) => {
  for (let i = 0; i < count; i++) target[to + i] = Math.max(target[to + i], values[from + i]);
};

/** The source, a kernel, and arrays to work in. `out` has a value for each pixel of the window. */
export interface Neighbourhood {
  readonly source: Padded;
  readonly kernel: Kernel;
  readonly out: Float64Array;
  readonly scratch: (slot: number, length: number) => Float64Array;
}

/** Sweeps the kernel over `values`, which are laid out as the source's. */
function sweep(around: Neighbourhood, values: Float64Array, join: Join, out: Float64Array): void {
  const { source, kernel } = around;
  const width = source.width - kernel.width + 1;
  const runValues = around.scratch(0, values.length);
  runValues.set(values);
  out.fill(join === addTo ? 0 : -Infinity);
  let reached = 1;
  for (const { x, y, length, weight } of runsOf(kernel)) {
    for (; reached < length; reached++)
      join(runValues, 0, values, reached, values.length - reached, 1);
    for (let row = 0; row * width < out.length; row++) {
      join(out, row * width, runValues, (row + y) * source.width + x, width, weight);
    }
  }
}

/** The source's values times `factor`, with `gap` for missing. */
function withGaps(
  { source: { values }, scratch }: Neighbourhood,
  factor: number,
  gap: number,
): Float64Array {
  const filled = scratch(1, values.length);
  for (let i = 0; i < values.length; i++)
    filled[i] = values[i] === values[i] ? factor * values[i] : gap;
  return filled;
}

/** The weight of the valid pixels around each pixel. Signs are dropped, so that none cancels. */
export function sweepCounts(around: Neighbourhood, out: Float64Array): void {
  const {
    source: { values },
    kernel,
  } = around;
  const flags = around.scratch(1, values.length);
  for (let i = 0; i < values.length; i++) flags[i] = values[i] === values[i] ? 1 : 0;
  sweep(
    { ...around, kernel: { ...kernel, weights: kernel.weights.map(Math.abs) } },
    flags,
    addTo,
    out,
  );
}

export function sweepStatistic(around: Neighbourhood, kind: 'sum' | 'mean' | 'min' | 'max'): void {
  const { out } = around;
  const counts = around.scratch(2, out.length);
  sweepCounts(around, counts);
  const sign = kind === 'min' ? -1 : 1;
  if (kind === 'sum' || kind === 'mean') sweep(around, withGaps(around, 1, 0), addTo, out);
  else sweep(around, withGaps(around, sign, -Infinity), keepGreater, out);
  const isMean = kind === 'mean';
  for (let i = 0; i < out.length; i++) {
    out[i] = counts[i] === 0 ? NaN : isMean ? out[i] / counts[i] : sign * out[i];
  }
}

/** From the squares of the distances to each mean, which is stable however large the values are. */
export function sweepVariance(around: Neighbourhood): void {
  const { source, kernel, out } = around;
  const { values } = source;
  const width = source.width - kernel.width + 1;
  sweepStatistic(around, 'mean');
  const counts = around.scratch(2, out.length);
  const squares = around.scratch(3, width);
  for (let row = 0, at = 0; at < out.length; row++, at += width) {
    squares.fill(0);
    for (let tap = 0; tap < kernel.weights.length; tap++) {
      const weight = kernel.weights[tap];
      if (weight === 0) continue;
      const from = (row + Math.floor(tap / kernel.width)) * source.width + (tap % kernel.width);
      for (let i = 0; i < width; i++) {
        const value = values[from + i];
        if (value === value) squares[i] += weight * (value - out[at + i]) * (value - out[at + i]);
      }
    }
    for (let i = 0; i < width; i++) out[at + i] = squares[i] / counts[at + i];
  }
}
