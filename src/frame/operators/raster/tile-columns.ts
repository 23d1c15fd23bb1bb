import { EXTENT } from '../../../raster/scene-set.js';
import { findField } from '../../../table/schema.js';
import type { Bound } from '../../plan.js';
import { withColumnNode } from '../table/nodes.js';
import { isCatalog } from './is-catalog.js';
import { rasterSourceNode } from './nodes.js';

/** Whether a column may differ between the tiles of one scene. Where that cannot be told, it may. */
export function variesByTile(node: Bound, name: string): boolean {
  const { schema, inputs } = node;
  if (name === EXTENT || findField(schema, name)?.type === 'tile') return true;
  if (rasterSourceNode.isBound(node) || isCatalog(node)) return false;
  if (withColumnNode.isBound(node) && node.args.name === name) {
    return node.args.expression.columns.some((column) => variesByTile(inputs[0], column));
  }
  const givers = inputs.filter((input) => findField(input.schema, name));
  return givers.length === 0 || givers.some((input) => variesByTile(input, name));
}
