import { range } from '../../engine/arrays.js';
import { mayShareGround } from '../../raster/footprints.js';
import { extentOf, type Grid } from '../../raster/grid.js';
import { takeScenes } from '../../raster/scene-set.js';
import { sameCrs, type Crs } from '../../vector/crs/crs.js';
import type { Bounds } from '../../vector/geometry/bounds.js';
import { crsOf } from '../../vector/geometry/column.js';
import { operatorOf } from '../operators/index.js';
import {
  fusedJoinNode,
  raptorJoinNode,
  rasterSourceNode,
  zonalStatsNode,
} from '../operators/raster/nodes.js';
import type { SceneOperator } from '../operators/raster/scene-operator.js';
import { filterNode, selectNode } from '../operators/table/nodes.js';
import type { Bound } from '../plan.js';
import { isCatalog } from './filter-catalog-rows.js';
import { rewriteUp } from './rewrite.js';

/** Files in another CRS are left to the join, which skips them feature by feature. */
function mayMeet(grid: Grid, bounds: Bounds, crs: Crs | null): boolean {
  if (!sameCrs(grid.crs, crs)) return true;
  return mayShareGround(extentOf(grid), bounds, crs);
}

async function withoutFarFiles(raster: Bound, bounds: Bounds, crs: Crs | null): Promise<Bound> {
  const { keeps }: SceneOperator<unknown, unknown> = await operatorOf(raster);
  if (keeps === 'tiles' || selectNode.isBound(raster) || filterNode.isBound(raster)) {
    const input = await withoutFarFiles(raster.inputs[0], bounds, crs);
    return { ...raster, inputs: raster.inputs.with(0, input) };
  }
  if (isCatalog(raster) && crs) {
    return {
      ...raster,
      args: { ...raster.args, regions: [...raster.args.regions, { bounds, crs }] },
    };
  }
  if (!rasterSourceNode.isBound(raster)) return raster;
  const { scenes } = raster.args;
  const near = range(0, scenes.length).filter((i) => mayMeet(scenes[i].grid, bounds, crs));
  // With none left, the join could no longer say where the raster lies.
  if (near.length === 0) return raster;
  return { ...raster, args: { ...raster.args, ...takeScenes(raster.args, near) } };
}

/** Drops the files that lie outside the zones' measured bounds from a join's plan. */
export function skipFilesByExtent(root: Bound): Promise<Bound> {
  return rewriteUp(root, async (node) => {
    // With `by`, a far file still gives each zone a row.
    const isPooled = zonalStatsNode.isBound(node) && node.args.by.length === 0;
    if (!isPooled && !raptorJoinNode.isBound(node) && !fusedJoinNode.isBound(node)) return node;
    const [zones, raster] = node.inputs;
    if (!zones.bounds) return node;
    const near = await withoutFarFiles(raster, zones.bounds, crsOf(zones.schema));
    return { ...node, inputs: node.inputs.with(1, near) };
  });
}
