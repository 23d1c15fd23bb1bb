// Measured values are noisy, so after a predictor the search for matches, which takes most of
// zlib's time, finds nothing. Such tiles get Huffman codes and runs alone, in the same format.
import { deflateSync } from 'node:zlib';
import { codeLengths, codesOf } from './huffman.js';
import type { Kernels, TileSpace } from './kernels.js';

const BLOCK_BYTES = 2 ** 18;
const END_OF_BLOCK = 256;
const SYMBOLS = 286;
const LONGEST_RUN = 258;
const LENGTH_ORDER = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];
const MANY_ZEROS = 18;

/** The symbol of a match of this length, and its extra bits. */
function matchSymbol(length: number): [symbol: number, extra: number, extraBits: number] {
  if (length === LONGEST_RUN) return [285, 0, 0];
  const past = length - 3;
  const extraBits = Math.max(0, 29 - Math.clz32(past));
  return [257 + 4 * extraBits + (past >> extraBits), past & ((1 << extraBits) - 1), extraBits];
}

const MATCHES = Array.from({ length: LONGEST_RUN - 2 }, (_, i) => matchSymbol(i + 3));

function putHeader(kernels: Kernels, lengths: Uint8Array, isLast: boolean): void {
  // Two distance codes of one bit follow the others. Only the first, distance 1, is used.
  const all = [...lengths, 1, 1];
  const items: [symbol: number, zeros: number][] = [];
  const counts = new Uint32Array(LENGTH_ORDER.length);
  for (let at = 0; at < all.length;) {
    let zeros = 0;
    while (zeros < 138 && all[at + zeros] === 0) zeros++;
    const symbol = zeros >= 11 ? MANY_ZEROS : all[at];
    items.push([symbol, zeros]);
    counts[symbol]++;
    at += symbol === MANY_ZEROS ? zeros : 1;
  }
  const ownLengths = codeLengths(counts, 7);
  const ownCodes = codesOf(ownLengths);
  kernels.putBits(isLast ? 5 : 4, 3);
  kernels.putBits(SYMBOLS - 257, 5);
  kernels.putBits(1, 5);
  kernels.putBits(LENGTH_ORDER.length - 4, 4);
  for (const symbol of LENGTH_ORDER) kernels.putBits(ownLengths[symbol], 3);
  for (const [symbol, zeros] of items) {
    kernels.putBits(ownCodes[symbol], ownLengths[symbol]);
    if (symbol === MANY_ZEROS) kernels.putBits(zeros - 11, 7);
  }
}

function putBlock(space: TileSpace, start: number, length: number, isLast: boolean): void {
  const { kernels, spare: runs } = space;
  kernels.findRuns(start, length, runs);
  const found = new Uint32Array(kernels.memory.buffer, kernels.countsAddress(), 257 + LONGEST_RUN);
  const counts = new Uint32Array(SYMBOLS);
  counts.set(found.subarray(0, 256));
  counts[END_OF_BLOCK] = 1;
  MATCHES.forEach(([symbol], i) => (counts[symbol] += found[259 + i]));

  const lengths = codeLengths(counts, 14);
  const codes = codesOf(lengths);
  const table = new Uint32Array(kernels.memory.buffer, kernels.codesAddress(), found.length);
  for (let byte = 0; byte < 256; byte++) table[byte] = codes[byte] | (lengths[byte] << 24);
  MATCHES.forEach(([symbol, extra, extraBits], i) => {
    const bitCount = lengths[symbol] + extraBits + 1;
    table[259 + i] = codes[symbol] | (extra << lengths[symbol]) | (bitCount << 24);
  });
  putHeader(kernels, lengths, isLast);
  kernels.putTokens(start, runs);
  kernels.putBits(codes[END_OF_BLOCK], lengths[END_OF_BLOCK]);
}

/** A zlib stream without matches other than runs. It lies in the space's output. */
export function deflateRuns(space: TileSpace, input: number, length: number): Uint8Array {
  const { kernels, output } = space;
  kernels.startBits(output);
  kernels.putBits(0x0178, 16);
  for (let at = 0; at < length; at += BLOCK_BYTES) {
    putBlock(space, input + at, Math.min(BLOCK_BYTES, length - at), at + BLOCK_BYTES >= length);
  }
  const end = kernels.endBits();
  new DataView(kernels.memory.buffer).setUint32(end, kernels.adler32(input, length));
  return new Uint8Array(kernels.memory.buffer, output, end + 4 - output);
}

const SAMPLE_STRIPES = 3;
const STRIPE_BYTES = 4096;
/** Matches are searched for where a sample shows that they save this much. */
const WORTHWHILE_GAIN = 1.03;

function matchesPay(space: TileSpace, rowBytes: number, usedRows: number): boolean {
  const bytes = new Uint8Array(space.kernels.memory.buffer);
  const stripeRows = Math.max(2, Math.ceil(STRIPE_BYTES / rowBytes));
  if (usedRows < 4 * SAMPLE_STRIPES * stripeRows) return true;
  const stripeBytes = stripeRows * rowBytes;
  const length = SAMPLE_STRIPES * stripeBytes;
  // The sample lies at the far end of the spare room, where its own runs do not reach.
  const sample = space.output - length - 128;
  for (let stripe = 0; stripe < SAMPLE_STRIPES; stripe++) {
    const from = space.tile + rowBytes * Math.floor(((stripe + 0.5) * usedRows) / SAMPLE_STRIPES);
    bytes.copyWithin(sample + stripe * stripeBytes, from, from + stripeBytes);
  }
  const searched = deflateSync(bytes.subarray(sample, sample + length), { level: 4 });
  return deflateRuns(space, sample, length).length > WORTHWHILE_GAIN * searched.length;
}

/** Compresses the space's tile, of whose rows the first `usedRows` are more than padding. */
export function deflateTile(
  space: TileSpace,
  length: number,
  rowBytes: number,
  usedRows: number,
): Uint8Array {
  if (!matchesPay(space, rowBytes, usedRows)) return deflateRuns(space, space.tile, length);
  const tile = new Uint8Array(space.kernels.memory.buffer, space.tile, length);
  return deflateSync(tile, { chunkSize: Math.max(1024, length >> 2) });
}
