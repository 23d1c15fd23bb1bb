// Chooses the clock from the surveys of the tracks, or says why there is none.
import { concatArrays } from '../../engine/arrays.js';
import { GeoframesError } from '../../engine/errors.js';
import type { BoundQuery } from '../model.js';
import { sameTime, showTime, stepClockOf, timeScale, type Clock } from './clock.js';
import { mostPositions, type TimeSurvey } from './survey.js';

/** The share of a tick by which a time, rounded when it was written, may miss the clock. */
const TICK_TOLERANCE = 1e-6;
/** Beyond this many steps from zero, a double cannot tell where in a step a time falls. */
const MOST_STEPS = 2 ** 46;

function showSpan(query: BoundQuery, span: number): string {
  return `${Number((span / timeScale(query)).toPrecision(6))}${query.timeType === 'date' ? ' s' : ''}`;
}

function suggestedStep(query: BoundQuery, surveys: readonly TimeSurvey[], tick: number): number {
  const gaps = concatArrays(surveys.map((survey) => survey.usualGaps))
    .filter((gap) => gap > 0)
    .sort();
  return Number(((gaps.at(gaps.length >> 1) ?? tick) / timeScale(query)).toPrecision(2));
}

function needsStep(
  query: BoundQuery,
  surveys: readonly TimeSurvey[],
  tick: number,
  cause: string,
): GeoframesError {
  return new GeoframesError(
    'AMBIGUOUS_INPUT',
    `${query.verb}: the times in '${query.time}' are not on one clock. The smallest gap between ` +
      `them is ${showSpan(query, tick)}, but ${cause}. Give \`step\` to interpolate the tracks to ` +
      `a shared clock, such as step: ${suggestedStep(query, surveys, tick)}` +
      `${query.timeType === 'date' ? ' (seconds)' : ''}.`,
  );
}

function findClock(query: BoundQuery, surveys: readonly TimeSurvey[]): Clock {
  const all = concatArrays(surveys.map((survey) => survey.distinctTimes)).toSorted();
  const times = all.filter((time, i) => i === 0 || !sameTime(all[i - 1], time));
  let tick = Infinity;
  for (let i = 1; i < times.length; i++) tick = Math.min(tick, times[i] - times[i - 1]);
  const rounding = times.every(Number.isInteger)
    ? 0
    : Math.max(-times[0], times[times.length - 1]) * 2 ** -51;
  const instants = new Float64Array(times.length);
  for (let i = 1; i < times.length; i++) {
    const gap = times[i] - times[i - 1];
    const ticks = Math.round(gap / tick);
    if (Math.abs(gap - ticks * tick) > TICK_TOLERANCE * tick + (ticks + 1) * rounding) {
      throw needsStep(
        query,
        surveys,
        tick,
        `${showTime(query, times[i])} falls between two such ticks`,
      );
    }
    // One empty instant breaks a flock as well as many do.
    instants[i] = instants[i - 1] + Math.min(ticks, 2);
  }
  const longestGaps = concatArrays(surveys.map((survey) => survey.longestGaps));
  const skipping = longestGaps.filter((gap) => gap > 1.5 * tick).length;
  if (2 * skipping > longestGaps.length) {
    throw needsStep(
      query,
      surveys,
      tick,
      `${skipping} of ${longestGaps.length} objects skip such ticks`,
    );
  }
  return { times, instants };
}

export function setClock(query: BoundQuery, surveys: readonly TimeSurvey[]): Clock {
  const clock = stepClockOf(query);
  if (!clock) return findClock(query, surveys);
  const tooFine = (cause: string): GeoframesError =>
    new GeoframesError(
      'LIMIT_EXCEEDED',
      `${query.verb}: a step of ${showSpan(query, clock.step)} ${cause}.`,
    );
  for (const { positionCount, fixCount, largestTime } of surveys) {
    if (largestTime / clock.step > MOST_STEPS) {
      throw tooFine(
        `is too fine for times as large as ${showTime(query, largestTime)}. Use a longer \`step\``,
      );
    }
    if (positionCount >= 2 ** 29)
      throw tooFine(
        `makes too many positions of ${fixCount} fixes. Use a longer \`step\` or a shorter \`maxGap\``,
      );
  }
  const fixCount = surveys.reduce((total, survey) => total + survey.fixCount, 0);
  const positionCount = surveys.reduce((total, survey) => total + survey.positionCount, 0);
  if (positionCount > mostPositions(query, fixCount)) {
    throw tooFine(
      `makes ${Math.round(positionCount)} positions of ${fixCount} fixes. Use a longer \`step\` ` +
        'or a shorter `maxGap`, or raise `maxEntries`',
    );
  }
  return clock;
}
