// The little that the engine knows of remote reading. The rest loads with the first URL.
import { GeoframesError, type WarningCode } from '../errors.js';
import type { RemoteSettings } from './settings.js';

/** What every task of a query is told, as plain data. */
export interface RemoteContext extends RemoteSettings {
  /** Tell queries apart. What a server said of a file is trusted for one query. */
  readonly driver: string;
  readonly query: number;
  /** The threads of one process, which share the connections. */
  readonly threads: number;
}

/** Tasks that one thread may have under way while they wait for downloads. */
const MOST_WAITING_TASKS = 8;

const driver = Math.random().toString(36).slice(2);
let context: RemoteContext = { driver, query: 0, threads: 1 };
let queryCount = 0;
let openQueries = 0;
let stopper: AbortController | undefined;
let waits = 0;
const waitListeners = new Set<() => void>();

/** Warnings that arose outside any task's reach. The next task to end carries them. */
export const strayWarnings: [WarningCode, string][] = [];

export function remoteContext(): RemoteContext {
  return context;
}

/** On the driver. Each call needs one of `endQuery`. */
export function beginQuery({ http, s3, cache }: RemoteSettings, threads: number): RemoteContext {
  if (openQueries++ === 0) strayWarnings.length = 0;
  return (context = { http, s3, cache, threads, driver, query: ++queryCount });
}

/** Once no query is left, nothing wants the downloads that are still under way. */
export function endQuery(): void {
  if (--openQueries > 0) return;
  stopper?.abort(new GeoframesError('CANCELLED', 'The query was cancelled.'));
  stopper = undefined;
}

export function downloadSignal(): AbortSignal {
  return (stopper ??= new AbortController()).signal;
}

/** Where a task runs. Of queries that overlap in time, the latest sets the context. */
export function adoptContext(given: RemoteContext | undefined): void {
  if (given && (given.driver !== context.driver || given.query > context.query)) context = given;
}

const turns: (() => void)[] = [];

function grantTurn(): void {
  turns.shift()!();
  if (turns.length > 0) setImmediate(grantTurn);
}

/**
 * One caller goes on in each turn of the event loop. If all whose bytes came together computed at
 * once, no new request would go out meanwhile, and the thread would then idle for a round trip.
 */
function ownTurn(): Promise<void> {
  return new Promise((resolve) => turns.push(resolve) === 1 && setImmediate(grantTurn));
}

/** Tells the thread's executor that it may run another task meanwhile. */
export async function waitForNetwork<Result>(pending: Promise<Result>): Promise<Result> {
  waits++;
  for (const listener of waitListeners) listener();
  try {
    const result = await pending;
    await ownTurn();
    return result;
  } finally {
    waits--;
  }
}

/** Returns the function that ends the listening. */
export function onNetworkWait(listener: () => void): () => void {
  waitListeners.add(listener);
  return () => void waitListeners.delete(listener);
}

/** Whether a thread with so many tasks under way would idle without one more. */
export function hasRoomForTask(running: number): boolean {
  return running <= waits && running < MOST_WAITING_TASKS;
}

/** Resolves once `work` is done or has begun to wait for the network; rejects if it fails first. */
export function untilIdle(work: Promise<unknown>): Promise<void> {
  return new Promise((resolve, reject) => {
    // Two turns of the event loop let the request go out before other work takes the thread.
    const stopListening = onNetworkWait(() => setImmediate(() => setTimeout(resolve, 2)));
    work.finally(stopListening).then(() => resolve(), reject);
  });
}
