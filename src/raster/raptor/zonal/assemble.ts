import type { Task } from '../../../engine/task.js';
import { takeColumn } from '../../../table/column.js';
import type { Measure } from '../../../table/group/aggregation.js';
import { Accumulator } from '../../../table/stats/accumulator.js';
import { finishStatistics } from '../../../table/stats/finish.js';
import { needsOf } from '../../../table/stats/statistic.js';
import {
  concatTables,
  makeTable,
  sliceRows,
  selectColumns,
  takeRows,
  withColumns,
  type Table,
} from '../../../table/table.js';
import { timeColumnsOf } from '../match-time.js';
import { chooseRows, type RowChoice } from './choose-rows.js';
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
  readonly rowChoice: RowChoice | undefined;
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

function everyPair(zones: Table, groupKeys: Table, stats: Table): Table {
  const groupCount = groupKeys.rowCount;
  if (groupCount === 1 && groupKeys.columns.size === 0) return withColumns(zones, stats.columns);
  const zoneRows = new Int32Array(stats.rowCount);
  const keyRows = new Int32Array(stats.rowCount);
  for (let row = 0; row < stats.rowCount; row++) {
    zoneRows[row] = Math.floor(row / groupCount);
    keyRows[row] = row % groupCount;
  }
  const keys = takeRows(groupKeys, keyRows);
  return withColumns(takeRows(zones, zoneRows), [...keys.columns, ...stats.columns]);
}

function chosenPairs(
  { zoneColumns, groupKeys }: AssembleSpec,
  choice: RowChoice,
  zones: Table,
  stats: Table,
  statRows: Int32Array,
): Table {
  const chosen = chooseRows(choice, zones, stats, statRows);
  const [zoneRows, keyGroups, groups] = [chosen.zones, chosen.keyGroups, chosen.groups].map(
    (list) => Int32Array.from(list),
  );
  const keys = [...groupKeys.columns].map(
    ([name, key]) => [name, takeColumn(key, name === choice.timeKey ? groups : keyGroups)] as const,
  );
  const rows = groups.map((group, row) =>
    group < 0 ? 0 : statRows[zoneRows[row] * groupKeys.rowCount + group],
  );
  const ofZones = takeRows(selectColumns(zones, zoneColumns), zoneRows);
  return withColumns(ofZones, [...keys, ...takeRows(stats, rows).columns]);
}

/** The last stage of zonalStats: a row for every zone and group, in order. */
export const assembleZones: Task<AssembleSpec, { zones: Table; stats: Finished }, Table> = async (
  spec,
  inputs,
  { emit },
) => {
  const { measures, start, end, chunkStart, zoneColumns, groupKeys, rowChoice } = spec;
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
  const stats = concatTables(tables);

  const names = [...zoneColumns, ...timeColumnsOf(rowChoice?.match)];
  const zones =
    names.length === 0
      ? makeTable(end - start, [])
      : sliceRows(selectColumns(inputs.zones.at(0), names), start - chunkStart, end - chunkStart);
  await emit(
    0,
    rowChoice
      ? chosenPairs(spec, rowChoice, zones, stats, statRows)
      : everyPair(zones, groupKeys, takeRows(stats, statRows)),
  );
};
