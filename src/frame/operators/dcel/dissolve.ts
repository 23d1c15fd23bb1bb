import { Layers } from '../../../dcel/input/layers.js';
import { selectRows } from '../../../dcel/select.js';
import { subdivide } from '../../../dcel/subdivide.js';
import { numberGroups } from '../../../dcel/tasks.js';
import { GeoframesError, listNames } from '../../../engine/errors.js';
import { broadcast, type Handle } from '../../../engine/handle.js';
import type { Job } from '../../../engine/job.js';
import { replay } from '../../../engine/task.js';
import type { Aggregation } from '../../../table/group/aggregation.js';
import { namesOf, requireField } from '../../../table/schema.js';
import type { Table } from '../../../table/table.js';
import { crsOf, GEOMETRY } from '../../../vector/geometry/column.js';
import type { Bound, Operator } from '../../plan.js';
import { operatorOf } from '../operator-of.js';
import { aggregateNode } from '../table/nodes.js';

export interface BoundDissolve extends Aggregation {
  /** Makes the other columns, with the groups in the same order as `numberGroups`. */
  readonly table: Bound;
}

const columnsUsed = ({ keys, aggregates }: Aggregation): string[] => [
  ...new Set([...keys, ...aggregates.map(({ input }) => input)]),
];

/** Aggregates the rows that were read for their geometry, so that the input runs only once. */
async function aggregate(
  job: Job,
  table: Bound,
  chunks: readonly Handle<Table>[],
): Promise<Handle<Table>[]> {
  const calls = chunks.map((chunk) => replay([chunk]));
  const execution = { job, partitions: () => Promise.resolve(calls) };
  const partitions = await (await operatorOf(table)).run(table, execution);
  return (await job.collect('aggregate', partitions)).map(broadcast);
}

export const operator: Operator<Aggregation, BoundDissolve> = {
  async bind(args, inputs, job) {
    const [{ schema, bounds }] = inputs;
    for (const name of columnsUsed(args)) requireField(schema, name, 'dissolve');
    if ([...args.keys, ...args.aggregates.map(({ name }) => name)].includes(GEOMETRY)) {
      const message = `dissolve: '${GEOMETRY}' holds the merged shapes. It cannot be a key or an aggregate.`;
      throw new GeoframesError('NAME_CLASH', message);
    }
    const binding = await (await operatorOf(aggregateNode)).bind(args, inputs, job);
    const table = { ...binding, kind: aggregateNode.kind, inputs };
    const geometry = requireField(schema, GEOMETRY, 'dissolve');
    return { args: { ...args, table }, schema: [...table.schema, geometry], bounds };
  },

  describe: ({ args: { keys } }) => `dissolve${keys.length > 0 ? ` by ${listNames(keys)}` : ''}`,

  prune: ({ args }) => ({ inputs: [[...columnsUsed(args), GEOMETRY]] }),

  async run({ args, schema, inputs: [input] }, execution) {
    const { job } = execution;
    const rows = await execution.partitions(input);
    const layers = await new Layers(job, 'dissolve').add([
      { rows, columns: columnsUsed(args), crs: crsOf(schema) },
    ]);
    const [layer] = layers.layers;
    if (layer.rowCount === 0) return [];
    const numbering = numberGroups.call({ keys: args.keys }, { attributes: layer.attributes });
    const [{ summary: rowCount, outputs }] = await job.runAll('group', [numbering]);
    const built = await subdivide(layers, { aliases: await job.fetch(outputs[0]) });
    const fields = schema.filter(({ name }) => name !== GEOMETRY);
    const attributes = fields.length > 0 ? await aggregate(job, args.table, layer.attributes) : [];
    return selectRows(
      job,
      { ...built, layers: [{ ...layer, rowCount, attributes }] },
      { how: 'union', columns: [{ fields, names: namesOf(fields) }], everyLabel: true },
    );
  },
};
