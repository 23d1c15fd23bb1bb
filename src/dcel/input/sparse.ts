import { broadcast } from '../../engine/handle.js';
import * as tasks from '../tasks.js';
import type { Layers } from './layers.js';
import { batchesIn, vertexCountOf, type Batch } from './surveyed.js';

/** A layer is sparse if the others have this many times its vertices. */
const SPARSE_RATIO = 4;

/** The batches, less what is far from the smallest of the `bounding` layers, if that is sparse. */
export async function skipFarPaths(
  { job, unchecked, cellVertices }: Layers,
  batches: readonly Batch[],
  bounding: readonly number[],
  margin: number,
): Promise<readonly Batch[]> {
  const [sparse] = bounding
    .filter((layer) => unchecked.includes(layer))
    .map((layer) => batches.filter((batch) => batch.layer === layer))
    .sort((a, b) => vertexCountOf(a) - vertexCountOf(b));
  if (!sparse || sparse.length === 0) return batches;
  const others = batches.filter((batch) => batch.layer >= 0 && batch.layer !== sparse[0].layer);
  if (vertexCountOf(others) < Math.max(SPARSE_RATIO * vertexCountOf(sparse), cellVertices)) {
    return batches;
  }
  const indexing = tasks.indexPaths.call({ margin }, { paths: sparse.map(({ paths }) => paths) });
  const index = (await job.collect('index', [indexing])).map(broadcast);
  const calls = others.map(({ paths }) =>
    tasks.thinPaths.call({ cellVertices }, { paths: [paths], index }),
  );
  const thinned = new Map<Batch, Batch[]>();
  for (const [i, { outputs }] of (await job.runAll('thin', calls)).entries()) {
    thinned.set(others[i], await batchesIn(job, outputs, others[i]));
  }
  return batches.flatMap((batch) => thinned.get(batch) ?? [batch]);
}
