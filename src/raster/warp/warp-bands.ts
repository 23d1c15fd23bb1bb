import type { Warn } from '../../engine/errors.js';
import { sameCrs } from '../../vector/crs/crs.js';
import type { AlignMethod } from '../align-methods.js';
import type { Grid } from '../grid.js';
import { loadKinds } from '../node-kinds.js';
import {
  mapBands,
  plainBand,
  valuesNode,
  type Band,
  type RasterNode,
  type Scene,
} from '../scene.js';
import type { Warp, WarpNode } from './node.js';

/** A node with the same ground as a band's own, and coarser pixels. */
export interface Reduced {
  readonly node: RasterNode;
  readonly grid: Grid;
}

/** A scene's bands on another grid. Both grids must have a CRS, or neither. */
export async function warpBands(
  scene: Scene,
  target: Grid,
  method: AlignMethod,
  warn: Warn,
  reduced?: ReadonlyMap<string, Reduced>,
): Promise<Map<string, Band>> {
  if (!sameCrs(scene.grid.crs, target.crs)) {
    const { createTransform } = await import('../../vector/crs/transform.js');
    await createTransform(scene.grid.crs!, target.crs!, warn);
  }
  const warps = new Map<Grid, Warp>();
  const bands = mapBands(scene, (own, name) => {
    const { node, grid: source } = reduced?.get(name) ?? { node: own.node, grid: scene.grid };
    // An offset would be added once to a sum, and not once for each pixel.
    const band = method === 'sum' ? plainBand(valuesNode(own)) : { ...own, node };
    if (!warps.has(source)) warps.set(source, { source, target, method });
    const warped: WarpNode = { kind: 'warp', inputs: [band.node], warp: warps.get(source)! };
    return { ...band, node: warped };
  });
  for (const { node } of bands.values()) await loadKinds(node);
  return bands;
}
