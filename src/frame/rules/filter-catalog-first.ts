import { operatorOf } from '../operators/operator-of.js';
import type { CatalogArgs } from '../operators/raster/catalog.js';
import { rasterSourceNode } from '../operators/raster/nodes.js';
import type { SceneOperator } from '../operators/raster/scene-operator.js';
import { filterNode, selectNode, withColumnNode } from '../operators/table/nodes.js';
import type { ExpressionText } from '../operators/table/filter.js';
import type { Plan } from '../plan.js';
import { rewriteUp } from './rewrite.js';

/** The columns of a list of files that are known before the files are opened. */
const LISTED_COLUMNS: readonly string[] = ['source', 'time'];

/** The nodes from a filter's input down to its raster source, if all leave scenes as they are. */
async function pathToSource(plan: Plan): Promise<Plan[] | undefined> {
  const operator: SceneOperator<unknown, unknown> = await operatorOf(plan);
  if (rasterSourceNode.isPlan(plan) || operator.takesFilters) return [plan];
  const isHarmless =
    filterNode.isPlan(plan) ||
    withColumnNode.isPlan(plan) ||
    selectNode.isPlan(plan) ||
    operator.keeps === 'tiles' ||
    operator.keeps === 'scenes';
  const below = isHarmless ? await pathToSource(plan.inputs[0]) : undefined;
  return below && [plan, ...below];
}

function changesAny(plan: Plan, names: readonly string[]): boolean {
  if (withColumnNode.isPlan(plan)) return names.includes(plan.args.name);
  if (!selectNode.isPlan(plan)) return false;
  return plan.args.verb === 'drop'
    ? names.some((name) => plan.args.names.includes(name))
    : plan.args.keeps !== 'catalog';
}

function withFilter([plan, ...below]: readonly Plan[], filter: ExpressionText): Plan {
  if (below.length > 0) return { ...plan, inputs: plan.inputs.with(0, withFilter(below, filter)) };
  const args = plan.args as CatalogArgs;
  return { ...plan, args: { ...args, filters: [...args.filters, filter] } };
}

/**
 * Decides a filter on `source` or `time` from the list of files, so the others are not opened. A
 * catalog gets any filter, as a hint for its listing.
 */
export function filterCatalogFirst(root: Plan): Promise<Plan> {
  return rewriteUp(root, async (node) => {
    const path = filterNode.isPlan(node) && (await pathToSource(node.inputs[0]));
    if (!path) return node;
    const filter = node.args;
    const { referencedNames } = await import('../expressions.js');
    const names = await referencedNames(filter.text, filter.params);
    if (path.some((plan) => changesAny(plan, names))) return node;
    if (!rasterSourceNode.isPlan(path.at(-1)!)) {
      return { ...node, inputs: [withFilter(path, filter)] };
    }
    return names.every((name) => LISTED_COLUMNS.includes(name)) ? withFilter(path, filter) : node;
  });
}
