// The option `matchTime`: each feature has a span of time, and meets only the scenes inside it.
import { GeoframesError } from '../../engine/errors.js';
import type { NumericColumn, TextColumn } from '../../table/column.js';
import { parseDate } from '../../table/dates.js';
import { columnOf, type Table } from '../../table/table.js';

/** The scenes between two columns' times, or those within `tolerance` milliseconds of one's. */
export type TimeMatch =
  | { readonly kind: 'range'; readonly from: string; readonly to: string }
  | { readonly kind: 'nearest'; readonly column: string; readonly tolerance: number };

/** Both ends are included. A span with an end of NaN holds nothing. */
export interface TimeSpans {
  readonly from: Float64Array;
  readonly to: Float64Array;
}

export function timeColumnsOf(match: TimeMatch | undefined): string[] {
  if (!match) return [];
  return match.kind === 'range' ? [match.from, match.to] : [match.column];
}

/** A column of dates, or of ISO text as GeoJSON has, in milliseconds. */
export function instantsOf(table: Table, name: string): Float64Array {
  const column = columnOf<NumericColumn | TextColumn>(table, name);
  if (column.type !== 'string') return column.values;
  const { codes, dictionary } = column;
  const parsed = dictionary.map((text) => parseDate(text.trim()));
  return Float64Array.from(codes, (code) => {
    if (code < 0 || dictionary[code].trim() === '') return NaN;
    if (!Number.isNaN(parsed[code])) return parsed[code];
    throw new GeoframesError(
      'TYPE_MISMATCH',
      `matchTime: the column '${name}' holds '${dictionary[code]}', which is not a date. ` +
        'Write dates as 2024-06-30 or 2024-06-30T10:15:00Z.',
    );
  });
}

export function timeSpansOf(table: Table, match: TimeMatch): TimeSpans {
  if (match.kind === 'range') {
    return { from: instantsOf(table, match.from), to: instantsOf(table, match.to) };
  }
  const instants = instantsOf(table, match.column);
  return {
    from: instants.map((instant) => instant - match.tolerance),
    to: instants.map((instant) => instant + match.tolerance),
  };
}
