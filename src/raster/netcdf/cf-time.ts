// Times as the CF conventions store them: a count of units since a date, in one of several calendars.
import { calendarDay, DAY_MS, LARGEST_TIME, parseClock } from '../../table/dates.js';

const UNITS: readonly (readonly [RegExp, number])[] = [
  [/^(nanoseconds?|ns)$/, 1e-6],
  [/^(microseconds?|us)$/, 1e-3],
  [/^(milliseconds?|msecs?|ms)$/, 1],
  [/^(seconds?|secs?|s)$/, 1000],
  [/^(minutes?|mins?)$/, 60_000],
  [/^(hours?|hrs?|h)$/, 3_600_000],
  [/^(days?|d)$/, DAY_MS],
  [/^weeks?$/, 7 * DAY_MS],
];
const MONTHS_IN: ReadonlyMap<string, number> = new Map([
  ['month', 1],
  ['months', 1],
  ['year', 12],
  ['years', 12],
]);

const TIME_UNITS = /^(\w+) +since +(-?\d{1,6})(?:-(\d\d?)(?:-(\d\d?))?)?(?:[t ] *(.*))?z?$/;

const MONTH_DAYS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

/** Calendars of climate models, in which every year has the same months. */
const MODEL_CALENDARS: ReadonlyMap<string, readonly number[]> = new Map([
  ['noleap', MONTH_DAYS],
  ['365_day', MONTH_DAYS],
  ['all_leap', MONTH_DAYS.with(1, 29)],
  ['366_day', MONTH_DAYS.with(1, 29)],
  ['360_day', MONTH_DAYS.map(() => 30)],
]);

const sum = (numbers: readonly number[]): number => numbers.reduce((a, b) => a + b, 0);

/** The start of a day on a calendar's own count of milliseconds. */
type DayStart = (year: number, month: number, day: number) => number;

const julianDay: DayStart = (year, month, day) => {
  const leapDays = Math.floor((month > 2 ? year : year - 1) / 4);
  return (
    (365 * (year - 1) + leapDays + sum(MONTH_DAYS.slice(0, month - 1)) + day - 719_165) * DAY_MS
  );
};

const standardDay: DayStart = (year, month, day) =>
  (year * 10_000 + month * 100 + day < 1582_10_15 ? julianDay : calendarDay)(year, month, day);

const REAL_CALENDARS: ReadonlyMap<string, DayStart> = new Map([
  ['standard', standardDay],
  ['gregorian', standardDay],
  ['proleptic_gregorian', calendarDay],
  ['julian', julianDay],
]);

export function isTimeUnits(units: string | undefined): units is string {
  return units !== undefined && / since /i.test(units);
}

export interface DecodedTimes {
  /** Milliseconds since 1970; NaN where a value is not a time. */
  readonly times: number[];
  /** Whether a day that only a model's calendar has was moved to its month's last. */
  readonly moved: boolean;
}

/** Gives nothing if the units or the calendar make no sense. */
export function decodeTimes(
  values: ArrayLike<number>,
  units: string,
  calendar: string = 'standard',
): DecodedTimes | undefined {
  const [, unit, ...parts] = TIME_UNITS.exec(units.toLowerCase()) ?? [];
  const [year, month, day] = parts.slice(0, 3).map((part) => Number(part ?? 1));
  // CF lets hours, minutes and zones go without a leading zero.
  const clock = parts[3] ? parseClock(parts[3].replace(/(?<![\d.])\d(?!\d)/g, '0$&')) : 0;
  const monthDays = MODEL_CALENDARS.get(calendar.toLowerCase());
  const dayStart: DayStart | undefined = monthDays
    ? (y, m, d) => (y * sum(monthDays) + sum(monthDays.slice(0, m - 1)) + d - 1) * DAY_MS
    : REAL_CALENDARS.get(calendar.toLowerCase());
  const unitMs = UNITS.find(([pattern]) => pattern.test(unit))?.[1];
  const unitMonths = MONTHS_IN.get(unit) ?? NaN;
  if (!dayStart || !((unitMs ?? unitMonths) > 0) || !(month >= 1 && month <= 12)) return undefined;
  const origin = dayStart(year, month, day) + clock;
  if (Number.isNaN(origin)) return undefined;

  const monthStart = (months: number): number => {
    const index = month - 1 + months;
    return dayStart(year + Math.floor(index / 12), (((index % 12) + 12) % 12) + 1, 1);
  };
  const elapsed = (value: number): number => {
    if (unitMs !== undefined) return value * unitMs;
    const whole = Math.floor(value * unitMonths);
    const length = monthStart(whole + 1) - monthStart(whole);
    return monthStart(whole) - monthStart(0) + (value * unitMonths - whole) * length;
  };

  let moved = false;
  function onOurCalendar(time: number): number {
    if (!monthDays) return time;
    const days = Math.floor(time / DAY_MS);
    const modelYear = Math.floor(days / sum(monthDays));
    let [modelMonth, left] = [0, days - modelYear * sum(monthDays)];
    while (left >= monthDays[modelMonth]) left -= monthDays[modelMonth++];
    for (; left > 27 && Number.isNaN(calendarDay(modelYear, modelMonth + 1, left + 1)); left--)
      moved = true;
    return calendarDay(modelYear, modelMonth + 1, left + 1) + time - days * DAY_MS;
  }

  const times = Array.from(values, (value) => {
    const time = Math.round(origin + elapsed(value));
    return Math.abs(time) <= LARGEST_TIME / 2 ? onOurCalendar(time) : NaN;
  });
  return { times, moved };
}
