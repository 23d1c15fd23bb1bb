import { withoutSecrets } from '../engine/urls.js';
import { namesOf } from '../table/schema.js';
import { operatorOf } from './operators/index.js';
import type { Bound } from './plan.js';

/** A line for each node with the columns that it gives, and its inputs indented below it. */
export async function explainNode(node: Bound, indent: string = ''): Promise<string> {
  const description = withoutSecrets((await operatorOf(node)).describe(node));
  const lines = [`${indent}${description} → [${namesOf(node.schema).join(', ')}]`];
  for (const input of node.inputs) lines.push(await explainNode(input, `${indent}  `));
  return lines.join('\n');
}
