import { GeoframesError, listNames } from '../../../engine/errors.js';
import { mapCalls, type Calls, type Job } from '../../../engine/job.js';
import { Shuffle } from '../../../engine/shuffle.js';
import type { TaskCall } from '../../../engine/task.js';
import {
  aggregateField,
  type Aggregation,
  type GroupedPartials,
} from '../../../table/group/aggregation.js';
import type { CombineSpec } from '../../../table/group/combine.js';
import { aggregatePartially, combineGroups } from '../../../table/group/tasks.js';
import { requireField } from '../../../table/schema.js';
import type { Table } from '../../../table/table.js';
import type { Operator, Partitions } from '../../plan.js';
import { aggregateTogether } from '../../tasks.js';

export type BoundAggregation = Omit<CombineSpec, 'memory'>;

export function describeAggregation({ keys, aggregates }: Aggregation): string {
  const by = keys.length > 0 ? ` by ${listNames(keys)}` : '';
  return `${listNames(aggregates.map(({ name }) => name))}${by}`;
}

/** Runs the calls that aggregate in part, and gives the one that combines what they made. */
export async function combineAll(
  job: Job,
  partials: Calls<GroupedPartials>,
  aggregation: BoundAggregation,
): Promise<Partitions> {
  const gathered = new Shuffle<GroupedPartials>(job);
  for await (const { outputs } of job.stream('aggregate', partials)) gathered.add(outputs);
  const spec = { ...aggregation, memory: job.memoryLimit / 2 };
  return [combineGroups.call(spec, { input: gathered.take(0) })];
}

/** Calls are put together only so far that at least this many tasks remain. */
const FEWEST_TASKS = 8;
const MOST_TOGETHER = 10;

/** The first stage. Many calls that read files share tasks, so that there is less to combine. */
function inPart(calls: Partitions, aggregation: Aggregation): Calls<GroupedPartials> {
  const step = Math.min(MOST_TOGETHER, Math.floor((calls.length ?? 0) / FEWEST_TASKS));
  const takesNoChunks = ({ steps }: TaskCall<Table>): boolean =>
    steps.every(({ inputs }) => Object.values(inputs).every(({ length }) => length === 0));
  if (step < 2 || !Array.isArray(calls) || !calls.every(takesNoChunks)) {
    return mapCalls(calls, (call) => aggregatePartially.after(call, aggregation));
  }
  return Array.from({ length: Math.ceil(calls.length / step) }, (_, i) => {
    const sources = (calls as TaskCall<Table>[]).slice(i * step, (i + 1) * step);
    return aggregateTogether.call({ ...aggregation, sources }, {});
  });
}

export const operator: Operator<Aggregation & { readonly verb?: string }, BoundAggregation> = {
  bind({ keys, aggregates, verb }, [{ schema: inputSchema }]) {
    const keyFields = keys.map((key) => requireField(inputSchema, key, verb ?? 'groupBy'));
    const band = keyFields.find(({ type }) => type === 'tile');
    if (band) {
      throw new GeoframesError(
        'TYPE_MISMATCH',
        `${verb ?? 'groupBy'}: '${band.name}' is a band, and cannot be a key.`,
      );
    }
    const clash = aggregates.find(({ name }) => keys.includes(name));
    if (clash) {
      throw new GeoframesError(
        'NAME_CLASH',
        `agg: '${clash.name}' is a key already. Choose another name.`,
      );
    }
    const schema = [
      ...keyFields,
      ...aggregates.map((each) => aggregateField(each, inputSchema, verb ?? 'agg')),
    ];
    return { args: { keys, aggregates, inputSchema, schema }, schema };
  },

  describe: ({ args }) => `aggregate ${describeAggregation(args)}`,

  prune({ args }, wanted) {
    const aggregates = args.aggregates.filter(({ name }) => wanted.has(name));
    return {
      args: { ...args, aggregates },
      inputs: [[...args.keys, ...aggregates.map(({ input }) => input)]],
    };
  },

  // Without keys there is one row even for no input, which a filter above can remove.
  filterInput: ({ args: { keys } }, columns) =>
    keys.length > 0 && columns.every((column) => keys.includes(column)) ? 0 : undefined,

  async run({ args, inputs }, execution) {
    const { keys, aggregates } = args;
    const partials = inPart(await execution.partitions(inputs[0]), { keys, aggregates });
    return combineAll(execution.job, partials, args);
  },
};
