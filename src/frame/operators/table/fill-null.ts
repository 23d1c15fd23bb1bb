import { GeoframesError, listNames } from '../../../engine/errors.js';
import { mapCalls } from '../../../engine/job.js';
import type { TimeField } from '../../../raster/scene-set.js';
import { columnKind } from '../../../table/column.js';
import { columnFromValues } from '../../../table/from-rows.js';
import { findField, requireField, withField, type Field } from '../../../table/schema.js';
import { fillMissing } from '../../../table/verbs/tasks.js';
import type { Operator } from '../../plan.js';

export interface FillArgs {
  readonly values: ReadonlyMap<string, unknown>;
}

function fitted(given: unknown, { name, type }: Field): unknown {
  const { field, column } = columnFromValues(name, [given], 'fillNull');
  const value = columnKind(field.type).get(column, 0);
  if (value !== null && (field.type === type || type === 'object')) return value;
  if (type === 'bigint' && field.integer) return BigInt(value as number);
  const message =
    type === 'tile'
      ? `fillNull: '${name}' is a band. Use withBand with coalesce.`
      : `fillNull: '${name}' holds ${type} values, and cannot be filled with ${value === null ? 'a missing' : `this ${field.type}`} value.`;
  throw new GeoframesError('TYPE_MISMATCH', message);
}

export const operator: Operator<FillArgs> = {
  bind(args, [input]) {
    let { schema } = input;
    const values = new Map<string, unknown>();
    for (const [name, given] of args.values) {
      const field = requireField(schema, name, 'fillNull');
      values.set(name, fitted(given, field));
      if (
        field.untyped ||
        (field.integer && !Number.isSafeInteger(given)) ||
        (field as TimeField).unset
      ) {
        schema = withField(schema, { name, type: field.type });
      }
    }
    return { args: { values }, schema, bounds: input.bounds };
  },

  describe: ({ args }) => `fillNull ${listNames(args.values.keys())}`,

  prune: (_, wanted) => ({ inputs: [wanted] }),

  filterInput: ({ args }, columns) =>
    columns.some((name) => args.values.has(name)) ? undefined : 0,

  async run({ args, schema, inputs }, execution) {
    const values = new Map([...args.values].filter(([name]) => findField(schema, name)));
    const calls = await execution.partitions(inputs[0]);
    return mapCalls(calls, (call) => fillMissing.after(call, { values }));
  },
};
