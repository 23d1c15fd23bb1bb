// `by` and `period`, as composite, mosaic and stats take them.
import { GeoframesError } from '../../../engine/errors.js';
import { periodStart, type Period } from '../../../raster/period.js';
import { TIME, type TimeField } from '../../../raster/scene-set.js';
import type { NumericColumn } from '../../../table/column.js';
import { findField, requireField, type Schema } from '../../../table/schema.js';
import { columnOf, withColumns, type Table } from '../../../table/table.js';

export interface SceneGroups {
  /** Once bound, it has `time` if there is a period. */
  readonly by: readonly string[];
  readonly period: Period | undefined;
}

export function hasTimes(schema: Schema): boolean {
  const time: TimeField | undefined = findField(schema, TIME);
  return time?.type === 'date' && !time.unset;
}

export function bindGroups(verb: string, { by, period }: SceneGroups, schema: Schema): SceneGroups {
  if (period && !hasTimes(schema)) {
    const message = `${verb}: \`period\` needs times. Read the raster with the option \`time\`.`;
    throw new GeoframesError('INVALID_ARGUMENT', message);
  }
  for (const name of by) {
    if (requireField(schema, name, `${verb}, option \`by\``).type !== 'tile') continue;
    const message = `${verb}: '${name}' is a band. \`by\` takes the raster's other columns.`;
    throw new GeoframesError('TYPE_MISMATCH', message);
  }
  return { by: [...new Set(period ? [...by, TIME] : by)], period };
}

/** The catalog with each time moved to the start of its period. */
export function withPeriods(catalog: Table, period: Period | undefined): Table {
  if (!period) return catalog;
  const times = columnOf<NumericColumn>(catalog, TIME).values;
  const values = times.map((time) => periodStart(time, period));
  return withColumns(catalog, [[TIME, { type: 'date', values }]]);
}

/** Whether a filter on these columns keeps or drops whole groups, by their scenes' own values. */
export function filtersGroups({ by, period }: SceneGroups, columns: readonly string[]): boolean {
  return by.length > 0 && columns.every((name) => by.includes(name) && !(period && name === TIME));
}

export function describeGroups({ by, period }: SceneGroups): string {
  const keys = by.map((name) => (period && name === TIME ? period : name));
  return keys.length > 0 ? ` by ${keys.join(', ')}` : '';
}
