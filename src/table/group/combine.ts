import { range } from '../../engine/arrays.js';
import type { Chunks, Task } from '../../engine/task.js';
import { missingColumn, type Column, type NumericColumn } from '../column.js';
import { findField, type Field, type Schema } from '../schema.js';
import { MAX, MIN, MOMENTS, type Partials } from '../stats/accumulator.js';
import type { Histogram } from '../stats/distribution.js';
import { mergeAndFinish } from '../stats/merge.js';
import { columnOf, concatTables, makeTable, splitRows, takeRows, type Table } from '../table.js';
import {
  accumulatedMeasures,
  keepsType,
  picksRow,
  type Aggregation,
  type GroupedPartials,
  type Measure,
} from './aggregation.js';
import { groupRowsInOrder, sortedLabels } from './keys.js';
import { pickEnds } from './partial.js';

type Label = string | bigint;

export interface CombineSpec extends Aggregation {
  /** The fields of the rows that were aggregated, and of the result. */
  readonly inputSchema: Schema;
  readonly schema: Schema;
  readonly memory: number;
}

/** Turns ranks among a chunk's own labels into ranks among all labels. The order is kept. */
function reranked(state: GroupedPartials['states'][number], ranks: Map<Label, number>): Partials {
  const { labels, samples } = state;
  if (!labels) return state;
  const rerank = (rank: number): number => ranks.get(labels[rank]) ?? rank;
  return {
    moments: state.moments.map((figure, i) =>
      i % MOMENTS === MIN || i % MOMENTS === MAX ? rerank(figure) : figure,
    ),
    ends: undefined,
    samples: samples && { ...samples, values: Float64Array.from(samples.values, rerank) },
  };
}

function ranksToValues({ values }: NumericColumn, type: Field['type'], labels: Label[]): Column {
  if (type === 'bigint') return { type, items: Array.from(values, (rank) => labels[rank] ?? null) };
  const codes = Int32Array.from(values, (rank) => (Number.isNaN(rank) ? -1 : rank));
  return { type: 'string', codes, dictionary: labels as string[] };
}

function relabelled(histogram: Histogram, type: Field['type'], labels: Label[]): Histogram {
  const label = (value: number): string => {
    if (type === 'date') return new Date(value).toISOString();
    return String(type === 'boolean' ? value !== 0 : labels[value]);
  };
  return Object.fromEntries(Object.entries(histogram).map(([key, n]) => [label(+key), n]));
}

function finishMeasure(
  spec: CombineSpec,
  input: Chunks<GroupedPartials>,
  groups: Int32Array,
  groupCount: number,
  { input: name, names, statistics }: Measure,
  index: number,
): [string, Column][] {
  const { type } = findField(spec.inputSchema, name)!;
  const isLabelled = type === 'string' || type === 'bigint';
  const labels = isLabelled
    ? sortedLabels(Array.from(input, ({ states }) => states[index].labels ?? []).flat())
    : [];
  const ranks = new Map(labels.map((label, rank) => [label, rank]));
  function* source(): Generator<[Partials, Int32Array], void> {
    let start = 0;
    for (const { keys, states } of input) {
      yield [reranked(states[index], ranks), groups.subarray(start, (start += keys.rowCount))];
    }
  }
  const columns = mergeAndFinish(source, groupCount, { statistics, weighted: false }, spec.memory);
  return columns.map((column, i) => {
    if (type === 'number') return [names[i], column];
    if ('items' in column) {
      const items = column.items.map((item) => relabelled(item as Histogram, type, labels));
      return [names[i], { type: 'object', items }];
    }
    if (isLabelled && keepsType(statistics[i])) {
      return [names[i], ranksToValues(column as NumericColumn, type, labels)];
    }
    return [names[i], { ...column, type: findField(spec.schema, names[i])!.type } as Column];
  });
}

/** The second stage of an aggregation: a row for each key, in ascending order of the keys. */
export const combineGroups: Task<CombineSpec, { input: GroupedPartials }, Table> = async (
  spec,
  { input },
  { emit },
) => {
  const isWholeTable = spec.keys.length === 0;
  if (input.length === 0 && !isWholeTable) return;
  const keyTables: Table[] = [];
  const endTables: Table[] = [];
  // Copies, so that the large chunks that these columns lie in can be freed.
  for (const chunk of input) {
    const rows = range(0, chunk.keys.rowCount);
    keyTables.push(takeRows(chunk.keys, rows));
    endTables.push(takeRows(chunk.ends, rows));
  }
  const keys = input.length > 0 ? concatTables(keyTables) : makeTable(0, []);
  const { groups, firstRows } = groupRowsInOrder([...keys.columns.values()], keys.rowCount);
  const groupCount = isWholeTable ? 1 : firstRows.length;

  const ends = input.length > 0 ? concatTables(endTables) : undefined;
  const picked = spec.aggregates.filter(picksRow).map((aggregate): [string, Column] => {
    const { name, type } = findField(spec.schema, aggregate.name)!;
    if (!ends) return [name, missingColumn(type, groupCount)];
    return [name, pickEnds(columnOf(ends, name), groups, groupCount, aggregate)];
  });
  const accumulated = accumulatedMeasures(spec).flatMap((measure, index) =>
    finishMeasure(spec, input, groups, groupCount, measure, index),
  );
  const columns = [...takeRows(keys, firstRows).columns, ...picked, ...accumulated];
  for (const chunk of splitRows(makeTable(groupCount, columns))) await emit(0, chunk);
};
