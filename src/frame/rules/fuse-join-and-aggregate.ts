import { picksRow } from '../../table/group/aggregation.js';
import { fusedJoinNode, raptorJoinNode } from '../operators/raster/nodes.js';
import { aggregateNode, selectNode } from '../operators/table/nodes.js';
import type { Bound } from '../plan.js';
import { rewriteUp } from './rewrite.js';

const SAME_FOR_ALL_PIXELS: readonly (string | undefined)[] = ['zone', 'scene', 'zoneIndex'];

/** Statistics of bands, grouped by zone or scene, come straight from the runs: no row is made. */
export function fuseJoinAndAggregate(root: Bound): Promise<Bound> {
  return rewriteUp(root, (node) => {
    if (!aggregateNode.isBound(node)) return node;
    let [join] = node.inputs;
    while (selectNode.isBound(join)) [join] = join.inputs;
    if (!raptorJoinNode.isBound(join) || join.args.how !== 'inner') return node;
    const { columns } = join.args;
    const originOf = (name: string): string | undefined =>
      columns.find((c) => c.name === name)?.from;
    const canFuse =
      node.args.keys.every((key) => SAME_FOR_ALL_PIXELS.includes(originOf(key))) &&
      node.args.aggregates.every((each) => originOf(each.input) === 'band' && !picksRow(each));
    if (!canFuse) return node;
    const args = { join: join.args, aggregation: node.args };
    return { kind: fusedJoinNode.kind, args, schema: node.schema, inputs: join.inputs };
  });
}
