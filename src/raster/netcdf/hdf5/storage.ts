// The messages that say where and how a dataset's values are stored.
import { decodeNumbers } from '../numbers.js';
import {
  cellCountOf,
  stridesOf,
  type ChunkIndex,
  type Filter,
  type NumberType,
  type Storage,
} from '../variable.js';
import { NOWHERE, type Cursor } from './file.js';
import { Message, type Messages } from './objects.js';
import type { Dataspace } from './values.js';

const LayoutClass = { Compact: 0, Contiguous: 1, Chunked: 2 } as const;

/** By their code from 2: the kinds of index, and the bytes of the settings before their address. */
const INDEXES = [
  ['implicit', 0],
  ['fixedArray', 1],
  ['extensibleArray', 5],
  ['tree2', 6],
] as const;

export function unwrittenValue(messages: Messages, type: NumberType): number {
  const body = messages.get(Message.FillValue)?.[0];
  if (!body) return 0;
  const isDefined = body.integer(1) < 3 ? body.skip(2).integer(1) : body.integer(1) & 32;
  const hasValue = isDefined && body.integer(4) === type.bytes;
  return hasValue ? decodeNumbers(body.take(type.bytes), type)[0] : 0;
}

function parseFilters(body: Cursor): Filter[] {
  const [version, length] = body.integers(2, 1);
  if (version === 1) body.skip(6);
  return Array.from({ length }, () => {
    const id = body.integer(2);
    const nameBytes = version === 1 || id >= 256 ? body.integer(2) : 0;
    const count = body.skip(2).integer(2);
    const parameters = body.skip(nameBytes).integers(count, 4);
    if (version === 1) body.skip(4 * (count % 2));
    return { id, parameters };
  });
}

interface Chunking {
  /** A chunk's shape, then the bytes of a cell. */
  readonly sizes: readonly number[];
  readonly index: ChunkIndex;
  readonly filtersEdgeChunks: boolean;
}

function parseChunking(body: Cursor): Chunking {
  const [flags, rank, width] = body.integers(3, 1);
  const sizes = body.integers(rank, width);
  const code = body.integer(1);
  const common = { sizes, filtersEdgeChunks: !(flags & 1) };
  if (code === 1) {
    const [length, skippedFilters] =
      flags & 2 ? [body.length(), body.integer(4)] : [cellCountOf(sizes), 0];
    const place = { length, skippedFilters, address: body.address() };
    return { ...common, index: { kind: 'single', place } };
  }
  if (code < 2 || code > 5) throw body.file.damaged(`it has the unknown chunk index ${code}`);
  const [kind, settingBytes] = INDEXES[code - 2];
  return { ...common, index: { kind, address: body.skip(settingBytes).address() } };
}

export function parseStorage(messages: Messages, space: Dataspace, cellBytes: number): Storage {
  const body = messages.get(Message.Layout)?.[0];
  const filters = messages.get(Message.Filters)?.[0];
  if (!body || filters === null) return { kind: 'unsupported', what: 'shared header messages' };
  if (messages.has(Message.ExternalFiles)) return { kind: 'unsupported', what: 'other files' };
  const { addressing } = body.file;
  const strided = (address: number): Storage =>
    address === NOWHERE
      ? { kind: 'unwritten' }
      : {
          kind: 'strided',
          offset: addressing.base + address,
          strides: stridesOf(space.shape, cellBytes),
        };

  const version = body.integer(1);
  const oldRank = version < 3 ? body.integer(1) : 0;
  const layoutClass = body.integer(1);
  if (version < 3) body.skip(5);
  if (layoutClass === LayoutClass.Contiguous) return strided(body.address());
  if (layoutClass === LayoutClass.Compact) {
    return strided(body.skip(version < 3 ? 4 * oldRank + 4 : 2).here);
  }
  if (layoutClass !== LayoutClass.Chunked) return { kind: 'unsupported', what: 'other datasets' };

  let chunking: Chunking;
  if (version > 3) {
    chunking = parseChunking(body);
  } else {
    const rank = oldRank || body.integer(1);
    const index = { kind: 'tree1', address: body.address() } as const;
    chunking = { index, sizes: body.integers(rank, 4), filtersEdgeChunks: true };
  }
  const { sizes, index, filtersEdgeChunks } = chunking;
  if (sizes.length !== space.shape.length + 1 || sizes.includes(0)) {
    throw body.file.damaged('a dataset and its chunks do not agree in shape');
  }
  if ((index.kind === 'single' ? index.place : index).address === NOWHERE)
    return { kind: 'unwritten' };
  return {
    kind: 'chunked',
    addressing,
    chunkShape: sizes.slice(0, -1),
    largestShape: space.largestShape,
    index,
    filters: filters ? parseFilters(filters) : [],
    filtersEdgeChunks,
  };
}
