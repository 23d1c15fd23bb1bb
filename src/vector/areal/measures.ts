// What each source weighs, and each piece of it in a target.
import { concatArrays } from '../../engine/arrays.js';
import { GeoframesError } from '../../engine/errors.js';
import type { Chunks, TaskInputs } from '../../engine/task.js';
import type { NumericColumn } from '../../table/column.js';
import { columnOf, type Table } from '../../table/table.js';
import { Zone, type Weighing } from './model.js';

export type ShareInputs = Record<
  'values' | 'sources' | 'covered' | 'pieces' | 'fineSources' | 'fineCovered' | 'finePieces',
  Table
>;

/** Pieces that weigh this nearly what their source does are taken to make up all of it. */
export const WHOLE = 1e-7;

/** The pieces of sources in targets, by one measure, and each whole source by the same. */
export interface Measures {
  readonly sources: Float64Array;
  readonly targets: Float64Array;
  readonly ofPieces: Float64Array;
  readonly ofSources: Float64Array;
  /** For each source: the part that lies in any target. */
  readonly ofCovered: Float64Array;
  /** The sources in which targets overlap each other. */
  readonly overlapped: ReadonlySet<number>;
}

export function numbersOf(chunks: Chunks<Table>, name: string): Float64Array {
  const columns = Array.from(chunks, (table) => columnOf<NumericColumn>(table, name).values);
  return concatArrays([new Float64Array(0), ...columns]);
}

export function sumBy(keys: Float64Array, values: Float64Array, count: number): Float64Array {
  const sums = new Float64Array(count);
  keys.forEach((key, i) => (sums[key] += values[i]));
  return sums;
}

export function measuresOf(
  weighing: Weighing,
  inputs: TaskInputs<ShareInputs>,
  sourceCount: number,
): Record<'byArea' | 'byWeight', Measures> {
  const overlapped = new Set<number>();
  const bySource = (chunks: Chunks<Table>, weights: Float64Array): Float64Array =>
    sumBy(numbersOf(chunks, Zone.Source), weights, sourceCount);
  const measure = (column: string): Measures => ({
    sources: numbersOf(inputs.pieces, Zone.Source),
    targets: numbersOf(inputs.pieces, Zone.Target),
    ofPieces: weightsOf(inputs.pieces, column),
    ofSources: bySource(inputs.sources, weightsOf(inputs.sources, column)),
    ofCovered: bySource(inputs.covered, weightsOf(inputs.covered, column)),
    overlapped,
  });
  const byArea = measure(Zone.Size);
  bySource(inputs.pieces, byArea.ofPieces).forEach((area, source) => {
    if (area - byArea.ofCovered[source] > WHOLE * byArea.ofSources[source]) overlapped.add(source);
  });
  if (weighing !== 'features')
    return { byArea, byWeight: weighing === 'area' ? byArea : measure(Zone.Weight) };
  const { fineSources, fineCovered, finePieces } = inputs;
  const holders = countBy(numbersOf(fineSources, Zone.Fine));
  const inSources = fineWeights(fineSources, holders);
  const byWeight = {
    sources: numbersOf(finePieces, Zone.Source),
    targets: numbersOf(finePieces, Zone.Target),
    ofPieces: splitOnBorders(inputs, fineWeights(finePieces, holders), inSources, byArea),
    ofSources: bySource(fineSources, inSources),
    ofCovered: bySource(fineCovered, fineWeights(fineCovered, holders)),
    overlapped,
  };
  return { byArea, byWeight };
}

function weightsOf(chunks: Chunks<Table>, column: string): Float64Array {
  const weights = numbersOf(chunks, column);
  const odd = weights.find((weight) => weight < 0 || weight === Infinity);
  if (odd === undefined) return weights.map((weight) => weight || 0);
  throw new GeoframesError(
    'INVALID_ARGUMENT',
    `arealInterpolate: weights must be finite and not negative, but a zone has ${odd}. ` +
      'If that stands for no data, make it missing.',
  );
}

function countBy(keys: Float64Array): Map<number, number> {
  const counts = new Map<number, number>();
  for (const key of keys) counts.set(key, (counts.get(key) ?? 0) + 1);
  return counts;
}

/** Each piece's part of its feature's weight. A point is split between the sources that hold it. */
function fineWeights(chunks: Chunks<Table>, holders: ReadonlyMap<number, number>): Float64Array {
  const [rows, sizes, wholes] = [Zone.Fine, Zone.Size, Zone.WholeSize].map((name) =>
    numbersOf(chunks, name),
  );
  return weightsOf(chunks, Zone.Weight).map((weight, i) =>
    wholes[i] > 0 ? (weight * sizes[i]) / wholes[i] : weight / (holders.get(rows[i]) ?? 1),
  );
}

/**
 * A point or line on a border is in the zones on both sides. It gives nothing to a target that only
 * touches its source, and to targets that lie side by side no more in all than it weighs there.
 */
function splitOnBorders(
  { fineSources, finePieces }: TaskInputs<ShareInputs>,
  inPieces: Float64Array,
  inSources: Float64Array,
  byArea: Measures,
): Float64Array {
  const withSource = (chunks: Chunks<Table>, name: string): Float64Array => {
    const sources = numbersOf(chunks, Zone.Source);
    return numbersOf(chunks, name).map((row, i) => row * byArea.ofSources.length + sources[i]);
  };
  const meeting = new Set(
    byArea.targets.map((target, i) => target * byArea.ofSources.length + byArea.sources[i]),
  );
  const pairs = withSource(finePieces, Zone.Target);
  const weights = inPieces.map((weight, i) => (meeting.has(pairs[i]) ? weight : 0));
  const places = new Map(Array.from(withSource(fineSources, Zone.Fine), (key, i) => [key, i]));
  const wholes = withSource(finePieces, Zone.Fine).map((key) => places.get(key) ?? -1);
  const given = sumBy(wholes, weights, inSources.length);
  const sources = numbersOf(finePieces, Zone.Source);
  return weights.map((weight, i) => {
    const excess = given[wholes[i]] / inSources[wholes[i]];
    return excess > 1 && !byArea.overlapped.has(sources[i]) ? weight / excess : weight;
  });
}
