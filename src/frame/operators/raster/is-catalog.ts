import type { Bound } from '../../plan.js';
import type { BoundCatalog } from './catalog.js';

export function isCatalog(node: Bound): node is Bound<BoundCatalog> {
  const args = node.args as Partial<BoundCatalog> | null | undefined;
  return args?.catalog !== undefined && args.conditions !== undefined;
}
