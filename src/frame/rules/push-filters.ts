import { operatorOf } from '../operators/index.js';
import { filterNode } from '../operators/table/nodes.js';
import type { Bound } from '../plan.js';
import { rewriteUp } from './rewrite.js';

async function sink(filter: Bound): Promise<Bound> {
  if (!filterNode.isBound(filter)) return filter;
  const [below] = filter.inputs;
  const target = (await operatorOf(below)).filterInput?.(below, filter.args.columns);
  if (target === undefined) return filter;
  const input = below.inputs[target];
  const moved = await sink({
    ...filter,
    inputs: [input],
    schema: input.schema,
    bounds: input.bounds,
  });
  return { ...below, inputs: below.inputs.with(target, moved) };
}

/** Moves each filter as near to its source as it can go, so that fewer rows reach costly work. */
export function pushFilters(root: Bound): Promise<Bound> {
  return rewriteUp(root, sink);
}
