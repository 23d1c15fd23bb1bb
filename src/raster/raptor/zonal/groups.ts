// The groups of scenes that zonalStats keeps apart.
import { takeColumn, type Column, type NumericColumn } from '../../../table/column.js';
import type { Aggregate } from '../../../table/group/aggregation.js';
import { groupRowsInOrder } from '../../../table/group/keys.js';
import type { Statistic } from '../../../table/stats/statistic.js';
import { columnOf, makeTable, type Table } from '../../../table/table.js';
import { periodStart, type Period } from '../../period.js';
import { TIME } from '../../scene-set.js';
import type { JoinScene } from '../blocks.js';
import type { TimeMatch } from '../match-time.js';
import type { RowChoice } from './choose-rows.js';

/** A column of the raster that tells groups apart, and its name in the result. */
export interface GroupKey {
  readonly input: string;
  readonly name: string;
}

/** The group of each scene, and a row of keys for each group, in ascending order. */
export function groupScenes(
  catalog: Table,
  by: readonly GroupKey[],
  period?: Period,
): { groups?: Int32Array; keys: Table } {
  if (by.length === 0) return { keys: makeTable(1, []) };
  const columns = by.map(({ input }): Column => {
    const column = columnOf(catalog, input);
    if (!period || input !== TIME) return column;
    return {
      type: 'date',
      values: (column as NumericColumn).values.map((time) => periodStart(time, period)),
    };
  });
  const { groups, firstRows } = groupRowsInOrder(columns, catalog.rowCount);
  const keys = columns.map((column, i) => [by[i].name, takeColumn(column, firstRows)] as const);
  return { groups, keys: makeTable(firstRows.length, keys) };
}

/** Statistics, under names that no user's can be, that have a value where a band has one. */
export function witnessesOf(bands: Iterable<string>, statistic: Statistic): Aggregate[] {
  return Array.from(new Set(bands), (input) => ({ name: `\0has ${input}`, input, statistic }));
}

/** For the nearest scene, the last of `keys` is the time. */
export function rowChoiceOf(
  match: TimeMatch,
  scenes: readonly JoinScene[],
  keys: Table,
  witnesses: readonly Aggregate[],
): RowChoice {
  const times = Array.from({ length: keys.rowCount }, (): number[] => []);
  for (const { group, time } of scenes) if (!Number.isNaN(time)) times[group].push(time);
  const groupTimes = times.map((list) => Float64Array.from(list).sort());
  const choice = { match, groupTimes, witnesses: witnesses.map(({ name }) => name) };
  if (match.kind === 'range') return { ...choice, seriesStarts: [], timeKey: undefined };
  const others = [...keys.columns.values()].slice(0, -1);
  const firstRows = others.length > 0 ? groupRowsInOrder(others, keys.rowCount).firstRows : [0];
  const seriesStarts = keys.rowCount > 0 ? [...firstRows] : [];
  return { ...choice, seriesStarts, timeKey: [...keys.columns.keys()].at(-1) };
}
