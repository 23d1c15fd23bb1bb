import { GeoframesError } from '../../../engine/errors.js';
import { mapCalls } from '../../../engine/job.js';
import { namesOf, requireField } from '../../../table/schema.js';
import { renameColumns } from '../../../table/verbs/tasks.js';
import type { Operator } from '../../plan.js';

export interface RenameArgs {
  /** Each old name, and its new one. */
  readonly names: ReadonlyMap<string, string>;
}

function oldName({ names }: RenameArgs, name: string): string {
  return [...names].find(([, to]) => to === name)?.[0] ?? name;
}

export const operator: Operator<RenameArgs> = {
  bind(args, [input]) {
    for (const name of args.names.keys()) requireField(input.schema, name, 'rename');
    const schema = input.schema.map((field) => ({
      ...field,
      name: args.names.get(field.name) ?? field.name,
    }));
    const names = namesOf(schema);
    const twice = [...args.names.values()].find((to) => names.indexOf(to) < names.lastIndexOf(to));
    if (twice !== undefined) {
      const message = `rename: two columns would be called '${twice}'. Drop or rename the other too.`;
      throw new GeoframesError('NAME_CLASH', message);
    }
    return { args, schema, bounds: args.names.has('geometry') ? undefined : input.bounds };
  },

  describe: ({ args }) =>
    `rename ${Array.from(args.names, ([from, to]) => `'${from}' to '${to}'`).join(', ')}`,

  prune: ({ args }, wanted) => ({ inputs: [[...wanted].map((name) => oldName(args, name))] }),

  filterInput: ({ args }, columns) =>
    columns.every((name) => oldName(args, name) === name) ? 0 : undefined,

  async run({ args, schema, inputs }, execution) {
    const names = schema.map(({ name }) => [oldName(args, name), name] as const);
    const calls = await execution.partitions(inputs[0]);
    return mapCalls(calls, (call) => renameColumns.after(call, { names }));
  },
};
