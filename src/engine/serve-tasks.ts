import { parentPort, workerData } from 'node:worker_threads';
import { toPlainError } from './errors.js';
import { hasRoomForTask, onNetworkWait } from './remote/context.js';
import { loadTask, runTask } from './run-task.js';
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

  const queue: WorkerRequest[] = [];
  let running = 0;
  let overlapped = 0;

  function serveNext(): void {
    if (queue.length > 0 && hasRoomForTask(running)) {
      running++;
      void serve(queue.shift()!).finally(() => {
        running--;
        // Among downloads, a turn of the event loop lets those that are done go first.
        if (running === 0) serveNext();
        else setImmediate(serveNext);
      });
    }
    const now = Math.max(0, running - 1);
    if (now !== overlapped) reply({ overlapped: (overlapped = now) });
  }

  onNetworkWait(() => setImmediate(serveNext));
  port.on('message', (request: WorkerRequest) => {
    queue.push(request);
    serveNext();
  });
}
