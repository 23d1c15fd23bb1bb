import { DiskCache } from './cache/disk-cache.js';
import { downloadSignal, remoteContext, type RemoteContext } from './context.js';
import type { RemoteRef } from './download.js';
import { RangeStore, RecentPieces } from './range-store.js';
import type { Target } from './target.js';

const MOST_REMEMBERED_FILES = 4096;

/** Gives what `map` holds for `key`, made if need be. The oldest entries make room. */
export function remember<Value>(map: Map<string, Value>, key: string, make: () => Value): Value {
  if (!map.has(key)) {
    if (map.size >= MOST_REMEMBERED_FILES) map.delete(map.keys().next().value!);
    map.set(key, make());
  }
  return map.get(key)!;
}

/** What one thread knows of remote files during one query. */
export class Session {
  readonly readAhead: number;
  readonly retries: number;
  readonly timeout: number;
  /** This thread's share. */
  readonly connections: number;
  readonly disk: DiskCache;
  /** By location, so that a query asks about each file once. */
  readonly opened: Map<string, Promise<RemoteRef>> = new Map();
  readonly targets: Map<string, Promise<Target>> = new Map();
  private readonly recent = new RecentPieces();
  private readonly stores = new Map<string, RangeStore>();

  constructor(
    readonly context: RemoteContext,
    readonly signal: AbortSignal,
  ) {
    const { http = {}, threads } = context;
    this.readAhead = http.readAhead ?? 2 ** 16;
    this.retries = http.retries ?? 8;
    this.timeout = Math.min(http.timeout ?? 30_000, 2 ** 31 - 1);
    const inAll = http.maxConnections ?? Math.min(32 * threads, Math.max(128, 4 * threads));
    this.connections = Math.max(1, Math.floor(inAll / threads));
    this.disk = new DiskCache(context.cache ?? {});
  }

  /** The bytes that are at hand of one version of one file. */
  store(version: string): RangeStore {
    return remember(this.stores, version, () => new RangeStore(version, this.disk, this.recent));
  }
}

let session: Session | undefined;

export function currentSession(): Session {
  const [context, signal] = [remoteContext(), downloadSignal()];
  if (session?.context !== context || session.signal !== signal) {
    session = new Session(context, signal);
  }
  return session;
}
