import { range } from '../../engine/arrays.js';
import { extentOf, type Grid } from '../../raster/grid.js';
import { takeScenes } from '../../raster/scene-set.js';
import { sameCrs, type Crs } from '../../vector/crs/crs.js';
import { boundsMeet, type Bounds } from '../../vector/geometry/bounds.js';
import { crsOf } from '../../vector/geometry/column.js';
import {
  fusedJoinNode,
  raptorJoinNode,
  rasterSourceNode,
  zonalStatsNode,
} from '../operators/raster/nodes.js';
import { selectNode } from '../operators/table/nodes.js';
import type { Bound } from '../plan.js';
import { rewriteUp } from './rewrite.js';

/** Files in another CRS are left to the join, which skips them feature by feature. */
function mayMeet(grid: Grid, bounds: Bounds, crs: Crs | null): boolean {
  if (!sameCrs(grid.crs, crs)) return true;
  const [west, south, east, north] = extentOf(grid);
  if (!crs?.geographic) return boundsMeet([west, south, east, north], bounds);
  // Zones this wide may cross the antimeridian or enclose a pole.
  if (bounds[2] - bounds[0] > 180) return true;
  const turns = Math.ceil((bounds[0] - east) / 360);
  return boundsMeet([west + 360 * turns, south, east + 360 * turns, north], bounds);
}

function withoutFarFiles(raster: Bound, bounds: Bounds, crs: Crs | null): Bound {
  if (selectNode.isBound(raster)) {
    return { ...raster, inputs: [withoutFarFiles(raster.inputs[0], bounds, crs)] };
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
  return rewriteUp(root, (node) => {
    // With `by`, a far file still gives each zone a row.
    const isPooled = zonalStatsNode.isBound(node) && node.args.by.length === 0;
    if (!isPooled && !raptorJoinNode.isBound(node) && !fusedJoinNode.isBound(node)) return node;
    const [zones, raster] = node.inputs;
    if (!zones.bounds) return node;
    const near = withoutFarFiles(raster, zones.bounds, crsOf(zones.schema));
    return { ...node, inputs: node.inputs.with(1, near) };
  });
}
