import { withoutSecrets } from '../engine/urls.js';
import { namesOf } from '../table/schema.js';
import { operatorOf } from './operators/index.js';
import type { Bound } from './plan.js';

/** What the calling thread does for a kind of node, beyond planning. On a cluster that is the limit. */
const DRIVER_WORK: Readonly<Record<string, string>> = {
  memory: 'holds the rows',
  fromArrow: 'holds the rows',
  heldDcel: 'holds the structure',
  filterByCallback: 'calls the function on every row',
  withColumnByCallback: 'calls the function on every row',
  mapTilesByCallback: 'calls the function on every tile',
  rasterCatalog: 'holds the catalog',
  load: 'holds the pixels',
  rasterize: 'holds the shapes',
  clipRaster: 'holds the shapes',
  flocks: 'joins flocks across blocks of time',
};

async function linesOf(node: Bound, indent: string, onCluster: boolean): Promise<string[]> {
  const description = (await operatorOf(node)).describe(node);
  const work = onCluster && DRIVER_WORK[node.kind];
  const place = work ? ` (on the driver, which ${work})` : '';
  const lines = [`${indent}${description} → [${namesOf(node.schema).join(', ')}]${place}`];
  for (const input of node.inputs) lines.push(...(await linesOf(input, `${indent}  `, onCluster)));
  return lines;
}

/** A line for each node with the columns that it gives, and its inputs indented below it. */
export async function explainNode(root: Bound, cluster?: string): Promise<string> {
  const lines = await linesOf(root, '', cluster !== undefined);
  return withoutSecrets([...(cluster ? [`Tasks run on ${cluster}.`] : []), ...lines].join('\n'));
}
