// A chunk often holds many dates or many tiles, which different tasks read. Each thread keeps the
// chunks that it decoded last, until it has read none for a while.
import type { NumericArray } from '../../engine/arrays.js';

const CAPACITY = 128 * 2 ** 20;
/** What an entry costs beside its values. */
const ENTRY_BYTES = 256;
const IDLE_MS = 2000;

const chunks = new Map<string, NumericArray>();
let heldBytes = 0;

const idleTimer = setTimeout(() => {
  chunks.clear();
  heldBytes = 0;
}, IDLE_MS).unref();

function forget(key: string): void {
  const values = chunks.get(key);
  if (values) heldBytes -= values.byteLength + ENTRY_BYTES;
  chunks.delete(key);
}

export async function cachedChunk(
  key: string,
  decode: () => Promise<NumericArray | undefined>,
): Promise<NumericArray | undefined> {
  const values = chunks.get(key) ?? (await decode());
  if (!values) return undefined;
  forget(key);
  heldBytes += values.byteLength + ENTRY_BYTES;
  for (const oldest of chunks.keys()) {
    if (heldBytes <= CAPACITY) break;
    forget(oldest);
  }
  chunks.set(key, values);
  idleTimer.refresh();
  return values;
}
