import { findField } from '../../table/schema.js';
import { rasterSourceNode } from '../operators/raster/nodes.js';
import type { Bound } from '../plan.js';
import { rewriteUp } from './rewrite.js';

/** Takes the bands that column pruning has found unused out of a source's scenes. */
export function pruneBands(root: Bound): Promise<Bound> {
  return rewriteUp(root, (node) => {
    if (!rasterSourceNode.isBound(node)) return node;
    const scenes = node.args.scenes.map((scene) => ({
      ...scene,
      bands: new Map([...scene.bands].filter(([name]) => findField(node.schema, name))),
    }));
    return { ...node, args: { ...node.args, scenes } };
  });
}
