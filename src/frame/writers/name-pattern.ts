// Names such as 'ndvi-{date}.tif', which give each scene a file of its own.
import { basename, extname } from 'node:path';
import { GeoframesError, listNames } from '../../engine/errors.js';
import { SOURCE, TIME } from '../../raster/scene-set.js';
import { columnKind } from '../../table/column.js';
import type { Schema } from '../../table/schema.js';
import { columnOf, type Table } from '../../table/table.js';

const PLACEHOLDER = /\{([^{}]*)\}/g;

/** Where each part of a time lies in its ISO text. */
const TIME_PARTS: ReadonlyMap<string, readonly [number, number]> = new Map([
  ['date', [0, 10]],
  ['year', [0, 4]],
  ['month', [5, 7]],
  ['day', [8, 10]],
]);

const nameable = (schema: Schema): string[] =>
  schema.filter(({ type }) => type !== 'tile' && type !== 'object').map(({ name }) => name);

/** The columns that a pattern draws on. A column comes before a part of the time of its name. */
export function patternColumns(pattern: string, schema: Schema): string[] {
  const columns = nameable(schema);
  const known = [...columns, ...(columns.includes(TIME) ? TIME_PARTS.keys() : [])];
  return Array.from(pattern.matchAll(PLACEHOLDER), ([, name]) => {
    if (known.includes(name)) return columns.includes(name) ? name : TIME;
    const message = `Cannot write ${pattern}: there is no {${name}}. A name may hold ${listNames(new Set(known))}.`;
    throw new GeoframesError('UNKNOWN_COLUMN', message);
  });
}

function textOf(name: string, catalog: Table, row: number): string | undefined {
  const part = catalog.columns.has(name) ? undefined : TIME_PARTS.get(name);
  const column = columnOf(catalog, part ? TIME : name);
  const value = columnKind(column.type).get(column, row) as Date | string | number | null;
  if (value === null) return undefined;
  if (!(value instanceof Date)) {
    const text = String(value);
    return name === SOURCE ? basename(text.split('?')[0], extname(text.split('?')[0])) : text;
  }
  const iso = value.toISOString();
  if (part) return iso.slice(...part);
  return iso.replace(/T00:00:00\.000Z$|(\.000)?Z$/, '').replaceAll(':', '');
}

/** The name for a row of the catalog. A value stays within its own part of the path. */
export function fillPattern(pattern: string, catalog: Table, row: number, label: string): string {
  return pattern.replace(PLACEHOLDER, (_, name: string) => {
    const text = textOf(name, catalog, row);
    if (text) return text.replace(/[/\\:*?"<>|\p{Cc}]|^\.+$/gu, '_');
    const mend =
      name === TIME || TIME_PARTS.has(name) ? ' Give it one with the option `time`.' : '';
    const message = `Cannot write ${pattern}: ${label} has no ${name}.${mend}`;
    throw new GeoframesError('INVALID_ARGUMENT', message);
  });
}
