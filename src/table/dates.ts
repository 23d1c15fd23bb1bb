export const DAY_MS = 86_400_000;
/** The furthest from 1970 that a `Date` can be. */
export const LARGEST_TIME = 8.64e15;

const DAYS_BEFORE_MONTH = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365];

/** The start of a day in UTC, or NaN if the calendar has no such day. `month` counts from 1. */
export function calendarDay(year: number, month: number, day: number): number {
  const leap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 1 : 0;
  const first = DAYS_BEFORE_MONTH[month - 1] + (month > 2 ? leap : 0);
  const next = DAYS_BEFORE_MONTH[month] + (month > 1 ? leap : 0);
  if (!(day >= 1 && first + day <= next && Number.isInteger(day) && Number.isInteger(year))) {
    return NaN;
  }
  const past = year - 1;
  const leapDays = Math.floor(past / 4) - Math.floor(past / 100) + Math.floor(past / 400);
  return (365 * past + leapDays - 719_162 + first + day - 1) * DAY_MS;
}

/** Milliseconds since midnight, or NaN. 24:00 and a leap second run on into what follows. */
export function clockTime(hour: number, minute: number, second: number): number {
  const valid = hour < 24 ? minute < 60 && second <= 60 : hour === 24 && minute + second === 0;
  return valid ? ((hour * 60 + minute) * 60 + second) * 1000 : NaN;
}

const EXTENDED_DAY = /^(\d{4}|[+-]\d{6})-(\d\d)-(\d\d)(?:[T ](.+)|Z)?$/i;
const BASIC_DAY = /^(\d{4})(\d\d)(\d\d)T(.+)$/;
const CLOCK =
  /^(\d\d)(?::?(\d\d)(?::?(\d\d)(?:[.,](\d+))?)?)? ?(?:Z|UTC|GMT)?(?:([+-])(\d\d)(?::?(\d\d))?)?$/i;

/** An ISO time of day with its zone, as milliseconds since midnight UTC, or NaN. */
export function parseClock(text: string): number {
  const match = CLOCK.exec(text);
  if (!match) return NaN;
  const [, hour, minute = 0, second = 0, fraction = '', sign, zoneHour = 0, zoneMinute = 0] = match;
  const milliseconds = +fraction.slice(0, 3).padEnd(3, '0');
  const zone = clockTime(+zoneHour, +zoneMinute, 0);
  return clockTime(+hour, +minute, +second) + milliseconds + (sign === '-' ? zone : -zone);
}

/**
 * An ISO 8601 date, with or without a time, as milliseconds since 1970; NaN if it is not one. A time
 * with no zone is UTC. `Date.parse` would take local time, 30 February and 'Zone 1'.
 */
export function parseDate(text: string): number {
  const match = EXTENDED_DAY.exec(text) ?? BASIC_DAY.exec(text);
  if (!match) return NaN;
  const [, year, month, day, clock] = match;
  const time = calendarDay(+year, +month, +day) + (clock ? parseClock(clock) : 0);
  return Math.abs(time) <= LARGEST_TIME ? time : NaN;
}

/** ISO text in UTC, without the milliseconds if they are zero. */
export function formatDate(time: number): string {
  return new Date(time).toISOString().replace('.000Z', 'Z');
}
