// Gathers calls into batches, since a Spark job costs far more than most tasks do.
import { setMaxListeners } from 'node:events';
import { decode, encode } from '../encoding.js';
import { asGeoframesError, fromPlainError } from '../errors.js';
import type { Handle, Payload } from '../handle.js';
import type { PendingTask } from '../pool-worker.js';
import type { ScratchFolder } from '../scratch-folder.js';
import type { Executor, TaskCall, TaskResult } from '../task.js';
import { packCall, unpackResult, type WireCall } from '../wire.js';
import type { Batch, BatchReply } from './batch.js';
import { Bridge } from './bridge.js';
import type { SparkSettings } from './options.js';

/** Long enough to hide the cost of a job, short enough for progress and for a cheap retry. */
const BATCH_SECONDS = 2;
const LARGEST_BATCH = 128;
const UNMEASURED_BATCH = 4;
/** One runs while the next waits in Spark, so that no core idles during a round trip. */
const BATCHES_PER_CORE = 2;
/** More than this goes through the shared folder, and not in Spark's messages. */
const LARGEST_INLINE_CHUNK = 2 ** 15;
const LARGEST_INLINE_BATCH = 2 ** 19;

interface Pending extends PendingTask {
  readonly scratch: ScratchFolder;
  readonly label: string;
}

const storedChunks = new WeakMap<ScratchFolder, WeakMap<Uint8Array, Payload<never>>>();

function inlineOrStored(
  encoded: Uint8Array,
  limit: number,
  scratch: ScratchFolder,
): Payload<never> {
  if (encoded.length <= limit) return { encoded };
  if (!storedChunks.has(scratch)) storedChunks.set(scratch, new WeakMap());
  const stored = storedChunks.get(scratch)!;
  if (!stored.has(encoded)) stored.set(encoded, scratch.write(encoded));
  return stored.get(encoded)!;
}

function packForCluster({ call, scratch }: Pending): WireCall {
  const place = (handle: Handle): Handle =>
    'encoded' in handle.payload
      ? {
          ...handle,
          payload: inlineOrStored(handle.payload.encoded, LARGEST_INLINE_CHUNK, scratch),
        }
      : handle;
  // Each executor process has its connections to itself.
  return packCall({ ...call, remote: call.remote && { ...call.remote, threads: 1 } }, [], place);
}

export class SparkExecutor implements Executor {
  readonly storage: string;
  private bridge: Bridge | undefined;
  private queue: Pending[] = [];
  private readonly secondsPerTask = new Map<string, number>();
  private batchesRunning = 0;
  private scheduled = false;

  constructor(private readonly settings: SparkSettings) {
    this.storage = settings.storage;
  }

  get parallelism(): number {
    return this.bridge?.cores ?? 2;
  }

  get tasksAhead(): number {
    return (BATCHES_PER_CORE + 1) * LARGEST_BATCH * this.parallelism;
  }

  get cluster(): string {
    return `Spark at ${this.settings.master}`;
  }

  run(call: TaskCall, signal: AbortSignal, scratch: ScratchFolder): Promise<TaskResult> {
    setMaxListeners(0, signal);
    const label = call.steps.map(({ task }) => task).join(' | ');
    return new Promise((resolve, reject) => {
      this.queue.push({ call, signal, scratch, label, resolve, reject });
      this.schedule();
    });
  }

  async close(): Promise<void> {
    await this.bridge?.close();
  }

  private schedule(): void {
    if (this.scheduled) return;
    this.scheduled = true;
    setImmediate(() => {
      this.scheduled = false;
      for (const { signal, reject } of this.queue) if (signal.aborted) reject(signal.reason);
      this.queue = this.queue.filter(({ signal }) => !signal.aborted);
      const share = Math.ceil(this.queue.length / this.parallelism);
      while (this.queue.length > 0 && this.batchesRunning < BATCHES_PER_CORE * this.parallelism) {
        void this.submit(this.nextBatch(share));
      }
    });
  }

  /** Tasks of one query, in order. `most` spreads a short queue over all cores. */
  private nextBatch(most: number): Pending[] {
    const [{ scratch }] = this.queue;
    let length = 0;
    for (
      let seconds = 0;
      length < Math.min(most, LARGEST_BATCH) && seconds < BATCH_SECONDS;
      length++
    ) {
      const task = this.queue.at(length);
      if (task?.scratch !== scratch) break;
      seconds += this.secondsPerTask.get(task.label) ?? BATCH_SECONDS / UNMEASURED_BATCH;
    }
    return this.queue.splice(0, length);
  }

  private async submit(tasks: readonly Pending[]): Promise<void> {
    const [{ scratch, signal, label }] = tasks;
    this.batchesRunning++;
    try {
      if (!this.bridge || this.bridge.failure) this.bridge = new Bridge(this.settings);
      const calls = inlineOrStored(
        encode(tasks.map(packForCluster)),
        LARGEST_INLINE_BATCH,
        scratch,
      );
      const batch: Batch = { calls, folder: scratch.path() };
      const reply = await this.bridge.run({
        body: encode(batch),
        label,
        folder: batch.folder,
        signal,
      });
      const { outcomes, seconds } = decode<BatchReply>(reply);
      tasks.forEach((task, i) => {
        const outcome = outcomes[i] ?? outcomes[0];
        this.secondsPerTask.set(task.label, seconds / tasks.length);
        if ('error' in outcome) task.reject(fromPlainError(outcome.error));
        else task.resolve(unpackResult(outcome.result));
      });
    } catch (thrown) {
      // The rest of the query would only start Spark anew, to fail in the same way.
      const doomed = this.queue.filter((task) => task.scratch === scratch);
      this.queue = this.queue.filter((task) => task.scratch !== scratch);
      for (const { reject } of [...tasks, ...doomed]) reject(asGeoframesError(thrown));
    } finally {
      this.batchesRunning--;
      this.schedule();
    }
  }
}
