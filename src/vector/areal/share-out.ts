// From the weights of sources, and of their pieces in each target, to the targets' values.
import { concatArrays } from '../../engine/arrays.js';
import { GeoframesError, type Warn } from '../../engine/errors.js';
import type { Chunks, Task, TaskInputs } from '../../engine/task.js';
import { numberColumn, type NumericColumn } from '../../table/column.js';
import { columnOf, makeTable, type Table } from '../../table/table.js';
import { Zone, type Moved, type Weighing } from './model.js';

export interface ShareSpec {
  readonly moved: readonly Moved[];
  readonly weighing: Weighing;
  readonly allocateTotal: boolean;
  /** The rows in each chunk of targets. */
  readonly chunkRows: readonly number[];
}

export type ShareInputs = Record<
  'values' | 'sources' | 'pieces' | 'fineSources' | 'finePieces',
  Table
>;

/** Pieces that weigh this nearly what their source does are taken to make up all of it. */
const WHOLE = 1e-7;

/** The pieces of sources in targets, by one measure, and each whole source by the same. */
interface Measures {
  readonly sources: Float64Array;
  readonly targets: Float64Array;
  readonly ofPieces: Float64Array;
  readonly ofSources: Float64Array;
}

function numbersOf(chunks: Chunks<Table>, name: string): Float64Array {
  const columns = Array.from(chunks, (table) => columnOf<NumericColumn>(table, name).values);
  return concatArrays([new Float64Array(0), ...columns]);
}

function sumBy(keys: Float64Array, values: Float64Array, count: number): Float64Array {
  const sums = new Float64Array(count);
  keys.forEach((key, i) => (sums[key] += values[i]));
  return sums;
}

const total = (values: Float64Array): number =>
  values.reduce((sum, value) => sum + (value || 0), 0);

function checkWeights(weights: Float64Array): Float64Array {
  const odd = weights.find((weight) => weight < 0 || weight === Infinity);
  if (odd === undefined) return weights.map((weight) => weight || 0);
  throw new GeoframesError(
    'INVALID_ARGUMENT',
    `arealInterpolate: weights must be finite and not negative, but a zone has ${odd}. ` +
      'If that stands for no data, make it missing.',
  );
}

/** Each piece's part of its feature's weight. A point on a border is split between the sides. */
function fineWeights(chunks: Chunks<Table>): Float64Array {
  const [rows, sizes, wholes] = [Zone.Fine, Zone.Size, Zone.WholeSize].map((name) =>
    numbersOf(chunks, name),
  );
  const counts = new Map<number, number>();
  rows.forEach((row, i) => wholes[i] === 0 && counts.set(row, (counts.get(row) ?? 0) + 1));
  return checkWeights(numbersOf(chunks, Zone.Weight)).map((weight, i) =>
    wholes[i] > 0 ? (weight * sizes[i]) / wholes[i] : weight / counts.get(rows[i])!,
  );
}

function measuresBy(
  weighing: Weighing,
  inputs: TaskInputs<ShareInputs>,
  sourceCount: number,
): Measures {
  const [sources, pieces] =
    weighing === 'features'
      ? [inputs.fineSources, inputs.finePieces]
      : [inputs.sources, inputs.pieces];
  const weightsOf = (chunks: Chunks<Table>): Float64Array =>
    weighing === 'features'
      ? fineWeights(chunks)
      : checkWeights(numbersOf(chunks, weighing === 'area' ? Zone.Size : Zone.Weight));
  return {
    sources: numbersOf(pieces, Zone.Source),
    targets: numbersOf(pieces, Zone.Target),
    ofPieces: weightsOf(pieces),
    ofSources: sumBy(numbersOf(sources, Zone.Source), weightsOf(sources), sourceCount),
  };
}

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
  const byArea = measuresBy('area', inputs, values[0].length);
  const byWeight = weighing === 'area' ? byArea : measuresBy(weighing, inputs, values[0].length);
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
