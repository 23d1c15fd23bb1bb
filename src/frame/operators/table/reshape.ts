// The columns of these verbs depend on the data, so binding runs their input and keeps the rows.
import { GeoframesError } from '../../../engine/errors.js';
import type { Handle } from '../../../engine/handle.js';
import type { Job } from '../../../engine/job.js';
import { columnFromValues } from '../../../table/from-rows.js';
import { findField, namesOf, requireField, withField } from '../../../table/schema.js';
import type { Table } from '../../../table/table.js';
import type { PivotSpec, Spread } from '../../../table/verbs/pivot.js';
import * as tasks from '../../../table/verbs/tasks.js';
import { optimize } from '../../optimizer.js';
import type { Bound, Operator } from '../../plan.js';
import { executionOf } from '../../query.js';
import { holdAll } from './held.js';

async function runNow(input: Bound, job: Job, stage: string): Promise<Handle<Table>[]> {
  return holdAll(job, stage, await executionOf(job).partitions(await optimize(input)));
}

export interface BoundExplode {
  readonly name: string;
  readonly examples: readonly unknown[];
  readonly held: readonly Handle<Table>[];
}

export const explodeOperator: Operator<{ readonly name: string }, BoundExplode> = {
  async bind({ name }, [input], job) {
    const { type } = requireField(input.schema, name, 'explode');
    if (type !== 'object') {
      const mend = type === 'geometry' ? ' For its parts, call explode() without a name.' : '';
      const message = `explode: '${name}' holds ${type} values, not arrays.${mend}`;
      throw new GeoframesError('TYPE_MISMATCH', message);
    }
    const held = await runNow(input, job, 'explode');
    const surveys = held.map((handle) => tasks.surveyItems.call({ name }, { input: [handle] }));
    const examples = (await job.runAll('explode', surveys)).flatMap(({ summary }) => summary);
    const { field } = columnFromValues(name, examples, 'explode');
    const schema = withField(input.schema, field);
    return { args: { name, examples, held }, schema, bounds: input.bounds };
  },

  describe: ({ args }) => `explode ${args.name}`,

  prune: ({ inputs }) => ({ inputs: [namesOf(inputs[0].schema)] }),

  run: ({ args: { held, ...spec }, schema }) =>
    held.map((handle) =>
      tasks.explodeItems.call({ ...spec, columns: namesOf(schema) }, { input: [handle] }),
    ),
};

export interface PivotArgs extends PivotSpec {
  /** For each column of values: where the input has it, and what its new names begin with. */
  readonly values: readonly { readonly source: string; readonly prefix: string }[];
}

export interface BoundPivot extends PivotSpec {
  readonly spread: readonly Spread[];
  readonly held: readonly Handle<Table>[];
}

export const pivotOperator: Operator<PivotArgs, BoundPivot> = {
  async bind({ values, ...spec }, [input], job) {
    const held = await runNow(input, job, 'pivot');
    const finding = held.length > 0 ? [tasks.findLabels.call(spec, { input: held })] : [];
    const labels = (await job.runAll('pivot', finding)).flatMap(({ summary }) => summary);
    const spread = values.flatMap(({ source, prefix }) =>
      labels.map((text, label) => ({ name: prefix + text, source, label })),
    );
    const schema = [
      ...spec.index.map((name) => findField(input.schema, name)!),
      ...spread.map(({ name, source }) => ({ ...findField(input.schema, source)!, name })),
    ];
    const seen = new Set<string>();
    const twice = schema.find(({ name }) => seen.size === seen.add(name).size);
    if (twice) {
      const message = `pivot: two columns would be called '${twice.name}'. Rename the index column, or change that value of '${spec.columns}'.`;
      throw new GeoframesError('NAME_CLASH', message);
    }
    return { args: { ...spec, spread, held }, schema };
  },

  describe: ({ args }) => `pivot ${args.columns} into ${args.spread.length} columns`,

  prune: ({ args, inputs }, wanted) => ({
    args: { ...args, spread: args.spread.filter(({ name }) => wanted.has(name)) },
    inputs: [namesOf(inputs[0].schema)],
  }),

  run: ({ args: { held, ...spec } }) =>
    held.length > 0 ? [tasks.spreadValues.call(spec, { input: held })] : [],
};
