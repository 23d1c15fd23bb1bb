// The floor: reading and inflating the needed tiles with node:zlib on two threads, and nothing else.
import { once } from 'node:events';
import { openSync, readSync } from 'node:fs';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { inflateSync } from 'node:zlib';
import { readRequest, timed } from '../harness/program.js';

export interface Tiles {
  readonly path: string;
  readonly tileBytes: number;
  readonly ranges: readonly (readonly [offset: number, length: number])[];
}

function inflateShare({ path, tileBytes, ranges }: Tiles, next: Int32Array): number {
  const file = openSync(path, 'r');
  const stored = Buffer.alloc(2 * tileBytes);
  let bytes = 0;
  for (let tile = Atomics.add(next, 0, 1); tile < ranges.length; tile = Atomics.add(next, 0, 1)) {
    const length = readSync(file, stored, 0, ranges[tile][1], ranges[tile][0]);
    bytes += inflateSync(stored.subarray(0, length), { chunkSize: tileBytes + 64 }).length;
  }
  return bytes;
}

if (isMainThread) {
  const tiles = readRequest<Tiles>();
  const next = new Int32Array(new SharedArrayBuffer(4));
  const worker = new Worker(new URL(import.meta.url), { workerData: [tiles, next] });
  await once(worker, 'message');
  await timed(
    async () => {
      worker.postMessage('start');
      return inflateShare(tiles, next) + ((await once(worker, 'message'))[0] as number);
    },
    (bytes) => bytes,
  );
} else {
  parentPort?.postMessage('ready');
  parentPort?.once('message', () => {
    parentPort?.postMessage(inflateShare(...(workerData as [Tiles, Int32Array])));
  });
}
