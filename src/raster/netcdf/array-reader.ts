// Reads a box of any stored array: only the rows, or the chunks, that it meets.
import type { NumericArray } from '../../engine/arrays.js';
import type { ByteRange } from '../../engine/byte-source.js';
import { GeoframesError, messageOf } from '../../engine/errors.js';
import { ARRAY_TYPES } from '../tiff/cell-types.js';
import { cachedChunk } from './chunk-cache.js';
import { findChunk } from './hdf5/chunk-index.js';
import { Hdf5File } from './hdf5/file.js';
import { undoFilters, unknownFilter } from './hdf5/filters.js';
import type { HeaderReader } from './header-reader.js';
import { decodeNumbers } from './numbers.js';
import { cellCountOf, stridesOf, type ChunkedStorage, type StoredArray } from './variable.js';

export interface Box {
  readonly start: readonly number[];
  readonly shape: readonly number[];
}

const LARGEST_CHUNK = 2 ** 30;

/** Refuses an array that cannot be read, before any of its values are wanted. */
export function checkReadable({ name, storage, type }: StoredArray, location: string): void {
  const isChunked = storage.kind === 'chunked';
  const obstacle =
    storage.kind === 'unsupported' ? storage.what : isChunked && unknownFilter(storage.filters);
  const mend = 'Rewrite the file with `nccopy -d1` or `h5repack -f GZIP=1`.';
  if (obstacle) {
    const message = `${location}: '${name}' uses ${obstacle}, which is not supported. ${mend}`;
    throw new GeoframesError('UNSUPPORTED', message);
  }
  if (isChunked && cellCountOf(storage.chunkShape) * type.bytes > LARGEST_CHUNK) {
    const message = `${location}: a chunk of '${name}' is over 1 GiB. Rewrite it in smaller ones with \`nccopy -c\`.`;
    throw new GeoframesError('LIMIT_EXCEEDED', message);
  }
}

/** Every index of a box, in row-major order. */
function* indicesOf({ start, shape }: Box): Generator<number[], void> {
  const strides = stridesOf(shape);
  for (let i = 0, count = cellCountOf(shape); i < count; i++) {
    yield start.map((first, axis) => first + (Math.floor(i / strides[axis]) % shape[axis]));
  }
}

function offsetOf(index: readonly number[], strides: readonly number[]): number {
  return index.reduce((sum, position, axis) => sum + position * strides[axis], 0);
}

function chunksUnder(box: Box, { chunkShape }: ChunkedStorage): Generator<number[], void> {
  const start = box.start.map((first, axis) => Math.floor(first / chunkShape[axis]));
  const shape = start.map(
    (first, axis) => Math.ceil((box.start[axis] + box.shape[axis]) / chunkShape[axis]) - first,
  );
  return indicesOf({ start, shape });
}

/** Where the bytes of a box lie. Rows that are far apart are left for the read to find. */
export async function rangesOf(
  file: HeaderReader,
  { storage, type }: StoredArray,
  box: Box,
): Promise<ByteRange[]> {
  if (storage.kind === 'strided') {
    const lastCell = box.shape.map((length) => length - 1);
    const length = offsetOf(lastCell, storage.strides) + type.bytes;
    if (length > 2 * cellCountOf(box.shape) * type.bytes) return [];
    return [{ offset: storage.offset + offsetOf(box.start, storage.strides), length }];
  }
  if (storage.kind !== 'chunked') return [];
  const { addressing } = storage;
  const ranges: ByteRange[] = [];
  for (const chunk of chunksUnder(box, storage)) {
    const place = await findChunk(new Hdf5File(file, addressing), storage, type.bytes, chunk);
    if (place) ranges.push({ offset: addressing.base + place.address, length: place.length });
  }
  return ranges;
}

