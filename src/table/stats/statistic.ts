import { GeoframesError, listNames } from '../../engine/errors.js';

const NAMED = [
  'count',
  'missing',
  'sum',
  'mean',
  'min',
  'max',
  'variance',
  'std',
  'mode',
  'minority',
  'variety',
  'histogram',
  'fractions',
  'first',
  'last',
] as const;

/** The name of a statistic. A percentile is `p` and a number from 0 to 100: `p90`, `p2.5`. */
export type Stat = (typeof NAMED)[number] | 'median' | `p${number}`;

export type Statistic =
  | { readonly kind: (typeof NAMED)[number] }
  | { readonly kind: 'quantile'; readonly share: number }
  /** The share of the count that these values have. */
  | { readonly kind: 'class'; readonly values: readonly number[] }
  /** The mean, but missing where no value was marked as first. */
  | { readonly kind: 'anchoredMean' };

export function parseStatistic(name: unknown, user: string): Statistic {
  const kind = NAMED.find((known) => known === name);
  if (kind) return { kind };
  if (name === 'median') return { kind: 'quantile', share: 0.5 };
  const percent = typeof name === 'string' && /^p\d+(\.\d+)?$/.test(name) ? +name.slice(1) : NaN;
  if (percent <= 100) return { kind: 'quantile', share: percent / 100 };
  throw new GeoframesError(
    'INVALID_ARGUMENT',
    `${user}: '${String(name)}' is not a statistic. The statistics are ` +
      `${listNames([...NAMED, 'median'])}, and percentiles from 'p0' to 'p100'.`,
  );
}

/** The costly state that a list of statistics calls for. Counts, sum and extremes come free. */
export interface Needs {
  readonly variance: boolean;
  /** The first and the last value. */
  readonly ends: boolean;
  /** Every value, or every distinct value with its weight. */
  readonly tally: boolean;
}

export function needsTally({ kind }: Statistic): boolean {
  return /^(quantile|class|mode|minority|variety|histogram|fractions)$/.test(kind);
}

export function needsOf(statistics: readonly Statistic[]): Needs {
  const has = (...kinds: Statistic['kind'][]): boolean =>
    statistics.some(({ kind }) => kinds.includes(kind));
  return {
    variance: has('variance', 'std'),
    ends: has('first', 'last', 'anchoredMean'),
    tally: statistics.some(needsTally),
  };
}

export function resultType({ kind }: Statistic): 'number' | 'object' {
  return kind === 'histogram' || kind === 'fractions' ? 'object' : 'number';
}
