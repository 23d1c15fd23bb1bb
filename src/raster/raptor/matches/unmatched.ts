import { range } from '../../../engine/arrays.js';
import type { Task } from '../../../engine/task.js';
import { missingColumn, numberColumn, takeColumn, type Column } from '../../../table/column.js';
import type { Schema } from '../../../table/schema.js';
import { columnOf, makeTable, type Table } from '../../../table/table.js';
import type { MatchColumn } from './columns.js';

export interface UnmatchedSpec {
  readonly firstZone: number;
  /** 1 for each zone of the chunk that has a row already. */
  readonly matched: Uint8Array;
  readonly columns: readonly MatchColumn[];
  /** A field for each of `columns`. */
  readonly schema: Schema;
}

/** The rows that a left join adds: one for each zone that met no pixel. */
export const unmatchedZones: Task<UnmatchedSpec, { zones: Table }, Table> = async (
  { firstZone, matched, columns, schema },
  { zones },
  { emit },
) => {
  const rows = range(0, matched.length).filter((row) => matched[row] === 0);
  const columnFor = (column: MatchColumn, index: number): Column => {
    if (column.from === 'zone') return takeColumn(columnOf(zones.at(0), column.input), rows);
    if (column.from !== 'zoneIndex') return missingColumn(schema[index].type, rows.length);
    return numberColumn(Float64Array.from(rows, (row) => firstZone + row));
  };
  const named = columns.map((column, index) => [column.name, columnFor(column, index)] as const);
  await emit(0, makeTable(rows.length, named));
};
