// A file of the cache: its bytes, then a CRC-32 for each block of them. The sums start from that of
// the file's name, so an entry under a wrong name is as damaged as one with a wrong byte.
import { readSync, writeFileSync } from 'node:fs';
import * as zlib from 'node:zlib';
import type { Span } from '../spans.js';

const BLOCK_BYTES = 2 ** 14;
const SUM_BYTES = 4;

const { crc32 } = zlib as unknown as {
  crc32: (data: Uint8Array | string, from?: number) => number;
};

export function entrySize(length: number): number {
  return length + SUM_BYTES * Math.ceil(length / BLOCK_BYTES);
}

export function entryLength(size: number): number {
  return size - SUM_BYTES * Math.ceil(size / (BLOCK_BYTES + SUM_BYTES));
}

function sumsOf(bytes: Uint8Array, name: string, firstBlock: number): Buffer {
  const sums = Buffer.alloc(entrySize(bytes.length) - bytes.length);
  const seed = crc32(name);
  for (let block = 0; block * BLOCK_BYTES < bytes.length; block++) {
    const data = bytes.subarray(block * BLOCK_BYTES, (block + 1) * BLOCK_BYTES);
    sums.writeUInt32LE(crc32(data, (seed + firstBlock + block) >>> 0), SUM_BYTES * block);
  }
  return sums;
}

export function writeEntry(descriptor: number, name: string, bytes: Uint8Array): void {
  writeFileSync(descriptor, bytes);
  writeFileSync(descriptor, sumsOf(bytes, name, 0));
}

let scratch = new Uint8Array(0);

/** Part of an entry of `length` bytes, lent until the next call; nothing if it is damaged. */
export function readEntry(
  descriptor: number,
  name: string,
  length: number,
  { start, end }: Span,
): Uint8Array | undefined {
  const firstBlock = Math.floor(start / BLOCK_BYTES);
  const from = firstBlock * BLOCK_BYTES;
  const count = Math.min(length, Math.ceil(end / BLOCK_BYTES) * BLOCK_BYTES) - from;
  if (scratch.length < entrySize(count)) scratch = new Uint8Array(2 * entrySize(count));
  const bytes = scratch.subarray(0, count);
  const sums = scratch.subarray(count, entrySize(count));
  const isSound =
    readSync(descriptor, bytes, 0, count, from) === count &&
    readSync(descriptor, sums, 0, sums.length, length + SUM_BYTES * firstBlock) === sums.length &&
    sumsOf(bytes, name, firstBlock).equals(sums);
  return isSound ? bytes.subarray(start - from, end - from) : undefined;
}
