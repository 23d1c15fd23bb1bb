import { listNames } from '../../../engine/errors.js';
import { namesOf, requireField, type Schema } from '../../../table/schema.js';
import type { Operator } from '../../plan.js';
import { scenesOf } from '../raster/scenes.js';

export interface SelectArgs {
  readonly verb: 'select' | 'drop';
  readonly names: readonly string[];
  /** What `select` keeps unasked: the geometry, or all that is not a band if only bands are named. */
  readonly keeps?: 'geometry' | 'catalog';
}

function selected({ verb, names, keeps }: SelectArgs, schema: Schema): Schema {
  const named = [...new Set(names)].map((name) => requireField(schema, name, verb));
  const others = schema.filter((field) => !named.includes(field));
  if (verb === 'drop') return others;
  if (keeps === 'geometry') return [...named, ...others.filter(({ name }) => name === 'geometry')];
  const namesOnlyBands = keeps === 'catalog' && named.every(({ type }) => type === 'tile');
  return namesOnlyBands ? [...others.filter(({ type }) => type !== 'tile'), ...named] : named;
}

export const operator: Operator<SelectArgs> = {
  bind: (args, [input]) => ({ args, schema: selected(args, input.schema), bounds: input.bounds }),

  describe: ({ args }) => `${args.verb} ${listNames(args.names)}`,

  prune: (_, wanted) => ({ inputs: [wanted] }),

  filterInput: () => 0,

  scenes: ({ inputs, schema }, execution) => scenesOf(inputs[0], execution, namesOf(schema)),

  run: ({ inputs }, execution) => execution.partitions(inputs[0]),
};
