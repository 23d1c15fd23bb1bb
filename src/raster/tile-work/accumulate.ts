// Streams whole tiles into accumulators.
import type { Accumulator } from '../../table/stats/accumulator.js';
import { addDoubles } from '../algebra/vector-kernel.js';
import type { Window } from '../grid.js';
import type { Pixels } from '../pixels.js';
import { RUN, type NeededTile, type Runs } from '../raptor/runs/tiled-runs.js';
import { addEnds, addWhole } from '../raptor/scan/accumulate.js';
import { isScaled, type Band } from '../scene.js';

function runsOf({ width, height }: Window, stride: number, group: number): Runs {
  const count = stride === width ? 1 : height;
  const runs = new Int32Array(RUN * count);
  for (let row = 0; row < count; row++) runs.set([row, 0, (width * height) / count], RUN * row);
  const offsets = Int32Array.of(0, count);
  const features = Int32Array.of(group);
  return { runs, weights: undefined, offsets, features, pixelCount: width * height };
}

/** Adds a tile's pixels to a group. For `first` and `last`, they rank from `firstRank` on. */
export function addTile(
  state: Accumulator,
  group: number,
  band: Band,
  pixels: Pixels,
  { width, height }: Window,
  firstRank: number,
): void {
  const window = { column: 0, row: 0, width, height };
  const tile = { window, rowsNeeded: window } as NeededTile;
  const runs = runsOf(window, pixels.stride, group);
  const { values, stride, nodata } = pixels;
  const isComputed = values instanceof Float64Array && stride === width && Number.isNaN(nodata);
  if (isComputed && !state.tally && !isScaled(band)) {
    addDoubles(state, group, values.subarray(0, width * height));
  } else addWhole(state, { band, pixels, tile }, runs);
  if (state.needs.ends) addEnds(state, { band, pixels, tile }, runs, firstRank, width);
}
