// Turns the windows that a task is about to read into downloads.
import type { Window } from './grid.js';
import { leafWindows, loadKinds } from './node-kinds.js';
import type { RasterNode } from './node.js';
import type { TiffNode } from './nodes/tiff.js';
import type { TiffFile } from './tiff/open.js';

const isRemoteTiff = (node: RasterNode): node is TiffNode =>
  node.kind === 'tiff' && (node as TiffNode).tiff.file.url !== undefined;

const remoteTrees = new WeakMap<RasterNode, boolean>();

export function readsRemotely(node: RasterNode): boolean {
  if (!node.inputs) return isRemoteTiff(node);
  if (!remoteTrees.has(node)) remoteTrees.set(node, node.inputs.some(readsRemotely));
  return remoteTrees.get(node)!;
}

/** Nodes, all of which will be read in each of the windows. */
export type PlannedRead = readonly [nodes: Iterable<RasterNode>, windows: readonly Window[]];

/** Starts to download what the reads need of remote files, and does not wait for it to arrive. */
export async function prefetch(reads: Iterable<PlannedRead>): Promise<void> {
  const byFile = new Map<TiffFile, [band: number, window: Window][]>();
  for (const [nodes, windows] of reads) {
    for (const node of nodes) {
      if (!readsRemotely(node)) continue;
      await loadKinds(node);
      for (const [leaf, needed] of windows.flatMap((window) => leafWindows(node, window))) {
        if (!isRemoteTiff(leaf)) continue;
        if (!byFile.has(leaf.tiff)) byFile.set(leaf.tiff, []);
        byFile.get(leaf.tiff)!.push([leaf.band, needed]);
      }
    }
  }
  if (byFile.size === 0) return;
  const { TiffReader } = await import('./tiff/reader.js');
  // Whatever is wrong with a file, the read will say so in its turn.
  await Promise.allSettled(
    Array.from(byFile, async ([tiff, wanted]) => {
      const reader = await TiffReader.open(tiff);
      await reader.prefetch(wanted).finally(() => reader.close());
    }),
  );
}
