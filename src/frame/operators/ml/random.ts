// The steps of shuffles and stratified samples.
import { GeoframesError, listNames } from '../../../engine/errors.js';
import type { Handle } from '../../../engine/handle.js';
import { mapCalls } from '../../../engine/job.js';
import { namesOf, requireField, type Schema } from '../../../table/schema.js';
import type { Table } from '../../../table/table.js';
import { DRAW } from '../../../table/verbs/draw.js';
import type { Strata } from '../../../table/verbs/stratify.js';
import { addDraws, keepLowestDraws } from '../../ml/tasks.js';
import type { Operator } from '../../plan.js';
import { handlesOf } from '../../query.js';
import { holdAll, PART_ROWS, rowsIn } from '../table/held.js';

export const drawOperator: Operator<{ readonly seed: number }> = {
  bind: (args, [{ schema, bounds }]) => ({
    args,
    schema: [...schema, { name: DRAW, type: 'number' }],
    bounds,
  }),

  describe: ({ args }) => `draw a number for each row, seed ${args.seed}`,

  prune: (_, wanted) => ({ inputs: [wanted] }),

  async *run({ args: { seed }, inputs: [input] }, { job }) {
    let start = 0;
    for await (const handle of handlesOf(input, job)) {
      yield addDraws.call({ start, seed }, { input: [handle] });
      start += handle.rows;
    }
  },
};

export function checkKeys(schema: Schema, keys: readonly string[], user: string): void {
  const visible = schema.filter(({ name }) => name !== DRAW);
  for (const key of keys) {
    const { type } = requireField(visible, key, user);
    if (type !== 'geometry' && type !== 'tile') continue;
    const message = `${user}: '${key}' holds ${type} values, which make no groups.`;
    throw new GeoframesError('TYPE_MISMATCH', message);
  }
}

export const stratifyOperator: Operator<Strata> = {
  bind(args, [{ schema, bounds }]) {
    checkKeys(schema, args.keys, 'sample: by');
    return { args, schema, bounds };
  },

  describe: ({ args: { n, fraction, keys } }) =>
    `sample ${n ?? `${fraction} of the`} rows for each ${listNames(keys)}`,

  prune: ({ args }, wanted) => ({ inputs: [[...wanted, ...args.keys, DRAW]] }),

  async run({ args, inputs: [input] }, { job, partitions }) {
    const spec = { ...args, columns: namesOf(input.schema) };
    const calls = await partitions(input);
    let held: Handle<Table>[] = [];
    if (args.n === undefined) held = await holdAll(job, 'sample', calls);
    else {
      let [rows, room] = [0, PART_ROWS];
      const thinned = mapCalls(calls, (call) => keepLowestDraws.after(call, spec));
      for await (const { outputs } of job.stream('sample', thinned)) {
        held.push(...outputs);
        if ((rows += rowsIn(outputs)) < room) continue;
        held = await job.collect('sample: merge', [keepLowestDraws.call(spec, { input: held })]);
        rows = rowsIn(held);
        room = 2 * rows + PART_ROWS;
      }
    }
    return held.length === 0 ? [] : [keepLowestDraws.call(spec, { input: held })];
  },
};
