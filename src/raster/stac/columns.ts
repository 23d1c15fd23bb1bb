// The properties of items, as columns.
import type { Warn } from '../../engine/errors.js';
import { missingColumn, textColumn, type Column, type ColumnType } from '../../table/column.js';
import { parseDate } from '../../table/dates.js';
import { columnFromValues } from '../../table/from-rows.js';
import { unclashedName, type Field } from '../../table/schema.js';
import type { Item } from './items.js';

export interface PropertyField extends Field {
  readonly property: string;
}

const DATE_PROPERTY = /^((start_|end_)?datetime|created|updated|(un)?published|expires)$/;

const valuesOf = (items: readonly Item[], property: string): unknown[] =>
  items.map(({ properties }) =>
    Object.hasOwn(properties, property) ? (properties[property] ?? null) : null,
  );

function typeOf(property: string, values: readonly unknown[]): ColumnType {
  const isDate = (value: unknown): boolean =>
    value === null || (typeof value === 'string' && !Number.isNaN(parseDate(value)));
  if (DATE_PROPERTY.test(property) && values.every(isDate)) return 'date';
  return columnFromValues(property, values, 'fromStac').field.type;
}

/** `expected` are columns to have even if no item has them; `taken`, the names of all others. */
export function propertyFields(
  items: readonly Item[],
  expected: ReadonlyMap<string, ColumnType>,
  taken: readonly string[],
): PropertyField[] {
  const found = new Set(items.flatMap(({ properties }) => Object.keys(properties)));
  // Early versions of STAC kept the collection among the properties.
  found.delete('collection');
  const used = new Set([...taken, ...found]);
  const fields = [...found].map((property) => ({
    property,
    name: taken.includes(property) ? unclashedName(property, used, 2) : property,
    type: typeOf(property, valuesOf(items, property)),
  }));
  const others = [...expected].filter(([name]) => !used.has(name));
  return [...fields, ...others.map(([name, type]) => ({ property: name, name, type }))];
}

/** A value as a column of that type stores it, or `undefined` if it cannot. */
function stored(value: unknown, type: ColumnType): unknown {
  if (type === 'object') return value;
  if (type === 'string') return typeof value === 'string' ? value : JSON.stringify(value);
  if (type !== 'date') return typeof value === type ? Number(value) : undefined;
  const time = typeof value === 'string' ? parseDate(value) : NaN;
  return Number.isNaN(time) ? undefined : time;
}

export function propertyColumn(
  items: readonly Item[],
  { property, type }: PropertyField,
  warn: Warn,
): Column {
  const values = valuesOf(items, property).map((value) =>
    value === null ? null : stored(value, type),
  );
  if (values.includes(undefined)) {
    warn(
      'DROPPED_DATA',
      `fromStac: '${property}' is a ${type} in the first items but not in all. Where it is not, it is missing.`,
    );
  }
  if (type === 'string') return textColumn(values as (string | null)[]);
  if (type === 'object') return { type, items: values };
  return {
    ...missingColumn(type, 0),
    values: Float64Array.from(values, (value) => Number(value ?? NaN)),
  } as Column;
}
