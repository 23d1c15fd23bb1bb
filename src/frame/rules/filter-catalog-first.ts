import { rasterSourceNode } from '../operators/raster/nodes.js';
import { filterNode, selectNode } from '../operators/table/nodes.js';
import type { ExpressionText } from '../operators/table/filter.js';
import type { Plan } from '../plan.js';
import { rewriteUp } from './rewrite.js';

/** The columns of a raster source that are known before its files are opened. */
const CATALOG_COLUMNS: readonly string[] = ['source', 'time'];

/** The plan with the filter handed to its raster source, if only harmless nodes lie between. */
function handDown(plan: Plan, filter: ExpressionText): Plan | undefined {
  if (rasterSourceNode.isPlan(plan)) {
    return { ...plan, args: { ...plan.args, filters: [...plan.args.filters, filter] } };
  }
  const keepsCatalog =
    filterNode.isPlan(plan) ||
    (selectNode.isPlan(plan) && plan.args.verb === 'select' && plan.args.keeps === 'catalog');
  const input = keepsCatalog ? handDown(plan.inputs[0], filter) : undefined;
  return input && { ...plan, inputs: [input] };
}

/** Decides a filter on `source` or `time` from the list of files, so the others are not opened. */
export function filterCatalogFirst(root: Plan): Promise<Plan> {
  return rewriteUp(root, async (node) => {
    if (!filterNode.isPlan(node)) return node;
    const handed = handDown(node.inputs[0], node.args);
    if (!handed) return node;
    const { referencedNames } = await import('../expressions.js');
    const names = await referencedNames(node.args.text, node.args.params);
    return names.every((name) => CATALOG_COLUMNS.includes(name)) ? handed : node;
  });
}
