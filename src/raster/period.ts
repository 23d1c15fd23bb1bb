export const PERIODS = ['day', 'week', 'month', 'year'] as const;

/** A calendar period in UTC. Weeks start on Monday. */
export type Period = (typeof PERIODS)[number];

const DAY = 86_400_000;

/** The start of the period that holds an instant, both in milliseconds. NaN stays NaN. */
export function periodStart(time: number, period: Period): number {
  const day = new Date(Math.floor(time / DAY) * DAY);
  if (period === 'week') return day.getTime() - ((day.getUTCDay() + 6) % 7) * DAY;
  if (period === 'month') return day.setUTCDate(1);
  return period === 'year' ? day.setUTCMonth(0, 1) : day.getTime();
}
