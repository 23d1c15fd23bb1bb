import { GeoframesError, listNames } from '../../../engine/errors.js';
import { mapCalls } from '../../../engine/job.js';
import { namesOf, requireField } from '../../../table/schema.js';
import { POSITION } from '../../../table/verbs/by-key.js';
import { firstRows } from '../../../table/verbs/tasks.js';
import type { Operator } from '../../plan.js';
import { forEachKey, holdAll, inFormerOrder, partByKey, partsFor, rowsIn } from './held.js';

export const operator: Operator<{ readonly keys: readonly string[] }> = {
  bind(args, [{ schema, bounds }]) {
    const keys = args.keys.length > 0 ? args.keys : namesOf(schema);
    const band = keys.find((key) => requireField(schema, key, 'distinct').type === 'tile');
    if (band === undefined) return { args: { keys }, schema, bounds };
    const message = `distinct: '${band}' is a band, and cannot be compared. Name other columns.`;
    throw new GeoframesError('TYPE_MISMATCH', message);
  },

  describe: ({ args }) => `distinct ${listNames(args.keys)}`,

  prune: ({ args }, wanted) => ({ inputs: [[...wanted, ...args.keys]] }),

  filterInput: ({ args }, columns) =>
    columns.every((column) => args.keys.includes(column)) ? 0 : undefined,

  async run({ args: { keys }, schema, inputs }, { job, partitions }) {
    const spec = { keys, columns: [...namesOf(schema), ...keys] };
    const thinned = mapCalls(await partitions(inputs[0]), (call) => firstRows.after(call, spec));
    const held = await holdAll(job, 'distinct: read', thinned);
    const parts = partsFor(rowsIn(held));
    if (parts === 1) return held.length > 0 ? [firstRows.call(spec, { input: held })] : [];
    const numbered = { keys, columns: [...spec.columns, POSITION] };
    const calls = forEachKey(await partByKey(job, held, { ...spec, parts }), (input) =>
      firstRows.call(numbered, { input }),
    );
    return inFormerOrder(job, 'distinct', calls, namesOf(schema));
  },
};
