import type { Task } from '../../../engine/task.js';
import type { Measure } from '../../../table/group/aggregation.js';
import { Accumulator } from '../../../table/stats/accumulator.js';
import { finishStatistics } from '../../../table/stats/finish.js';
import { needsOf } from '../../../table/stats/statistic.js';
import {
  concatTables,
  selectColumns,
  takeRows,
  withColumns,
  type Table,
} from '../../../table/table.js';
import { statsTable, type Finished } from './results.js';

export interface AssembleSpec {
  readonly measures: readonly Measure[];
  /** The partition's zones, and the first zone of the chunk that they lie in. */
  readonly start: number;
  readonly end: number;
  readonly chunkStart: number;
  readonly zoneColumns: readonly string[];
  /** A row for each group of scenes. */
  readonly groupKeys: Table;
}

/** One row with the statistics of no values. */
function emptyStats(measures: readonly Measure[]): Table {
  return statsTable(1, measures, ({ statistics }) =>
    finishStatistics(new Accumulator(1, needsOf(statistics)), Int32Array.of(0), {
      statistics,
      weighted: false,
    }),
  );
}

/** The last stage of zonalStats: a row for every zone and group, in order. */
export const assembleZones: Task<AssembleSpec, { zones: Table; stats: Finished }, Table> = async (
  { measures, start, end, chunkStart, zoneColumns, groupKeys },
  inputs,
  { emit },
) => {
  const groupCount = groupKeys.rowCount;
  const statRows = new Int32Array((end - start) * groupCount);
  const tables = [emptyStats(measures)];
  let nextRow = 1;
  for (const { zones, groups, stats } of inputs.stats) {
    for (let i = 0; i < zones.length; i++) {
      statRows[(zones[i] - start) * groupCount + groups[i]] = nextRow++;
    }
    tables.push(stats);
  }
  const stats = takeRows(concatTables(tables), statRows);

  const rowsWhere = (pick: (row: number) => number): Int32Array =>
    statRows.map((_, row) => pick(row));
  const keys =
    groupKeys.columns.size === 0
      ? []
      : takeRows(
          groupKeys,
          rowsWhere((row) => row % groupCount),
        ).columns;
  let zones = zoneColumns.length === 0 ? stats : selectColumns(inputs.zones.at(0), zoneColumns);
  if (zoneColumns.length > 0 && (groupCount > 1 || zones.rowCount > end - start)) {
    zones = takeRows(
      zones,
      rowsWhere((row) => start - chunkStart + Math.floor(row / groupCount)),
    );
  }
  await emit(0, withColumns(zones, [...keys, ...stats.columns]));
};
