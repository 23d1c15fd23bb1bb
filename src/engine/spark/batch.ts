// What crosses Spark: a batch of calls one way, and their summaries and handles the other. Chunks
// do not. They go to a file in the query's folder, which the tasks of later stages read.
import { closeSync, openSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { encode } from '../encoding.js';
import { GeoframesError, toPlainError, type PlainError } from '../errors.js';
import { fileError } from '../file-errors.js';
import { loadChunk, type Handle, type Payload } from '../handle.js';
import { runTask } from '../run-task.js';
import { TaskQueue } from '../task-queue.js';
import type { TaskRegistry } from '../task.js';
import { packResult, unpackCall, type WireCall, type WireResult } from '../wire.js';

export interface Batch {
  readonly calls: Payload<readonly WireCall[]>;
  readonly folder: string;
}

export type Outcome = { readonly result: WireResult } | { readonly error: PlainError };

export interface BatchReply {
  readonly outcomes: readonly Outcome[];
  readonly seconds: number;
}

/** A file of each attempt's own, so that a batch which Spark runs twice cannot harm itself. */
class ChunkFile {
  private readonly path: string;
  private readonly descriptor: number;
  private length = 0;

  constructor(folder: string) {
    this.path = join(folder, `batch-${crypto.randomUUID()}`);
    try {
      this.descriptor = openSync(this.path, 'wx');
    } catch (thrown) {
      const { message } = fileError(thrown, 'write to', folder);
      const mend =
        'Executors must see the `storage` folder of spark() at the same path, as the same user.';
      throw new GeoframesError('CLUSTER_UNAVAILABLE', `${message} ${mend}`);
    }
  }

  store(handle: Handle): Handle {
    if (!('encoded' in handle.payload)) return handle;
    const { encoded } = handle.payload;
    try {
      writeFileSync(this.descriptor, encoded);
    } catch (thrown) {
      throw fileError(thrown, 'write the temporary file', this.path);
    }
    const payload = { file: this.path, offset: this.length, length: encoded.length };
    this.length += encoded.length;
    return { ...handle, payload };
  }

  close(): void {
    closeSync(this.descriptor);
  }
}

async function runCalls(registry: TaskRegistry, { calls, folder }: Batch): Promise<Outcome[]> {
  const file = new ChunkFile(folder);
  const queue = new TaskQueue();
  const run = async (call: WireCall): Promise<Outcome> => {
    try {
      const result = packResult(await runTask(registry, unpackCall(call)), []);
      return { result: { ...result, outputs: result.outputs.map((handle) => file.store(handle)) } };
    } catch (thrown) {
      return { error: toPlainError(thrown) };
    }
  };
  try {
    return await Promise.all(
      loadChunk({ payload: calls }).map((call) => queue.add(() => run(call))),
    );
  } finally {
    queue.close();
    file.close();
  }
}

/** On an executor. A failure of the whole batch is its only outcome. */
export async function runBatch(registry: TaskRegistry, batch: Batch): Promise<Uint8Array> {
  const start = performance.now();
  const outcomes = await runCalls(registry, batch).catch((thrown) => [
    { error: toPlainError(thrown) },
  ]);
  const reply: BatchReply = { outcomes, seconds: (performance.now() - start) / 1000 };
  return encode(reply);
}
