import { operatorOf } from '../operators/index.js';
import { rasterSourceNode } from '../operators/raster/nodes.js';
import type { SceneOperator } from '../operators/raster/scene-operator.js';
import { filterNode, selectNode } from '../operators/table/nodes.js';
import type { ExpressionText } from '../operators/table/filter.js';
import type { Plan } from '../plan.js';
import { rewriteUp } from './rewrite.js';

/** The columns of a raster source that are known before its files are opened. */
const CATALOG_COLUMNS: readonly string[] = ['source', 'time'];

async function keepsCatalog(plan: Plan): Promise<boolean> {
  if (filterNode.isPlan(plan)) return true;
  if (selectNode.isPlan(plan)) return plan.args.verb === 'select' && plan.args.keeps === 'catalog';
  const { keeps }: SceneOperator<unknown, unknown> = await operatorOf(plan);
  return keeps === 'tiles' || keeps === 'scenes';
}

/** The plan with the filter handed to its raster source, if only harmless nodes lie between. */
async function handDown(plan: Plan, filter: ExpressionText): Promise<Plan | undefined> {
  if (rasterSourceNode.isPlan(plan)) {
    return { ...plan, args: { ...plan.args, filters: [...plan.args.filters, filter] } } as Plan;
  }
  const input = (await keepsCatalog(plan)) ? await handDown(plan.inputs[0], filter) : undefined;
  return input && { ...plan, inputs: plan.inputs.with(0, input) };
}

/** Decides a filter on `source` or `time` from the list of files, so the others are not opened. */
export function filterCatalogFirst(root: Plan): Promise<Plan> {
  return rewriteUp(root, async (node) => {
    if (!filterNode.isPlan(node)) return node;
    const handed = await handDown(node.inputs[0], node.args);
    if (!handed) return node;
    const { referencedNames } = await import('../expressions.js');
    const names = await referencedNames(node.args.text, node.args.params);
    return names.every((name) => CATALOG_COLUMNS.includes(name)) ? handed : node;
  });
}
