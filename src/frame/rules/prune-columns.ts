import { namesOf } from '../../table/schema.js';
import { operatorOf } from '../operators/operator-of.js';
import type { Bound } from '../plan.js';

/** Tells each node which of its columns are used, so that the rest are never read or computed. */
export async function pruneColumns(node: Bound, wanted: Iterable<string>): Promise<Bound> {
  const operator = await operatorOf(node);
  const asked = new Set(wanted);
  const schema = node.schema.filter(({ name }) => asked.has(name));
  const pruned = operator.prune?.(node, new Set(namesOf(schema)));
  const inputs: Bound[] = [];
  for (const [index, input] of node.inputs.entries()) {
    inputs.push(await pruneColumns(input, pruned?.inputs[index] ?? namesOf(input.schema)));
  }
  return pruned ? { ...node, args: pruned.args ?? node.args, schema, inputs } : { ...node, inputs };
}
