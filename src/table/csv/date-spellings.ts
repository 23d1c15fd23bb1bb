import { calendarDay, clockTime, parseClock, parseDate } from '../dates.js';
import { Clue } from './clues.js';
import type { Units } from './text.js';

export type DateOrder = 'dmy' | 'mdy' | 'ymd';

/** The clue that rules each order out. */
export const ORDER_CLUES: readonly (readonly [DateOrder, number])[] = [
  ['dmy', Clue.NotDmy],
  ['mdy', Clue.NotMdy],
  ['ymd', Clue.NotYmd],
];

function digits(units: Units, at: number, count: number): number {
  let value = 0;
  for (let i = at; i < at + count; i++) {
    const digit = units[i] - 48;
    if (digit < 0 || digit > 9) return NaN;
    value = value * 10 + digit;
  }
  return value;
}

const [SPACE, DASH, POINT, COLON, T, Z] = [...' -.:TZ'].map((sign) => sign.charCodeAt(0));

/** The usual ISO forms in UTC, straight from code units. NaN for anything else. */
export function scanIsoDate(units: Units, at: number, end: number): number {
  if (end - at < 10 || units[at + 4] !== DASH || units[at + 7] !== DASH) return NaN;
  const year = digits(units, at, 4);
  const day = calendarDay(year, digits(units, at + 5, 2), digits(units, at + 8, 2));
  if (end - at === 10) return day;
  const length = end - at - (units[end - 1] === Z ? 1 : 0);
  if (length !== 19 && (length !== 23 || units[at + 19] !== POINT)) return NaN;
  if (units[at + 10] !== T && units[at + 10] !== SPACE) return NaN;
  if (units[at + 13] !== COLON || units[at + 16] !== COLON) return NaN;
  const hour = digits(units, at + 11, 2);
  const time = clockTime(hour, digits(units, at + 14, 2), digits(units, at + 17, 2));
  return day + time + (length === 23 ? digits(units, at + 20, 3) : 0);
}

const MONTHS = `january february march april may june july august september october november
  december`.split(/\s+/);

const CLOCK = String.raw`(?:(?:T|,? +|,? at )(?<clock>\d\d?:.+))?$`;
const WEEKDAY = String.raw`^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6}\.?,? )?`;
const DAY = String.raw`(?<day>\d\d?)(?:st|nd|rd|th)?`;
const MONTH = String.raw`(?<month>[a-z]{3,9})\.?`;
const YEAR = String.raw`(?<year>\d{4}|\d\d)`;

const IN_DIGITS = new RegExp(String.raw`^(\d{1,4})([-/.]) ?(\d\d?)\2 ?(\d{1,4})${CLOCK}`);
const IN_WORDS = [
  String.raw`${WEEKDAY}${DAY}(?:\.? |[-/]| of )?${MONTH}(?:,? |[-/])?${YEAR}${CLOCK}`,
  String.raw`${WEEKDAY}${MONTH}[- /]${DAY}(?:,? |[-/,])${YEAR}${CLOCK}`,
  String.raw`^(?<year>\d{4})[- /]${MONTH}[- /]${DAY}${CLOCK}`,
  String.raw`^(?<year>\d{4})年(?<month>\d\d?)月${DAY}日${CLOCK}`,
].map((pattern) => new RegExp(pattern, 'i'));

/** Two digits stand for 1969 to 2068, as in POSIX. */
function fullYear(text: string): number {
  if (text.length === 4) return +text;
  return text.length === 2 ? +text + (+text < 69 ? 2000 : 1900) : NaN;
}

function timeOfDay(clock: string | undefined): number {
  if (clock === undefined) return 0;
  const match = /^(\d\d?)(:[\d:.,]+)\s?(?:([ap])\.?m\.?)?(.*)$/i.exec(clock);
  if (!match) return NaN;
  const [, written, rest, half, zone] = match;
  if (half && +written > 12) return NaN;
  const hour = half ? (+written % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : +written;
  // JavaScript prints the name of the zone after its offset.
  return parseClock(String(hour).padStart(2, '0') + rest + zone.replace(/(?<=\d) \(.*\)$/, ''));
}

function inWords(text: string): number {
  for (const pattern of IN_WORDS) {
    const parts = pattern.exec(text)?.groups;
    if (!parts) continue;
    const name = parts.month.toLowerCase();
    const month = Number(name) || MONTHS.findIndex((full) => full.startsWith(name)) + 1;
    return calendarDay(fullYear(parts.year), month, +parts.day) + timeOfDay(parts.clock);
  }
  return NaN;
}

const LONGEST_DATE = 100;

/** A date as people write it, or NaN. `order` counts only where the spelling leaves it open. */
export function parseSpeltDate(text: string, order: DateOrder): number {
  if (text.length > LONGEST_DATE) return NaN;
  const iso = parseDate(text);
  if (!Number.isNaN(iso)) return iso;
  const match = IN_DIGITS.exec(text);
  if (!match) return inWords(text);
  const [, a, separator, b, c, clock] = match;
  // 1.2.10 is a version and 1-2-10 a code.
  if (separator !== '/' && a.length + b.length + c.length < 6) return NaN;
  const [year, month, day] =
    a.length > 2 || order === 'ymd' ? [a, b, c] : order === 'dmy' ? [c, b, a] : [c, a, b];
  if (day.length > 2) return NaN;
  return calendarDay(fullYear(year), +month, +day) + timeOfDay(clock);
}

/** The clues of a date, or 0 if the text is none. */
export function dateClues(text: string): number {
  if (!/^\d\d?[-/.] ?\d/.test(text))
    return Number.isNaN(parseSpeltDate(text, 'ymd')) ? 0 : Clue.Date;
  let clues = /^\d+\./.test(text) ? Clue.Date | Clue.Dotted : Clue.Date;
  const readings = new Set<number>();
  for (const [order, ruledOut] of ORDER_CLUES) {
    const time = parseSpeltDate(text, order);
    if (Number.isNaN(time)) clues |= ruledOut;
    else readings.add(time);
  }
  return readings.size === 0 ? 0 : readings.size > 1 ? clues | Clue.NeedsOrder : clues;
}
