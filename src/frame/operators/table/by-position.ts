// Verbs that depend on where a row stands. Filters do not cross them.
import { range } from '../../../engine/arrays.js';
import { GeoframesError } from '../../../engine/errors.js';
import type { Handle } from '../../../engine/handle.js';
import type { Job } from '../../../engine/job.js';
import { replay, type TaskCall } from '../../../engine/task.js';
import { findField } from '../../../table/schema.js';
import type { Table } from '../../../table/table.js';
import { choosePositions } from '../../../table/verbs/sample.js';
import { numberRows, pickRows } from '../../../table/verbs/tasks.js';
import type { Operator, Partitions } from '../../plan.js';
import { handlesOf } from '../../query.js';
import { holdAll, PART_ROWS, rowsIn } from './held.js';
import { sortNode } from './nodes.js';

/** The first call runs alone, since it often has all the rows that are wanted. */
async function* cautiously(calls: Partitions, job: Job): AsyncGenerator<Handle<Table>, void> {
  const rest = (async function* (): AsyncGenerator<TaskCall<Table>, void> {
    yield* calls;
  })();
  const first = await rest.next();
  if (first.done) return;
  yield* await job.collect('limit', [first.value]);
  for await (const { outputs } of job.stream('limit', rest)) yield* outputs;
}

export const limitOperator: Operator<{ readonly count: number }> = {
  bind: (args, [{ schema, bounds }]) => ({ args, schema, bounds }),

  describe: ({ args }) => `limit ${args.count}`,

  prune: (_, wanted) => ({ inputs: [wanted] }),

  async *run({ args: { count }, inputs: [input] }, { job, partitions }) {
    if (count === 0) return;
    const isTop = sortNode.isBound(input) && count < PART_ROWS;
    const source = isTop ? { ...input, args: { ...input.args, head: count } } : input;
    let left = count;
    for await (const handle of cautiously(await partitions(source), job)) {
      if (handle.rows > left) yield pickRows.call({ rows: range(0, left) }, { input: [handle] });
      else yield replay([handle]);
      if ((left -= handle.rows) <= 0) return;
    }
  },
};

export const rowIndexOperator: Operator<{ readonly name: string }> = {
  bind(args, [{ schema, bounds }]) {
    const { name } = args;
    if (findField(schema, name)) {
      const message = `withRowIndex: there is a column '${name}' already. Choose another name.`;
      throw new GeoframesError('NAME_CLASH', message);
    }
    return { args, schema: [{ name, type: 'number', integer: true }, ...schema], bounds };
  },

  describe: ({ args }) => `withRowIndex ${args.name}`,

  prune: (_, wanted) => ({ inputs: [wanted] }),

  async *run({ args: { name }, schema, inputs: [input] }, { job, partitions }) {
    if (!findField(schema, name)) {
      yield* await partitions(input);
      return;
    }
    let start = 0;
    for await (const handle of handlesOf(input, job)) {
      yield numberRows.call({ name, start }, { input: [handle] });
      start += handle.rows;
    }
  },
};

export interface SampleArgs {
  readonly n: number | undefined;
  readonly fraction: number | undefined;
  readonly seed: number;
}

export const sampleOperator: Operator<SampleArgs> = {
  bind: (args, [{ schema, bounds }]) => ({ args, schema, bounds }),

  describe: ({ args: { n, fraction, seed } }) =>
    `sample ${n === undefined ? `${fraction} of the` : n} rows, seed ${seed}`,

  prune: (_, wanted) => ({ inputs: [wanted] }),

  async *run({ args: { n, fraction, seed }, inputs }, { job, partitions }) {
    const held = await holdAll(job, 'sample', await partitions(inputs[0]));
    const total = rowsIn(held);
    const isChosen = choosePositions(total, n ?? Math.round(total * fraction!), seed);
    let start = 0;
    for (const handle of held) {
      const rows = range(0, handle.rows).filter((row) => isChosen(start + row));
      if (rows.length > 0) yield pickRows.call({ rows }, { input: [handle] });
      start += handle.rows;
    }
  },
};
