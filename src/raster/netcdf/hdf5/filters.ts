import { inflate } from '../../tiff/codecs/inflate.js';
import type { Filter } from '../variable.js';

/** Gives at most about `capacity` bytes, and throws on bad data. */
type Undo = (
  bytes: Uint8Array,
  filter: Filter,
  capacity: number,
) => Uint8Array | Promise<Uint8Array>;

function unshuffle(bytes: Uint8Array, { parameters: [width] }: Filter): Uint8Array {
  if (!(width >= 1 && width <= 8)) throw new Error('the shuffle filter has a wrong width');
  const count = Math.floor(bytes.length / width);
  const cells = new Uint8Array(bytes.length);
  for (let byte = 0; byte < width; byte++) {
    const plane = byte * count;
    for (let cell = 0; cell < count; cell++) cells[cell * width + byte] = bytes[plane + cell];
  }
  cells.set(bytes.subarray(count * width), count * width);
  return cells;
}

function checkFletcher32(bytes: Uint8Array): Uint8Array {
  const data = bytes.subarray(0, -4);
  let [low, high] = [0, 0];
  for (let at = 0; at < data.length; at += 2) {
    low = (low + (data[at] << 8) + (at + 1 < data.length ? data[at + 1] : 0)) % 65535;
    high = (high + low) % 65535;
  }
  const stored = new DataView(bytes.buffer, bytes.byteOffset + data.length, 4);
  if (stored.getUint16(0, true) % 65535 === low && stored.getUint16(2, true) % 65535 === high)
    return data;
  throw new Error('its checksum is wrong');
}

const UNDO: ReadonlyMap<number, Undo> = new Map<number, Undo>([
  [1, (bytes, _, capacity) => inflate(bytes, capacity)],
  [2, unshuffle],
  [3, checkFletcher32],
  [
    32015,
    async (bytes, _, capacity) =>
      (await import('../../tiff/codecs/zstd.js')).unpackZstd(bytes, capacity + 4),
  ],
]);

const OTHER_NAMES: ReadonlyMap<number, string> = new Map([
  [4, 'SZIP'],
  [5, 'N-bit'],
  [6, 'scale-offset'],
  [307, 'bzip2'],
  [32000, 'LZF'],
  [32001, 'Blosc'],
  [32004, 'LZ4'],
]);

/** The name of the first filter that cannot be undone, if there is one. */
export function unknownFilter(filters: readonly Filter[]): string | undefined {
  const filter = filters.find(({ id }) => !UNDO.has(id));
  return filter && `the filter ${OTHER_NAMES.get(filter.id) ?? filter.id}`;
}

export async function undoFilters(
  stored: Uint8Array,
  filters: readonly Filter[],
  skipped: number,
  capacity: number,
): Promise<Uint8Array> {
  let bytes = stored;
  for (let i = filters.length - 1; i >= 0; i--) {
    if (!((skipped >>> i) & 1)) bytes = await UNDO.get(filters[i].id)!(bytes, filters[i], capacity);
  }
  return bytes;
}
