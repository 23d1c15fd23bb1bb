import { SHARE_ENV, Worker } from 'node:worker_threads';
import { fromPlainError, GeoframesError, messageOf } from './errors.js';
import type { TaskCall, TaskResult } from './task.js';
import {
  claimTicket,
  packCall,
  QUEUE_SLOTS,
  unpackResult,
  type Movable,
  type WorkerReply,
  type WorkerRequest,
} from './wire.js';

export interface PendingTask {
  readonly call: TaskCall;
  readonly signal: AbortSignal;
  readonly resolve: (result: TaskResult) => void;
  readonly reject: (reason: unknown) => void;
}

/** The pool's side of one worker thread. It keeps the process alive only while it has work. */
export class PoolWorker {
  alive = true;
  /** Tasks that it has begun while others wait for downloads. */
  overlapped = 0;
  private readonly thread: Worker;
  private readonly slots = new Int32Array(new SharedArrayBuffer(4 * QUEUE_SLOTS));
  private readonly assigned = new Map<number, PendingTask>();
  private lastTicket = 0;

  constructor(
    script: string,
    private readonly onChange: () => void,
  ) {
    // The host's flags (--input-type, loaders, --inspect) would break or slow a worker.
    this.thread = new Worker(script, {
      workerData: { slots: this.slots },
      execArgv: [],
      env: SHARE_ENV,
    });
    this.thread.on('message', (reply: WorkerReply) => this.receive(reply));
    this.thread.on('error', (error) => this.die(messageOf(error)));
    this.thread.on('exit', (code) => this.die(`exit code ${code}`));
    this.thread.unref();
  }

  get load(): number {
    return this.assigned.size;
  }

  preload(tasks: readonly string[]): void {
    this.post({ preload: tasks });
  }

  send(task: PendingTask): void {
    do this.lastTicket = (this.lastTicket % 2 ** 30) + 1;
    while (Atomics.load(this.slots, this.lastTicket % QUEUE_SLOTS) !== 0);
    const ticket = this.lastTicket;
    const movable: Movable = [];
    const call = packCall(task.call, movable);
    Atomics.store(this.slots, ticket % QUEUE_SLOTS, ticket);
    this.assigned.set(ticket, task);
    this.thread.ref();
    this.post({ ticket, call }, movable);
  }

  /** Takes back the oldest task that the worker has not begun. */
  takeBack(): PendingTask | undefined {
    for (const ticket of this.assigned.keys()) {
      if (claimTicket(this.slots, ticket)) return this.release(ticket);
    }
    return undefined;
  }

  /** Drops the tasks of cancelled queries, and stops the thread if it is left running one. */
  dropCancelled(): void {
    for (const [ticket, { signal }] of this.assigned) {
      if (signal.aborted && claimTicket(this.slots, ticket)) {
        this.release(ticket)?.reject(signal.reason);
      }
    }
    const running = [...this.assigned.values()];
    if (running.length > 0 && running.every(({ signal }) => signal.aborted)) this.stop();
  }

  stop(): void {
    this.thread.unref();
    void this.thread.terminate();
    this.die('it was stopped');
  }

  private post(request: WorkerRequest, movable?: Movable): void {
    this.thread.postMessage(request, movable);
  }

  private release(ticket: number): PendingTask | undefined {
    const task = this.assigned.get(ticket);
    this.assigned.delete(ticket);
    if (this.assigned.size === 0) this.thread.unref();
    return task;
  }

  private receive(reply: WorkerReply): void {
    if ('overlapped' in reply) {
      this.overlapped = reply.overlapped;
      return this.onChange();
    }
    const task = this.release(reply.ticket);
    if ('error' in reply) task?.reject(fromPlainError(reply.error));
    else task?.resolve(unpackResult(reply.result));
    this.onChange();
  }

  private die(cause: string): void {
    if (!this.alive) return;
    this.alive = false;
    const message =
      `A worker thread died (${cause}), so the query has no answer. If memory ran out, ` +
      'lower `threads` or `memoryLimit` with configure(). The next query starts a new worker.';
    for (const task of this.assigned.values()) {
      task.reject(new GeoframesError('WORKER_DIED', message));
    }
    this.assigned.clear();
    this.onChange();
  }
}
