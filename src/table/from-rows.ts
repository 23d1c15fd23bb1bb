import { types } from 'node:util';
import { invalidArgument } from '../engine/arguments.js';
import { GeoframesError, messageOf } from '../engine/errors.js';
import { textColumn, type Column } from './column.js';
import type { Field, Schema } from './schema.js';
import { makeTable, type Table } from './table.js';

export interface TypedTable {
  readonly schema: Schema;
  readonly table: Table;
}

/** Levels of arrays and objects inside one value. */
export const MAX_NESTING = 100;

const INTEGER = 1;
const FRACTION = 2;
const TEXT = 4;
const BOOLEAN = 8;
const DATE = 16;
const BIGINT = 32;
const NESTED = 64;
const NOT_DATA = 128;

/** 0 for a missing value. */
function kindOf(value: unknown): number {
  if (typeof value === 'number') {
    return Number.isSafeInteger(value) ? INTEGER : Number.isNaN(value) ? 0 : FRACTION;
  }
  if (typeof value === 'string') return TEXT;
  if (value === null || value === undefined) return 0;
  if (typeof value === 'boolean') return BOOLEAN;
  if (typeof value === 'bigint') return BIGINT;
  if (typeof value !== 'object') return NOT_DATA;
  // Notebooks run cells in another realm, where `instanceof Date` is false.
  if (types.isDate(value)) return Number.isNaN(value.getTime()) ? 0 : DATE;
  return NESTED;
}

function snapshot(value: unknown, depth: number = 0): unknown {
  if (typeof value === 'function' || typeof value === 'symbol') {
    throw new Error(`a ${typeof value} is not data`);
  }
  if (typeof value !== 'object' || value === null) return value;
  if (depth >= MAX_NESTING) {
    throw new Error(`it holds itself, or is nested more than ${MAX_NESTING} levels deep`);
  }
  if (Array.isArray(value)) return Array.from(value, (item) => snapshot(item, depth + 1));
  if (Object.prototype.toString.call(value) !== '[object Object]') return structuredClone(value);
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [key, snapshot(item, depth + 1)]),
  );
}

function numbersOf(values: readonly unknown[]): Float64Array {
  const numbers = new Float64Array(values.length);
  for (let row = 0; row < values.length; row++) numbers[row] = Number(values[row] ?? NaN);
  return numbers;
}

function textOf(value: unknown): string | null {
  if (typeof value === 'string') return value;
  if (kindOf(value) === 0) return null;
  return types.isDate(value) ? value.toISOString() : String(value);
}

/**
 * A column of the one type that holds all the values. Whole numbers beside bigints are bigints,
 * any other mix of single values is text, and a column with an array or object keeps each value.
 */
export function columnFromValues(
  name: string,
  values: readonly unknown[],
  origin: string,
): { field: Field; column: Column } {
  let kinds = 0;
  for (let row = 0; row < values.length; row++) kinds |= kindOf(values[row]);
  const only = (allowed: number): boolean => (kinds & ~allowed) === 0;
  const boxed = (convert: (value: unknown) => unknown): unknown[] =>
    Array.from(values, (value, row) => {
      try {
        return kindOf(value) === 0 ? null : convert(value);
      } catch (thrown) {
        const place = `${origin}, row ${row}, column '${name}'`;
        throw new GeoframesError('INVALID_ARGUMENT', `${place}: ${messageOf(thrown)}.`);
      }
    });

  let column: Column;
  if (only(INTEGER | FRACTION)) column = { type: 'number', values: numbersOf(values) };
  else if (only(BOOLEAN)) column = { type: 'boolean', values: numbersOf(values) };
  else if (only(DATE)) column = { type: 'date', values: numbersOf(values) };
  else if (only(BIGINT | INTEGER)) {
    column = { type: 'bigint', items: boxed((value) => BigInt(value as number)) };
  } else if (kinds & (NESTED | NOT_DATA)) column = { type: 'object', items: boxed(snapshot) };
  else column = textColumn(Array.from(values, textOf));
  const { type } = column;
  return { field: kinds === INTEGER ? { name, type, integer: true } : { name, type }, column };
}

/** The values under each key, in order of first appearance. An absent key leaves a hole. */
export function valuesByKey(rows: readonly object[], origin: string): Map<string, unknown[]> {
  if (!Array.isArray(rows)) throw invalidArgument(`The rows of ${origin}`, 'an array', rows);
  const columns = new Map<string, unknown[]>();
  for (let index = 0; index < rows.length; index++) {
    const row: unknown = rows[index];
    if (typeof row !== 'object' || row === null || Array.isArray(row)) {
      throw invalidArgument(`Row ${index} of ${origin}`, 'an object', row);
    }
    for (const key of Object.keys(row)) {
      let values = columns.get(key);
      if (!values) columns.set(key, (values = new Array<unknown>(rows.length)));
      values[index] = (row as Record<string, unknown>)[key];
    }
  }
  return columns;
}

export function tableFromValues(
  rowCount: number,
  values: Iterable<readonly [string, readonly unknown[]]>,
  origin: string,
): TypedTable {
  const built = Array.from(values, ([name, items]) => columnFromValues(name, items, origin));
  return {
    schema: built.map(({ field, column }) =>
      column.type === 'number' && column.values.every(Number.isNaN)
        ? { ...field, untyped: true }
        : field,
    ),
    table: makeTable(
      rowCount,
      built.map(({ field, column }) => [field.name, column]),
    ),
  };
}

/** A snapshot of the rows. `origin` names the caller in errors. */
export function tableFromRows(rows: readonly object[], origin: string): TypedTable {
  const values = valuesByKey(rows, origin);
  return tableFromValues(rows.length, values, origin);
}
