import { parentPort, workerData } from 'node:worker_threads';
import { toPlainError } from './errors.js';
import { loadTask, runTask } from './run-task.js';
import { TaskQueue } from './task-queue.js';
import type { TaskRegistry } from './task.js';
import {
  claimTicket,
  packResult,
  unpackCall,
  type Movable,
  type WorkerReply,
  type WorkerRequest,
} from './wire.js';

/** The worker's side of the pool: runs the calls that it is sent, one at a time unless they wait. */
export function serveTasks(registry: TaskRegistry): void {
  const port = parentPort;
  if (!port) throw new Error('This module is the entry point of a geoframes worker thread.');
  const { slots } = workerData as { slots: Int32Array };
  const reply = (message: WorkerReply, movable?: Movable): void =>
    port.postMessage(message, movable);

  async function serve(request: WorkerRequest): Promise<void> {
    if ('preload' in request) {
      await Promise.allSettled(request.preload.map((name) => loadTask(registry, name)));
      return;
    }
    const { ticket, call } = request;
    if (!claimTicket(slots, ticket)) return;
    try {
      const movable: Movable = [];
      const result = packResult(await runTask(registry, unpackCall(call)), movable);
      reply({ ticket, result }, movable);
    } catch (thrown) {
      reply({ ticket, error: toPlainError(thrown) });
    }
  }

  let overlapped = 0;
  const queue = new TaskQueue((running) => {
    const now = Math.max(0, running - 1);
    if (now !== overlapped) reply({ overlapped: (overlapped = now) });
  });
  port.on('message', (request: WorkerRequest) => void queue.add(() => serve(request)));
}
