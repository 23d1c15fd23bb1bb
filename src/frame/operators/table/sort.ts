import { GeoframesError, listNames } from '../../../engine/errors.js';
import { broadcast } from '../../../engine/handle.js';
import { mapCalls } from '../../../engine/job.js';
import { namesOf, requireField } from '../../../table/schema.js';
import type { SortSpec } from '../../../table/verbs/sort.js';
import { chooseCuts, sampleKeys, sortRows, splitByRange } from '../../../table/verbs/tasks.js';
import type { Operator } from '../../plan.js';
import { forEachKey, holdAll, partsFor, rowsIn, shuffled } from './held.js';

export type SortArgs = Omit<SortSpec, 'columns'>;

export const operator: Operator<SortArgs> = {
  bind(args, [{ schema, bounds }]) {
    for (const key of args.keys) {
      const { type } = requireField(schema, key, 'sort');
      if (type !== 'geometry' && type !== 'tile' && type !== 'object') continue;
      const message = `sort: '${key}' holds ${type} values, which have no order. Sort by a column made from it.`;
      throw new GeoframesError('TYPE_MISMATCH', message);
    }
    return { args, schema, bounds };
  },

  describe: ({ args: { keys, descending } }) =>
    `sort by ${keys.map((key, i) => listNames([key]) + (descending[i] ? ' descending' : '')).join(', ')}`,

  prune: ({ args }, wanted) => ({ inputs: [[...wanted, ...args.keys]] }),

  filterInput: () => 0,

  async run({ args, schema, inputs }, { job, partitions }) {
    const spec = { ...args, columns: namesOf(schema) };
    let calls = await partitions(inputs[0]);
    if (args.head !== undefined) {
      const withKeys = { ...spec, columns: [...spec.columns, ...spec.keys] };
      calls = mapCalls(calls, (call) => sortRows.after(call, withKeys));
    }
    const held = await holdAll(job, 'sort: read', calls);
    if (held.length === 0) return [];
    const ranges = partsFor(rowsIn(held));
    if (ranges === 1) return [sortRows.call(spec, { input: held })];
    const sampling = held.map((handle) => sampleKeys.call(spec, { input: [handle] }));
    const input = await job.collect('sort: sample', sampling);
    const [cuts] = await job.collect('sort: sample', [
      chooseCuts.call({ ...spec, ranges }, { input }),
    ]);
    const splitting = held.map((handle) =>
      splitByRange.call(spec, { input: [handle], cuts: [broadcast(cuts)] }),
    );
    const byRange = await shuffled(job, 'sort: part', splitting);
    return forEachKey(byRange, (input) => sortRows.call(spec, { input }));
  },
};
