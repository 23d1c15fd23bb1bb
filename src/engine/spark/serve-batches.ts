import { Socket } from 'node:net';
import { decode } from '../encoding.js';
import type { TaskRegistry } from '../task.js';
import { runBatch, type Batch } from './batch.js';
import { packageVersion } from './bundle.js';
import { readFrames, writeFrame } from './frames.js';

/** The Node process on a Spark executor: runs the batches that its Python worker pipes to it. */
export async function serveBatches(
  registry: TaskRegistry,
  input: number,
  output: number,
): Promise<void> {
  const requests = new Socket({ fd: input, readable: true, writable: false });
  const replies = new Socket({ fd: output, readable: false, writable: true });
  writeFrame(replies, Buffer.from(JSON.stringify(packageVersion())));
  for await (const frame of readFrames(requests)) {
    writeFrame(replies, await runBatch(registry, decode<Batch>(frame)));
  }
  process.exit();
}
