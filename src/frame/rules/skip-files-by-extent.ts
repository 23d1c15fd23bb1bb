import { range } from '../../engine/arrays.js';
import { mayShareGround } from '../../raster/footprints.js';
import { extentOf, type Grid } from '../../raster/grid.js';
import { takeScenes } from '../../raster/scene-set.js';
import { sameCrs, type Crs } from '../../vector/crs/crs.js';
import type { Bounds } from '../../vector/geometry/bounds.js';
import { crsOf } from '../../vector/geometry/column.js';
import { operatorOf } from '../operators/operator-of.js';
import { isCatalog } from '../operators/raster/is-catalog.js';
import {
  fusedJoinNode,
  raptorJoinNode,
  rasterSourceNode,
  zonalStatsNode,
} from '../operators/raster/nodes.js';
import type { SceneOperator } from '../operators/raster/scene-operator.js';
import { filterNode, selectNode, withColumnNode } from '../operators/table/nodes.js';
import type { Bound } from '../plan.js';
import { isListed } from './filter-catalog-rows.js';
import { rewriteUp } from './rewrite.js';

/** Files in another CRS are left to the join, which skips them feature by feature. */
function mayMeet(grid: Grid, bounds: Bounds, crs: Crs | null): boolean {
  if (!sameCrs(grid.crs, crs)) return true;
  return mayShareGround(extentOf(grid), bounds, crs);
}

/** The columns of a node's input that decide which groups there are, from those of the node. */
function keysBelow(node: Bound, keys: readonly string[]): readonly string[] {
  if (filterNode.isBound(node)) return [...keys, ...node.args.columns];
  if (!withColumnNode.isBound(node) || !keys.includes(node.args.name)) return keys;
  return [...keys.filter((key) => key !== node.args.name), ...node.args.expression.columns];
}

/** With `keys`, a far file still gives each zone a row, so a catalog must be able to tell them. */
async function withoutFarFiles(
  raster: Bound,
  bounds: Bounds,
  crs: Crs | null,
  keys: readonly string[] | undefined,
): Promise<Bound> {
  const { keeps }: SceneOperator<unknown, unknown> = await operatorOf(raster);
  if (
    keeps === 'tiles' ||
    [selectNode, filterNode, withColumnNode].some((n) => n.isBound(raster))
  ) {
    const below = keys && keysBelow(raster, keys);
    const input = await withoutFarFiles(raster.inputs[0], bounds, crs, below);
    return { ...raster, inputs: raster.inputs.with(0, input) };
  }
  if (isCatalog(raster) && crs) {
    if (keys?.some((key) => !isListed(raster.args.catalog, key))) return raster;
    const region = { bounds, crs, keepsRows: keys !== undefined };
    return { ...raster, args: { ...raster.args, regions: [...raster.args.regions, region] } };
  }
  if (keys || !rasterSourceNode.isBound(raster)) return raster;
  const { scenes } = raster.args;
  const near = range(0, scenes.length).filter((i) => mayMeet(scenes[i].grid, bounds, crs));
  // With none left, the join could no longer say where the raster lies.
  if (near.length === 0) return raster;
  return { ...raster, args: { ...raster.args, ...takeScenes(raster.args, near) } };
}

/** Drops the files that lie outside the zones' measured bounds from a join's plan. */
export function skipFilesByExtent(root: Bound): Promise<Bound> {
  return rewriteUp(root, async (node) => {
    const by = zonalStatsNode.isBound(node) ? node.args.by : undefined;
    if (!by && !raptorJoinNode.isBound(node) && !fusedJoinNode.isBound(node)) return node;
    const [zones, raster] = node.inputs;
    if (!zones.bounds) return node;
    const keys = by?.length ? by.map(({ input }) => input) : undefined;
    const near = await withoutFarFiles(raster, zones.bounds, crsOf(zones.schema), keys);
    return { ...node, inputs: node.inputs.with(1, near) };
  });
}
