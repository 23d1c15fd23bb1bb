// Every date function works in UTC.
import { calendarDay, DAY_MS, LARGEST_TIME } from '../dates.js';
import { numeric, type ExpressionFunction } from './function.js';

const scratch = new Date(0);

function dateAt(time: number): Date {
  scratch.setTime(time);
  return scratch;
}

/** What a `Date` would hold: whole milliseconds, within its range. */
const clip = (time: number): number => (Math.abs(time) <= LARGEST_TIME ? Math.round(time) : NaN);

const year = (time: number): number => dateAt(time).getUTCFullYear();
const month = (time: number): number => dateAt(time).getUTCMonth() + 1;
const dayOfWeek = (time: number): number => dateAt(time).getUTCDay() || 7;
const startOfDay = (time: number): number => Math.floor(time / DAY_MS) * DAY_MS;
const startOfYear = (time: number): number => calendarDay(year(time), 1, 1);
const startOfWeek = (time: number): number => startOfDay(time) - (dayOfWeek(time) - 1) * DAY_MS;
const dayOfYear = (time: number): number => (startOfDay(time) - startOfYear(time)) / DAY_MS + 1;

const PARTS: Readonly<Record<string, (time: number) => number>> = {
  year,
  quarter: (time) => Math.ceil(month(time) / 3),
  month,
  // An ISO week belongs to the year of its Thursday.
  week: (time) => Math.ceil(dayOfYear(startOfWeek(time) + 3 * DAY_MS) / 7),
  day: (time) => dateAt(time).getUTCDate(),
  dayOfWeek,
  dayOfYear,
  hour: (time) => dateAt(time).getUTCHours(),
  minute: (time) => dateAt(time).getUTCMinutes(),
  second: (time) => dateAt(time).getUTCSeconds(),
  epochSeconds: (time) => time / 1000,
};

const STARTS: Readonly<Record<string, (time: number) => number>> = {
  startOfDay,
  startOfWeek,
  startOfMonth: (time) => calendarDay(year(time), month(time), 1),
  startOfYear,
};

export const DATE_FUNCTIONS: readonly ExpressionFunction[] = [
  ...Object.entries(PARTS).map(([name, part]) => numeric(name, ['date'], 'number', part)),
  ...Object.entries(STARTS).map(([name, start]) =>
    numeric(name, ['date'], 'date', (time) => clip(start(time))),
  ),
  numeric('date', ['number', 'number', 'number'], 'date', (y, m, d) => clip(calendarDay(y, m, d))),
  numeric('fromEpochSeconds', ['number'], 'date', (seconds) => clip(seconds * 1000)),
  numeric('addDays', ['date', 'number'], 'date', (time, days) => clip(time + days * DAY_MS)),
  numeric('addSeconds', ['date', 'number'], 'date', (time, seconds) => clip(time + seconds * 1000)),
  numeric('daysBetween', ['date', 'date'], 'number', (from, to) => (to - from) / DAY_MS),
  numeric('secondsBetween', ['date', 'date'], 'number', (from, to) => (to - from) / 1000),
];
