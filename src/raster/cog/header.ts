// The start of a cloud-optimized GeoTIFF: every directory, then every list of tile offsets. The
// tiles follow, from the smallest overview to the full image.
import { TAG } from '../tiff/directory.js';

const FIELD_TYPES = {
  ascii: [2, Uint8Array],
  short: [3, Uint16Array],
  long: [4, Uint32Array],
  double: [12, Float64Array],
  long8: [16, BigUint64Array],
} as const;

export interface Entry {
  readonly tag: number;
  readonly type: number;
  readonly count: number;
  readonly bytes: Uint8Array;
}

export function numbersEntry(
  tag: number,
  name: Exclude<keyof typeof FIELD_TYPES, 'ascii'>,
  values: readonly number[],
): Entry {
  const array =
    name === 'long8' ? BigUint64Array.from(values, BigInt) : new FIELD_TYPES[name][1](values);
  const bytes = new Uint8Array(array.buffer);
  return { tag, type: FIELD_TYPES[name][0], count: values.length, bytes };
}

export function textEntry(tag: number, text: string): Entry {
  const bytes = Buffer.from(`${text}\0`);
  return { tag, type: FIELD_TYPES.ascii[0], count: bytes.length, bytes };
}

export interface ImageLayout {
  readonly entries: readonly Entry[];
  /** Of each tile, with the four bytes before and after it. */
  readonly framedLengths: readonly number[];
}

/** Tells GDAL that it may rely on the order and framing of the tiles. */
const STRUCTURE =
  'LAYOUT=IFDS_BEFORE_DATA\nBLOCK_ORDER=ROW_MAJOR\nBLOCK_LEADER=SIZE_AS_UINT4\n' +
  'BLOCK_TRAILER=LAST_4_BYTES_REPEATED\nKNOWN_INCOMPATIBLE_EDITION=NO\n ';
const STRUCTURE_NOTE = `GDAL_STRUCTURAL_METADATA_SIZE=${String(STRUCTURE.length).padStart(6, '0')} bytes\n${STRUCTURE}`;

const even = (bytes: number): number => bytes + (bytes % 2);
const isTileList = ({ tag }: Entry): boolean =>
  tag === TAG.TileOffsets || tag === TAG.TileByteCounts;

function withTileLists(images: readonly ImageLayout[], dataStart: number, big: boolean): Entry[][] {
  let position = dataStart;
  const listed = images.toReversed().map(({ entries, framedLengths }) => {
    const offsets = framedLengths.map((length) => (position += length) - length + 4);
    const lengths = framedLengths.map((length) => length - 8);
    return [
      ...entries,
      numbersEntry(TAG.TileOffsets, big ? 'long8' : 'long', offsets),
      numbersEntry(TAG.TileByteCounts, 'long', lengths),
    ].sort((a, b) => a.tag - b.tag);
  });
  return listed.reverse();
}

function serialize(directories: readonly (readonly Entry[])[], big: boolean): Buffer {
  const word = big ? 8 : 4;
  const [countBytes, entryBytes] = big ? [8, 20] : [2, 12];
  const places = new Map<Entry, number>();
  let length = even(2 * word + STRUCTURE_NOTE.length);
  const reserve = (bytes: number): number => (length += even(bytes)) - even(bytes);
  const place = (entry: Entry): void => {
    if (entry.bytes.length > word) places.set(entry, reserve(entry.bytes.length));
  };
  const starts = directories.map((entries) => {
    const start = reserve(countBytes + entries.length * entryBytes + word);
    entries.filter((entry) => !isTileList(entry)).forEach(place);
    return start;
  });
  directories.flat().filter(isTileList).forEach(place);

  const header = Buffer.alloc(length);
  const putWord = (value: number, at: number): number => header.writeUIntLE(value, at, big ? 6 : 4);
  header.set(big ? [0x49, 0x49, 43, 0, 8] : [0x49, 0x49, 42]);
  putWord(starts[0], word);
  header.write(STRUCTURE_NOTE, 2 * word);
  for (const [index, entries] of directories.entries()) {
    header.writeUInt16LE(entries.length, starts[index]);
    let at = starts[index] + countBytes;
    for (const entry of entries) {
      header.writeUInt16LE(entry.tag, at);
      header.writeUInt16LE(entry.type, at + 2);
      putWord(entry.count, at + 4);
      const apart = places.get(entry);
      if (apart !== undefined) putWord(apart, at + 4 + word);
      header.set(entry.bytes, apart ?? at + 4 + word);
      at += entryBytes;
    }
    putWord(starts[index + 1] ?? 0, at);
  }
  return header;
}

/** Undefined if the file is too large for a classic TIFF, and `big` is false. */
export function cogHeader(images: readonly ImageLayout[], big: boolean): Uint8Array | undefined {
  const { length } = serialize(withTileLists(images, 0, big), big);
  const fileBytes = images.flatMap((image) => image.framedLengths).reduce((a, b) => a + b, length);
  return big || fileBytes < 2 ** 32
    ? serialize(withTileLists(images, length, big), big)
    : undefined;
}
