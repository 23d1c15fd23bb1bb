import type { NodeKind, Operator } from '../plan.js';
import * as dcel from './dcel/nodes.js';
import * as flocks from './flocks/nodes.js';
import * as geometry from './geometry/nodes.js';
import * as grids from './grids/nodes.js';
import * as ml from './ml/nodes.js';
import * as raster from './raster/nodes.js';
import * as table from './table/nodes.js';
import * as vector from './vector-nodes.js';

type AnyKind = Pick<NodeKind<never, never>, 'kind'> & { readonly load: () => Promise<unknown> };

const lists: readonly Readonly<Record<string, AnyKind>>[] = [
  dcel,
  geometry,
  flocks,
  grids,
  ml,
  table,
  vector,
  raster,
];

const kinds = new Map(
  lists.flatMap((list) => Object.values(list)).map((each) => [each.kind, each]),
);
const loaded = new Map<string, Promise<unknown>>();

export function operatorOf({ kind }: { readonly kind: string }): Promise<Operator<unknown>> {
  if (!loaded.has(kind)) loaded.set(kind, kinds.get(kind)!.load());
  return loaded.get(kind) as Promise<Operator<unknown>>;
}
