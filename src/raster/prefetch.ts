// Turns the windows that a task is about to read into downloads.
import type { FileRef } from '../engine/byte-source.js';
import type { Window } from './grid.js';
import type { NetcdfNode } from './netcdf/node.js';
import { leafWindows, loadKinds } from './node-kinds.js';
import type { RasterNode } from './node.js';
import type { TiffNode } from './nodes/tiff.js';
import type { TiffFile } from './tiff/open.js';
import type { BandWindow } from './tiff/reader.js';

const isRemoteTiff = (node: RasterNode): node is TiffNode =>
  node.kind === 'tiff' && (node as TiffNode).tiff.file.url !== undefined;

const isRemoteNetcdf = (node: RasterNode): node is NetcdfNode =>
  node.kind === 'netcdf' && (node as NetcdfNode).variable.file.url !== undefined;

const remoteTrees = new WeakMap<RasterNode, boolean>();

export function readsRemotely(node: RasterNode): boolean {
  if (!node.inputs) return isRemoteTiff(node) || isRemoteNetcdf(node);
  if (!remoteTrees.has(node)) remoteTrees.set(node, node.inputs.some(readsRemotely));
  return remoteTrees.get(node)!;
}

/** Nodes, all of which will be read in each of the windows. */
export type PlannedRead = readonly [nodes: Iterable<RasterNode>, windows: readonly Window[]];

function addTo<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  if (lists.has(key)) lists.get(key)!.push(item);
  else lists.set(key, [item]);
}

async function prefetchTiff([tiff, wanted]: [TiffFile, BandWindow[]]): Promise<void> {
  const reader = await (await import('./tiff/reader.js')).TiffReader.open(tiff);
  await reader.prefetch(wanted).finally(() => reader.close());
}

async function prefetchNetcdf(wanted: [NetcdfNode, Window][]): Promise<void> {
  await (await import('./netcdf/node.js')).prefetchPlanes(wanted);
}

/** Starts to download what the reads need of remote files, and does not wait for it to arrive. */
export async function prefetch(reads: Iterable<PlannedRead>): Promise<void> {
  const tiffs = new Map<TiffFile, BandWindow[]>();
  const cubes = new Map<FileRef, [NetcdfNode, Window][]>();
  for (const [nodes, windows] of reads) {
    for (const node of nodes) {
      if (!readsRemotely(node)) continue;
      await loadKinds(node);
      for (const [leaf, needed] of windows.flatMap((window) => leafWindows(node, window))) {
        if (isRemoteTiff(leaf)) addTo(tiffs, leaf.tiff, [leaf.band, needed]);
        else if (isRemoteNetcdf(leaf)) addTo(cubes, leaf.variable.file, [leaf, needed]);
      }
    }
  }
  // Whatever is wrong with a file, the read will say so in its turn.
  await Promise.allSettled([
    ...Array.from(tiffs, prefetchTiff),
    ...Array.from(cubes.values(), prefetchNetcdf),
  ]);
}
