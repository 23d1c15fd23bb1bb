import { invalidArgument } from '../../engine/arguments.js';
import { GeoframesError } from '../../engine/errors.js';
import type { ColumnType } from '../column.js';
import { requireField, type Field, type Schema } from '../schema.js';
import type { Partials } from '../stats/accumulator.js';
import { parseStatistic, resultType, type Statistic } from '../stats/statistic.js';
import type { Table } from '../table.js';

/** One output column: a statistic of an input column or band. */
export interface Aggregate {
  readonly name: string;
  readonly input: string;
  readonly statistic: Statistic;
}

/** The aggregates that share an input, and so an accumulator. */
export interface Measure {
  readonly input: string;
  readonly names: readonly string[];
  readonly statistics: readonly Statistic[];
}

export interface Aggregation {
  readonly keys: readonly string[];
  readonly aggregates: readonly Aggregate[];
}

/** What the first stage makes of a chunk: a row of state for each key. Keys may repeat. */
export interface GroupedPartials {
  readonly keys: Table;
  /** For each of `accumulatedMeasures`. Text is accumulated as its rank among `labels`. */
  readonly states: readonly (Partials & { readonly labels?: readonly (string | bigint)[] })[];
  /** A column for each `first` and `last`, under its output name. */
  readonly ends: Table;
}

/** Checks `{ out: [column, stat] }` as users write it. */
export function parseAggregates(specs: unknown, user: string): Aggregate[] {
  const isRecord = typeof specs === 'object' && specs !== null && !Array.isArray(specs);
  if (!isRecord) throw invalidArgument(user, "an object such as { total: ['x', 'sum'] }", specs);
  return Object.entries(specs).map(([name, spec]: [string, unknown]) => {
    if (!Array.isArray(spec) || spec.length !== 2 || typeof spec[0] !== 'string') {
      throw invalidArgument(`${user}: '${name}'`, 'a pair of a name and a statistic', spec);
    }
    return { name, input: spec[0], statistic: parseStatistic(spec[1], user) };
  });
}

export function measuresOf(aggregates: readonly Aggregate[]): Measure[] {
  return [...new Set(aggregates.map(({ input }) => input))].map((input) => {
    const own = aggregates.filter((aggregate) => aggregate.input === input);
    return { input, names: own.map((a) => a.name), statistics: own.map((a) => a.statistic) };
  });
}

/** `first` and `last` pick a row, which works for any type, so they need no accumulator. */
export function picksRow({ statistic }: Aggregate): boolean {
  return statistic.kind === 'first' || statistic.kind === 'last';
}

export function accumulatedMeasures({ aggregates }: Aggregation): Measure[] {
  return measuresOf(aggregates.filter((aggregate) => !picksRow(aggregate)));
}

/** Whether the statistic is one of the values, and so has their type. */
export function keepsType({ kind }: Statistic): boolean {
  return /^(min|max|mode|minority|first|last)$/.test(kind);
}

const FOR_ANY_TYPE = 'count|missing|first|last';
const FOR_ORDERED = `${FOR_ANY_TYPE}|min|max|mode|minority|variety|histogram|fractions`;
const ALLOWED: Record<ColumnType, string> = {
  number: '.*',
  boolean: '.*',
  date: `${FOR_ORDERED}|mean|quantile`,
  string: FOR_ORDERED,
  bigint: FOR_ORDERED,
  object: FOR_ANY_TYPE,
  geometry: FOR_ANY_TYPE,
  tile: 'first|last',
};

export function aggregateField(aggregate: Aggregate, schema: Schema, user: string): Field {
  const { name, input, statistic } = aggregate;
  const field = requireField(schema, input, user);
  if (!new RegExp(`^(${ALLOWED[field.type]})$`).test(statistic.kind)) {
    throw new GeoframesError(
      'TYPE_MISMATCH',
      `${user}: '${name}' asks for the ${statistic.kind} of '${input}', which holds ` +
        `${field.type} values. Those have: ${ALLOWED[field.type].replaceAll('|', ', ')}.`,
    );
  }
  const isAverageDate = field.type === 'date' && /^(mean|quantile)$/.test(statistic.kind);
  if (keepsType(statistic) || isAverageDate) return { ...field, name };
  return { name, type: resultType(statistic) };
}
