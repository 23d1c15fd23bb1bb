import { grown } from '../../../engine/arrays.js';
import type { Window } from '../../grid.js';

/** Integers in a run: its row and first column, both within its tile, and its length. */
export const RUN = 3;

/** The runs of one tile. Those of one feature lie together, and make a stretch. */
export interface Runs {
  readonly runs: Int32Array;
  /** For each run, if runs have weights. */
  readonly weights: Float64Array | undefined;
  /** Stretch i has the runs from `offsets[i]` up to `offsets[i + 1]`. */
  readonly offsets: Int32Array;
  readonly features: Int32Array;
  readonly pixelCount: number;
}

/** Runs, and the rows of the tile that they lie in. */
export interface RunsInRows extends Runs {
  readonly firstRow: number;
  readonly lastRow: number;
}

export class RunsBuilder {
  private firstRow = Infinity;
  private lastRow = -1;
  private runCount = 0;
  private stretchCount = 0;
  private pixelCount = 0;
  private feature = -1;
  private runs = new Int32Array(RUN * 512);
  private weights: Float64Array | undefined;
  private offsets = new Int32Array(17);
  private features = new Int32Array(16);

  constructor(weighted: boolean) {
    if (weighted) this.weights = new Float64Array(512);
  }

  add(feature: number, row: number, column: number, length: number, weight: number): void {
    if (feature !== this.feature) this.startStretch(feature);
    const at = RUN * this.runCount;
    if (at === this.runs.length) this.grow();
    const { runs } = this;
    runs[at] = row;
    runs[at + 1] = column;
    runs[at + 2] = length;
    if (this.weights) this.weights[this.runCount] = weight;
    this.runCount++;
    this.pixelCount += length;
    if (row < this.firstRow) this.firstRow = row;
    if (row > this.lastRow) this.lastRow = row;
  }

  finish(): RunsInRows {
    this.offsets[this.stretchCount] = this.runCount;
    return {
      firstRow: this.firstRow,
      lastRow: this.lastRow,
      runs: this.runs.subarray(0, RUN * this.runCount),
      weights: this.weights?.subarray(0, this.runCount),
      offsets: this.offsets.subarray(0, this.stretchCount + 1),
      features: this.features.subarray(0, this.stretchCount),
      pixelCount: this.pixelCount,
    };
  }

  private grow(): void {
    this.runs = grown(this.runs, 4 * this.runs.length);
    this.weights &&= grown(this.weights, this.runs.length / RUN);
  }

  private startStretch(feature: number): void {
    if (this.stretchCount === this.features.length) {
      this.features = grown(this.features, 4 * this.stretchCount);
      this.offsets = grown(this.offsets, this.features.length + 1);
    }
    this.feature = feature;
    this.features[this.stretchCount] = feature;
    this.offsets[this.stretchCount++] = this.runCount;
  }
}

/** A tile that some feature needs. */
export interface NeededTile {
  readonly window: Window;
  /** The rows of the tile that hold runs, in the whole grid. */
  readonly rowsNeeded: Window;
  /** Runs of weight 1, and runs of other weights. At least one is there. */
  readonly whole: Runs | undefined;
  readonly partial: Runs | undefined;
}

export function toNeededTile(window: Window, whole?: RunsInRows, partial?: RunsInRows): NeededTile {
  const firstRow = Math.min(whole?.firstRow ?? Infinity, partial?.firstRow ?? Infinity);
  const height = Math.max(whole?.lastRow ?? -1, partial?.lastRow ?? -1) + 1 - firstRow;
  const rowsNeeded = { ...window, row: window.row + firstRow, height };
  return { window, rowsNeeded, whole, partial };
}

function runsOfFeatures(all: Runs, isKept: Uint8Array): RunsInRows | undefined {
  const { runs, weights, offsets, features } = all;
  let kept: RunsBuilder | undefined;
  for (let i = 0; i < features.length; i++) {
    if (isKept[features[i]] === 0) continue;
    kept ??= new RunsBuilder(weights !== undefined);
    for (let run = offsets[i], at = RUN * run; run < offsets[i + 1]; run++, at += RUN) {
      kept.add(features[i], runs[at], runs[at + 1], runs[at + 2], weights ? weights[run] : 1);
    }
  }
  return kept?.finish();
}

/** The tiles and runs of those features that have a 1 in `isKept`. */
export function tilesOfFeatures(tiles: readonly NeededTile[], isKept: Uint8Array): NeededTile[] {
  return tiles.flatMap((tile) => {
    const whole = tile.whole && runsOfFeatures(tile.whole, isKept);
    const partial = tile.partial && runsOfFeatures(tile.partial, isKept);
    return whole || partial ? toNeededTile(tile.window, whole, partial) : [];
  });
}
