import { findField } from '../../table/schema.js';
import { operatorOf } from '../operators/operator-of.js';
import { concatNode, filterNode } from '../operators/table/nodes.js';
import type { Bound } from '../plan.js';
import { rewriteUp } from './rewrite.js';

function sinkInto(input: Bound, filter: Bound): Promise<Bound> {
  return sink({ ...filter, inputs: [input], schema: input.schema, bounds: input.bounds });
}

/** Whether each input has these columns just as the concatenation has them. */
function allHave({ schema, inputs }: Bound, columns: readonly string[]): boolean {
  return columns.every((name) => {
    const { type } = findField(schema, name)!;
    return type !== 'geometry' && inputs.every((one) => findField(one.schema, name)?.type === type);
  });
}

async function sink(filter: Bound): Promise<Bound> {
  if (!filterNode.isBound(filter)) return filter;
  const [below] = filter.inputs;
  if (concatNode.isBound(below) && allHave(below, filter.args.columns)) {
    const inputs = await Promise.all(below.inputs.map((input) => sinkInto(input, filter)));
    return { ...below, inputs };
  }
  const target = (await operatorOf(below)).filterInput?.(below, filter.args.columns);
  if (target === undefined) return filter;
  const moved = await sinkInto(below.inputs[target], filter);
  return { ...below, inputs: below.inputs.with(target, moved) };
}

/** Moves each filter as near to its source as it can go, so that fewer rows reach costly work. */
export function pushFilters(root: Bound): Promise<Bound> {
  return rewriteUp(root, sink);
}