async function readStrided(
  file: HeaderReader,
  { type }: StoredArray,
  { offset, strides }: { offset: number; strides: readonly number[] },
  { start, shape }: Box,
): Promise<NumericArray> {
  // The last dimensions are read at one go, as far as their cells follow one another.
  let outer = shape.length;
  let runBytes = type.bytes;
  while (outer > 0 && (strides[outer - 1] === runBytes || shape[outer - 1] === 1)) {
    runBytes *= shape[--outer];
  }
  const runs = { start, shape: shape.map((length, axis) => (axis < outer ? length : 1)) };
  const parts: Uint8Array[] = [];
  for (const index of indicesOf(runs)) {
    parts.push(await file.source.read(offset + offsetOf(index, strides), runBytes));
  }
  return decodeNumbers(parts.length === 1 ? parts[0] : Buffer.concat(parts), type);
}

async function decodeChunk(
  file: HeaderReader,
  { name, type, shape }: StoredArray,
  storage: ChunkedStorage,
  chunk: readonly number[],
): Promise<NumericArray | undefined> {
  const { addressing, chunkShape, filtersEdgeChunks } = storage;
  const place = await findChunk(new Hdf5File(file, addressing), storage, type.bytes, chunk);
  if (!place) return undefined;
  const stored = await file.source.read(addressing.base + place.address, place.length);
  const isWhole = chunk.every((count, axis) => (count + 1) * chunkShape[axis] <= shape[axis]);
  const filters = isWhole || filtersEdgeChunks ? storage.filters : [];
  const expected = cellCountOf(chunkShape) * type.bytes;
  try {
    const bytes = await undoFilters(stored, filters, place.skippedFilters, expected);
    if (bytes.length !== expected) throw new Error(`it has ${bytes.length} of ${expected} bytes`);
    return decodeNumbers(bytes, type);
  } catch (thrown) {
    throw file.damaged(
      `chunk [${chunk.join(', ')}] of '${name}' does not decode (${messageOf(thrown)})`,
    );
  }
}

/** Copies what two boxes share, from the values of one into those of the other. */
function copyOverlap(source: NumericArray, from: Box, target: NumericArray, to: Box): void {
  const start = from.start.map((first, axis) => Math.max(first, to.start[axis]));
  const shape = start.map(
    (first, axis) =>
      Math.min(from.start[axis] + from.shape[axis], to.start[axis] + to.shape[axis]) - first,
  );
  const [fromStrides, toStrides] = [stridesOf(from.shape), stridesOf(to.shape)];
  const copy = (axis: number, read: number, write: number): void => {
    if (axis >= shape.length - 1)
      return target.set(source.subarray(read, read + (shape[axis] ?? 1)), write);
    for (let i = 0; i < shape[axis]; i++) {
      copy(axis + 1, read + i * fromStrides[axis], write + i * toStrides[axis]);
    }
  };
  copy(
    0,
    offsetOf(start, fromStrides) - offsetOf(from.start, fromStrides),
    offsetOf(start, toStrides) - offsetOf(to.start, toStrides),
  );
}

/** The values of a box, in row-major order, in an array that is the caller's own. */
export async function readBox(
  file: HeaderReader,
  array: StoredArray,
  box: Box,
): Promise<NumericArray> {
  const { storage, type, name, unwritten } = array;
  checkReadable(array, file.source.ref.location);
  if (storage.kind === 'strided') return readStrided(file, array, storage, box);
  const values = new ARRAY_TYPES[type.kind](cellCountOf(box.shape)).fill(unwritten);
  if (storage.kind !== 'chunked') return values;

  const { chunkShape } = storage;
  const { location, version } = file.source.ref;
  for (const chunk of chunksUnder(box, storage)) {
    const key = `${chunk.join()} ${name} ${type.kind} ${version} ${location}`;
    const cells = await cachedChunk(key, () => decodeChunk(file, array, storage, chunk));
    const corner = chunk.map((count, axis) => count * chunkShape[axis]);
    if (cells) copyOverlap(cells, { start: corner, shape: chunkShape }, values, box);
  }
  return values;
}
