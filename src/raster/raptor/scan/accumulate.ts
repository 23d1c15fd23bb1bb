// Streams the pixels under a tile's runs into the accumulator of their features.
import {
  COUNT,
  MAX,
  MIN,
  MISSING,
  MOMENTS,
  SPREAD,
  SUM,
  type Accumulator,
} from '../../../table/stats/accumulator.js';
import type { Sample } from '../../../table/stats/tally.js';
import { isScaled, type Band } from '../../scene.js';
import { RUN, type Runs } from '../runs/tiled-runs.js';
import { valuesOfRuns, type BandTile } from './run-values.js';
import { scanKernel, type ScanKernel } from './scan-kernel.js';

/** Counting walks the range of values, so it pays only where that is short beside the pixels. */
const MOST_BINS_PER_PIXEL = 2;

/** Pixels that each count once: the path in WebAssembly. */
export function addWhole(state: Accumulator, { band, pixels, tile }: BandTile, runs: Runs): void {
  const kernel = scanKernel(pixels, tile);
  kernel.loadRuns(runs);
  let moments = kernel.summarize(state.needs.variance);
  if (state.tally) addToTally(state, kernel, (moments = moments.slice()), runs, band);
  addStretches(state, moments, runs, band);
}

/** Runs with a weight each, for an accumulator with no tally. */
export function addWeightedRuns(state: Accumulator, bandTile: BandTile, runs: Runs): void {
  const kernel = scanKernel(bandTile.pixels, bandTile.tile);
  kernel.loadRuns(runs);
  addStretches(state, kernel.summarize(state.needs.variance, runs.weights), runs, bandTile.band);
}

function addStretches(
  state: Accumulator,
  moments: Float64Array,
  { features }: Runs,
  band: Band,
): void {
  if (isScaled(band)) scaleMoments(moments, band);
  for (let i = 0; i < features.length; i++) state.addMoments(features[i], moments, i * MOMENTS);
}

function addToTally(
  { tally }: Accumulator,
  kernel: ScanKernel,
  moments: Float64Array,
  { offsets, features }: Runs,
  band: Band,
): void {
  for (let i = 0, at = 0; i < features.length; i++, at += MOMENTS) {
    const count = moments[at + COUNT];
    if (count === 0) continue;
    const min = moments[at + MIN];
    const max = moments[at + MAX];
    const stored =
      kernel.canCount && count > 16 && max - min < MOST_BINS_PER_PIXEL * count
        ? kernel.countValues(offsets[i], offsets[i + 1], min, max)
        : kernel.validValues(offsets[i], offsets[i + 1], count, moments[at + MISSING] === 0);
    tally?.add(features[i], scaleSample(stored, band), 0, stored.values.length);
  }
}

function scaleSample(sample: Sample, band: Band): Sample {
  if (!isScaled(band)) return sample;
  const values = new Float64Array(sample.values);
  for (let i = 0; i < values.length; i++) values[i] = values[i] * band.scale + band.offset;
  return { values, weights: sample.weights };
}

function scaleMoments(moments: Float64Array, { scale, offset }: Band): void {
  for (let at = 0; at < moments.length; at += MOMENTS) {
    if (moments[at + COUNT] === 0) continue;
    const low = moments[at + MIN] * scale + offset;
    const high = moments[at + MAX] * scale + offset;
    moments[at + MIN] = Math.min(low, high);
    moments[at + MAX] = Math.max(low, high);
    moments[at + SUM] = moments[at + SUM] * scale + offset * moments[at + COUNT];
    moments[at + SPREAD] *= scale * scale;
  }
}

/** Pixels with a weight each. */
export function addWeighted(
  state: Accumulator,
  bandTile: BandTile,
  batch: Runs,
  weights: Float64Array,
): void {
  const sample = { values: valuesOfRuns(bandTile, batch), weights };
  const { runs, offsets, features } = batch;
  for (let i = 0, start = 0; i < features.length; i++) {
    let end = start;
    for (let run = offsets[i]; run < offsets[i + 1]; run++) end += runs[RUN * run + 2];
    state.addValues(features[i], sample, start, end);
    start = end;
  }
}

/** The first and last valid pixel of each stretch. A pixel's rank is `firstRank` + its index. */
export function addEnds(
  state: Accumulator,
  { band, pixels, tile }: BandTile,
  runs: Runs,
  firstRank: number,
  gridWidth: number,
): void {
  const kernel = scanKernel(pixels, tile);
  kernel.loadRuns(runs);
  const ends = kernel.findEnds(gridWidth);
  const tileRank = firstRank + tile.window.row * gridWidth + tile.window.column;
  const { features } = runs;
  for (let at = 0; at < ends.length; at += 2) {
    state.addEnd(features[at >> 2], ends[at] * band.scale + band.offset, tileRank + ends[at + 1]);
  }
}
