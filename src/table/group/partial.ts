import { bucketByKey, range, type Buckets } from '../../engine/arrays.js';
import type { Task } from '../../engine/task.js';
import { columnKind, numberColumn, takeColumn, type Column } from '../column.js';
import { Accumulator } from '../stats/accumulator.js';
import { momentsOf } from '../stats/moment-kernels.js';
import { needsOf } from '../stats/statistic.js';
import { columnOf, makeTable, selectColumns, takeRows, type Table } from '../table.js';
import {
  accumulatedMeasures,
  picksRow,
  type Aggregate,
  type Aggregation,
  type GroupedPartials,
  type Measure,
} from './aggregation.js';
import { groupRows, rankColumn, type Ranked } from './keys.js';

/** For each group, its first or last value that is not missing. */
export function pickEnds(
  column: Column,
  groups: Int32Array,
  groupCount: number,
  { statistic }: Aggregate,
): Column {
  const kind = columnKind(column.type);
  const rows = new Int32Array(groupCount).fill(-1);
  for (let row = 0; row < groups.length; row++) {
    if (statistic.kind === 'first' && rows[groups[row]] >= 0) continue;
    if (!kind.isMissing(column, row)) rows[groups[row]] = row;
  }
  return takeColumn(column, rows);
}

function valuesOf(table: Table, { input, statistics }: Measure): Ranked {
  const column = columnOf(table, input);
  const onlyCounts = statistics.every(({ kind }) => kind === 'count' || kind === 'missing');
  if ('values' in column || !onlyCounts) return rankColumn(column, table.rowCount);
  const kind = columnKind(column.type);
  const values = new Float64Array(table.rowCount);
  return { values: values.map((_, row) => (kind.isMissing(column, row) ? NaN : 0)) };
}

export function aggregateChunk(table: Table, aggregation: Aggregation): GroupedPartials {
  const keys = selectColumns(table, aggregation.keys);
  const { groups, firstRows } = groupRows([...keys.columns.values()], table.rowCount);
  const groupCount = firstRows.length;
  let buckets: Buckets | undefined;

  const states = accumulatedMeasures(aggregation).map((measure) => {
    const { values, labels } = valuesOf(table, measure);
    const needs = needsOf(measure.statistics);
    // Counts, sums and extremes need no sorting of the values by group.
    if (!needs.variance && !needs.tally) {
      const moments = momentsOf(values, groups, groupCount);
      return { moments, ends: undefined, samples: undefined, labels };
    }
    const state = new Accumulator(groupCount, needs);
    const { offsets, order } = (buckets ??= bucketByKey(groups, groupCount));
    const sample = { values: takeColumn(numberColumn(values), order).values, weights: undefined };
    for (let g = 0; g < groupCount; g++) state.addValues(g, sample, offsets[g], offsets[g + 1]);
    return { ...state.partialsOf(range(0, groupCount)), labels };
  });
  const ends = aggregation.aggregates
    .filter(picksRow)
    .map((a) => [a.name, pickEnds(columnOf(table, a.input), groups, groupCount, a)] as const);
  return { keys: takeRows(keys, firstRows), states, ends: makeTable(groupCount, ends) };
}

export const aggregatePartially: Task<Aggregation, { input: Table }, GroupedPartials> = async (
  aggregation,
  { input },
  { emit },
) => {
  for (const table of input) {
    if (table.rowCount > 0) await emit(0, aggregateChunk(table, aggregation));
  }
};
