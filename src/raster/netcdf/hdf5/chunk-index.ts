// Finds one chunk in any of HDF5's indexes, reading only the records on the way to it.
import { cellCountOf, type ChunkedStorage, type ChunkPlace } from '../variable.js';
import { loopGuard, NOWHERE, type Cursor, type Hdf5File } from './file.js';
import { readTree1Node, Tree2 } from './trees.js';

/** An entry, of a length that tells whether chunks are filtered; none if it was never written. */
type Entry = Cursor | undefined;

const CHECKSUM = 4;

function compare(a: readonly number[], b: readonly number[]): number {
  const axis = a.findIndex((value, i) => value !== b[i]);
  return axis < 0 ? 0 : a[axis] - b[axis];
}

async function findInTree1(
  file: Hdf5File,
  root: number,
  corner: readonly number[],
): Promise<ChunkPlace | undefined> {
  const cornerOf = (key: Cursor): number[] => {
    key.position = 8;
    return key.integers(corner.length, 8);
  };
  const once = loopGuard(file);
  for (let address = root; ;) {
    const { isLeaf, entries } = await readTree1Node(file, once(address), 16 + 8 * corner.length);
    const entry = entries.findLast(({ key }) => compare(cornerOf(key), corner) <= 0);
    if (!entry) return undefined;
    address = entry.child;
    if (!isLeaf) continue;
    if (compare(cornerOf(entry.key), corner) !== 0) return undefined;
    entry.key.position = 0;
    return { address, length: entry.key.integer(4), skippedFilters: entry.key.integer(4) };
  }
}

async function findInTree2(file: Hdf5File, root: number, chunk: readonly number[]): Promise<Entry> {
  const keyBytes = 8 * chunk.length;
  const record = await (
    await Tree2.open(file, root)
  ).find((each) => compare(each.skip(each.left - keyBytes).integers(chunk.length, 8), chunk));
  return record?.part(record.left - keyBytes);
}

async function isBitSet(file: Hdf5File, address: number, bit: number): Promise<boolean> {
  const byte = (await file.at(address + Math.floor(bit / 8), 1)).integer(1);
  return (byte & (128 >> (bit % 8))) !== 0;
}

/** Where entry `index` lies after the start of pages that each end with a checksum. */
function pagedOffset(index: number, pageLength: number, entryBytes: number): number {
  return index * entryBytes + Math.floor(index / pageLength) * CHECKSUM;
}

async function findInFixedArray(file: Hdf5File, root: number, index: number): Promise<Entry> {
  const head = (await file.record('FAHD', root)).skip(2);
  const entryBytes = head.integer(1);
  const pageLength = 2 ** head.integer(1);
  const pageCount = Math.ceil(head.length() / pageLength);
  const address = head.address();
  if (address === NOWHERE) return undefined;
  const { here } = (await file.record('FADB', address)).skip(2 + file.addressing.addressBytes);
  if (pageCount <= 1) return file.at(here + index * entryBytes, entryBytes);
  if (!(await isBitSet(file, here, Math.floor(index / pageLength)))) return undefined;
  const pages = here + Math.ceil(pageCount / 8) + CHECKSUM;
  return file.at(pages + pagedOffset(index, pageLength, entryBytes), entryBytes);
}

// After a few entries of its own, the index block leads to tiers of data blocks. From tier to tier
// the blocks' length and their number double in turn. Later tiers list theirs in a secondary block.
async function findInExtensibleArray(file: Hdf5File, root: number, index: number): Promise<Entry> {
  const { addressBytes, lengthBytes } = file.addressing;
  const head = (await file.record('EAHD', root)).skip(2);
  const [entryBytes, indexBits, ownEntries, shortestBlock, fewestBlocks, pageBits] = head.integers(
    6,
    1,
  );
  const indexBlock = head.skip(6 * lengthBytes).address();
  if (indexBlock === NOWHERE) return undefined;
  const own = (await file.record('EAIB', indexBlock)).skip(2 + addressBytes).here;
  if (index < ownEntries) return file.at(own + index * entryBytes, entryBytes);

  const tier = Math.floor(Math.log2((index - ownEntries) / shortestBlock + 1));
  if (!(tier < 64)) throw file.damaged(`the index at byte ${root} makes no sense`);
  const blocksIn = (level: number): number => 2 ** Math.floor(level / 2);
  const blockLength = shortestBlock * 2 ** Math.ceil(tier / 2);
  const inTier = index - ownEntries - shortestBlock * (2 ** tier - 1);
  const [block, inBlock] = [Math.floor(inTier / blockLength), inTier % blockLength];
  const pageLength = 2 ** pageBits;
  const pageCount = blockLength > pageLength ? blockLength / pageLength : 0;
  const prefixBytes = 2 + addressBytes + Math.ceil(indexBits / 8);
  const addressAt = async (table: number, slot: number): Promise<number> =>
    (await file.at(table + slot * addressBytes, addressBytes)).address();

  const directTiers = 2 * Math.log2(fewestBlocks);
  let table = own + ownEntries * entryBytes;
  for (let level = 0; level < Math.min(tier, directTiers); level++)
    table += blocksIn(level) * addressBytes;
  if (tier >= directTiers) {
    const secondary = await addressAt(table, tier - directTiers);
    if (secondary === NOWHERE) return undefined;
    const bitmap = (await file.record('EASB', secondary)).skip(prefixBytes).here;
    const page = block * pageCount + Math.floor(inBlock / pageLength);
    if (pageCount > 0 && !(await isBitSet(file, bitmap, page))) return undefined;
    table = bitmap + blocksIn(tier) * Math.ceil(pageCount / 8);
  }
  const data = await addressAt(table, block);
  if (data === NOWHERE) return undefined;
  const entries =
    (await file.record('EADB', data)).skip(prefixBytes).here + (pageCount > 0 ? CHECKSUM : 0);
  return file.at(entries + pagedOffset(inBlock, pageLength, entryBytes), entryBytes);
}

/** Chunks are numbered row by row over the largest shape, with a growing dimension first. */
function chunkNumber(
  { chunkShape, largestShape }: ChunkedStorage,
  chunk: readonly number[],
): number {
  let number = chunk[largestShape.indexOf(Infinity)] ?? 0;
  for (const [axis, length] of largestShape.entries()) {
    if (length !== Infinity) number = number * Math.ceil(length / chunkShape[axis]) + chunk[axis];
  }
  return number;
}

/** `chunk` counts chunks along each dimension. One that was never written has no place. */
export async function findChunk(
  file: Hdf5File,
  storage: ChunkedStorage,
  cellBytes: number,
  chunk: readonly number[],
): Promise<ChunkPlace | undefined> {
  const { index, chunkShape } = storage;
  if (index.kind === 'single') return index.place;
  if (index.kind === 'tree1') {
    return findInTree1(
      file,
      index.address,
      chunk.map((count, axis) => count * chunkShape[axis]),
    );
  }
  const plain = { length: cellBytes * cellCountOf(chunkShape), skippedFilters: 0 };
  const number = chunkNumber(storage, chunk);
  if (index.kind === 'implicit')
    return { ...plain, address: index.address + number * plain.length };
  const entry = await (index.kind === 'tree2'
    ? findInTree2(file, index.address, chunk)
    : (index.kind === 'fixedArray' ? findInFixedArray : findInExtensibleArray)(
        file,
        index.address,
        number,
      ));
  const address = entry?.address() ?? NOWHERE;
  if (!entry || address === NOWHERE) return undefined;
  if (entry.left === 0) return { ...plain, address };
  return { address, length: entry.integer(entry.left - 4), skippedFilters: entry.integer(4) };
}
