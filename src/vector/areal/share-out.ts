// From the weights of sources, and of their pieces in each target, to the targets' values.
import type { Warn } from '../../engine/errors.js';
import type { Task } from '../../engine/task.js';
import { numberColumn } from '../../table/column.js';
import { makeTable, type Table } from '../../table/table.js';
import {
  measuresOf,
  numbersOf,
  sumBy,
  WHOLE,
  type Measures,
  type ShareInputs,
} from './measures.js';
import type { Moved, Weighing } from './model.js';

export interface ShareSpec {
  readonly moved: readonly Moved[];
  readonly weighing: Weighing;
  readonly allocateTotal: boolean;
  /** The rows in each chunk of targets. */
  readonly chunkRows: readonly number[];
}

const total = (values: Float64Array): number =>
  values.reduce((sum, value) => sum + (value || 0), 0);

/** What the pieces of each source are shares of. */
function wholesOf(
  { sources, ofPieces, ofSources }: Measures,
  allocateTotal: boolean,
): Float64Array {
  return sumBy(sources, ofPieces, ofSources.length).map((covered, source) =>
    allocateTotal || Math.abs(covered / ofSources[source] - 1) < WHOLE
      ? covered
      : ofSources[source],
  );
}

class Interpolation {
  private readonly areaWholes: Float64Array;
  private readonly weightWholes: Float64Array;

  constructor(
    private readonly byArea: Measures,
    private readonly byWeight: Measures,
    private readonly targetCount: number,
    private readonly allocateTotal: boolean,
    private readonly warn: Warn,
  ) {
    this.areaWholes = wholesOf(byArea, allocateTotal);
    this.weightWholes = wholesOf(byWeight, allocateTotal);
  }

  counts(values: Float64Array, name: string): Float64Array {
    const { byArea, byWeight, areaWholes, weightWholes } = this;
    const counts = new Float64Array(this.targetCount).fill(NaN);
    const placed = new Float64Array(values.length);
    const give = (source: number, target: number, share: number): void => {
      if (Number.isNaN(values[source])) return;
      counts[target] = (counts[target] || 0) + values[source] * share;
      placed[source] += share;
    };
    const unweighted = new Set<number>();
    byArea.sources.forEach((source, i) => {
      const goesByArea = weightWholes[source] === 0 && areaWholes[source] > 0;
      if (goesByArea && values[source]) unweighted.add(source);
      give(source, byArea.targets[i], goesByArea ? byArea.ofPieces[i] / areaWholes[source] : 0);
    });
    byWeight.sources.forEach((source, i) => {
      if (weightWholes[source] > 0)
        give(source, byWeight.targets[i], byWeight.ofPieces[i] / weightWholes[source]);
    });
    if (unweighted.size > 0) {
      this.warn(
        'GUESSED_INPUT',
        `arealInterpolate: '${name}' is shared by area in ${unweighted.size} of the sources, where ` +
          `all weights are 0 or missing. The first is row ${[...unweighted][0]}.`,
      );
    }
    // Where targets overlap, the shares add up to more than what they cover.
    for (const source of this.allocateTotal ? [] : byArea.overlapped) {
      const { ofCovered, ofSources } = weightWholes[source] > 0 ? byWeight : byArea;
      placed[source] = ofCovered[source] / ofSources[source];
    }
    this.warnOfLoss(values, placed, name);
    return counts;
  }

  /** Where a target has no weight at all, its mean goes by area. */
  rates(values: Float64Array): Float64Array {
    const [byWeight, byArea] = [this.byWeight, this.byArea].map(
      ({ sources, targets, ofPieces }) => {
        const weights = ofPieces.map((weight, i) =>
          Number.isNaN(values[sources[i]]) ? 0 : weight,
        );
        const products = weights.map((weight, i) => weight && weight * values[sources[i]]);
        const sums = sumBy(targets, weights, this.targetCount);
        return sumBy(targets, products, this.targetCount).map((sum, target) => sum / sums[target]);
      },
    );
    return byWeight.map((mean, target) => (Number.isNaN(mean) ? byArea[target] : mean));
  }

  private warnOfLoss(values: Float64Array, placed: Float64Array, name: string): void {
    const losses = values.map((value, source) =>
      placed[source] < 1 - WHOLE ? value * (1 - placed[source]) : 0,
    );
    if (!losses.some(Boolean)) return;
    const [lost, all] = [total(losses), total(values)];
    const short = (value: number, digits: number): number => Number(value.toPrecision(digits));
    const share = all === 0 ? '' : ` (${short((100 * lost) / all, 3)}%)`;
    const mend = this.allocateTotal
      ? 'It is in sources that meet no target.'
      : 'With `allocateTotal`, each source that meets a target is shared out in full.';
    this.warn(
      'DROPPED_DATA',
      `arealInterpolate: ${short(lost, 7)} of ${short(all, 12)}${share} of '${name}' lies outside ` +
        `every target and is lost. ${mend}`,
    );
  }
}

/** Emits the new columns for each chunk of targets. */
export const shareOut: Task<ShareSpec, ShareInputs, Table> = async (
  spec,
  inputs,
  { emit, warn },
) => {
  const { moved, weighing, allocateTotal, chunkRows } = spec;
  const values = moved.map(({ input }) => numbersOf(inputs.values, input));
  const { byArea, byWeight } = measuresOf(weighing, inputs, values[0].length);
  const targetCount = chunkRows.reduce((sum, rows) => sum + rows, 0);
  const interpolation = new Interpolation(byArea, byWeight, targetCount, allocateTotal, warn);
  const results = moved.map(({ input, isCount }, i) =>
    isCount ? interpolation.counts(values[i], input) : interpolation.rates(values[i]),
  );
  let first = 0;
  for (const rows of chunkRows) {
    const columns = moved.map(
      ({ name }, i) => [name, numberColumn(results[i].slice(first, first + rows))] as const,
    );
    await emit(0, makeTable(rows, columns));
    first += rows;
  }
};
