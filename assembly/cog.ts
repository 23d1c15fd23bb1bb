// The byte-level steps of encoding a TIFF tile. Callers own the memory from `heapStart()` up, and
// leave 128 spare bytes around each buffer, since the loops move whole vectors.

export function heapStart(): usize {
  return (__heap_base + 255) & ~63;
}

/** TIFF's predictor 2: each sample of `size` bytes less the one `step` bytes before it. */
export function takeDifferences(
  input: usize,
  output: usize,
  rows: i32,
  rowBytes: usize,
  size: i32,
  step: usize,
): void {
  for (let row = 0; row < rows; row++, input += rowBytes, output += rowBytes) {
    for (let at: usize = step; at < rowBytes; at += 16) {
      const here = v128.load(input + at);
      const before = v128.load(input + at - step);
      if (size == 1) v128.store(output + at, i8x16.sub(here, before));
      else if (size == 2) v128.store(output + at, i16x8.sub(here, before));
      else v128.store(output + at, i32x4.sub(here, before));
    }
    memory.copy(output, input, step);
  }
}

/** The first half of predictor 3: in each row, the bytes of its floats by falling significance. */
export function splitFloats(
  input: usize,
  output: usize,
  rows: i32,
  rowBytes: usize,
  size: usize,
): void {
  const count = rowBytes / size;
  for (let row = 0; row < rows; row++, input += rowBytes, output += rowBytes) {
    if (size == 4) {
      for (let at: usize = 0; at < count; at += 4) {
        const four = v128.load(input + 4 * at);
        // prettier-ignore
        const split = i8x16.shuffle(four, four, 3, 7, 11, 15, 2, 6, 10, 14, 1, 5, 9, 13, 0, 4, 8, 12);
        store<i32>(output + at, i32x4.extract_lane(split, 0));
        store<i32>(output + count + at, i32x4.extract_lane(split, 1));
        store<i32>(output + 2 * count + at, i32x4.extract_lane(split, 2));
        store<i32>(output + 3 * count + at, i32x4.extract_lane(split, 3));
      }
      continue;
    }
    for (let byte: usize = 0; byte < size; byte++) {
      const plane = output + (size - 1 - byte) * count;
      for (let at: usize = 0; at < count; at++) {
        store<u8>(plane + at, load<u8>(input + size * at + byte));
      }
    }
  }
}

/** Zlib's checksum. */
export function adler32(input: usize, length: usize): u32 {
  const falling = i16x8(16, 15, 14, 13, 12, 11, 10, 9);
  const fallingOn = i16x8(8, 7, 6, 5, 4, 3, 2, 1);
  const end = input + length;
  let low: u64 = 1;
  let high: u64 = 0;
  while (input + 16 <= end) {
    const vectors = min<usize>((end - input) >> 4, 256);
    let sums = i32x4.splat(0);
    let earlier = sums;
    let weighted = sums;
    for (let i: usize = 0; i < vectors; i++, input += 16) {
      const bytes = v128.load(input);
      earlier = i32x4.add(earlier, sums);
      sums = i32x4.add(sums, i32x4.extadd_pairwise_i16x8_u(i16x8.extadd_pairwise_i8x16_u(bytes)));
      weighted = i32x4.add(weighted, i32x4.dot_i16x8_s(i16x8.extend_low_i8x16_u(bytes), falling));
      weighted = i32x4.add(
        weighted,
        i32x4.dot_i16x8_s(i16x8.extend_high_i8x16_u(bytes), fallingOn),
      );
    }
    high = (high + 16 * (low * vectors + laneSum(earlier)) + laneSum(weighted)) % 65521;
    low = (low + laneSum(sums)) % 65521;
  }
  for (; input < end; input++) {
    low += load<u8>(input);
    high += low;
  }
  return <u32>(((high % 65521) << 16) | (low % 65521));
}

function laneSum(lanes: v128): u64 {
  return (
    <u64>i32x4.extract_lane(lanes, 0) +
    <u64>i32x4.extract_lane(lanes, 1) +
    <u64>i32x4.extract_lane(lanes, 2) +
    <u64>i32x4.extract_lane(lanes, 3)
  );
}

/** A shorter run costs more as a match than as literals. */
const SHORTEST_RUN = 6;
const LONGEST_RUN: usize = 258;
/** Tokens: 256 literals, then 256 + length for each run. */
const TOKENS = 520;
/** Four tables of counts, so that equal neighbours do not wait on one counter. */
const counts = memory.data(4 * 4 * TOKENS, 16);
/** For each token, its bits, and their number in the top byte. */
const codes = memory.data(4 * TOKENS, 16);

export function countsAddress(): usize {
  return counts;
}

export function codesAddress(): usize {
  return codes;
}

function increment(address: usize): void {
  store<u32>(address, load<u32>(address) + 1);
}

function countLiterals(at: usize, end: usize): void {
  for (; at + 4 <= end; at += 4) {
    increment(counts + ((<usize>load<u8>(at)) << 2));
    increment(counts + 4 * TOKENS + ((<usize>load<u8>(at, 1)) << 2));
    increment(counts + 8 * TOKENS + ((<usize>load<u8>(at, 2)) << 2));
    increment(counts + 12 * TOKENS + ((<usize>load<u8>(at, 3)) << 2));
  }
  for (; at < end; at++) increment(counts + ((<usize>load<u8>(at)) << 2));
}

function repeatsAt(at: usize): i32 {
  return i8x16.bitmask(i8x16.eq(v128.load(at), v128.load(at - 1)));
}

/** Lists the place and length of each repeat of a byte in `runs`, and counts the tokens. */
export function findRuns(input: usize, length: usize, runs: usize): void {
  memory.fill(counts, 0, 4 * 4 * TOKENS);
  const end = input + length;
  let literals = input;
  for (let at = input + 1; at + SHORTEST_RUN <= end;) {
    const twos = repeatsAt(at) & (repeatsAt(at) >> 1);
    const sixes = twos & (twos >> 2) & (twos >> 4);
    if (sixes == 0) {
      at += 17 - SHORTEST_RUN;
      continue;
    }
    at += ctz(sixes);
    let run: usize = 0;
    while (run < LONGEST_RUN && repeatsAt(at + run) == 0xffff) run += 16;
    run = min<usize>(run + ctz(~repeatsAt(at + run)), LONGEST_RUN);
    if (at + SHORTEST_RUN > end) break;
    run = min<usize>(run, end - at);
    countLiterals(literals, at);
    increment(counts + 4 * (256 + run));
    store<u32>(runs, at);
    store<u32>(runs, run, 4);
    runs += 8;
    literals = at += run;
  }
  countLiterals(literals, end);
  store<u32>(runs, end);
  store<u32>(runs, 0, 4);
  for (let at = counts; at < counts + 4 * 256; at += 4) {
    const others = load<u32>(at, 4 * TOKENS) + load<u32>(at, 8 * TOKENS);
    store<u32>(at, load<u32>(at) + others + load<u32>(at, 12 * TOKENS));
  }
}

let cursor: usize = 0;
let pending: u64 = 0;
let pendingBits: u64 = 0;

export function startBits(output: usize): void {
  cursor = output;
  pending = pendingBits = 0;
}

/** Adds up to 32 bits, lowest first. */
export function putBits(value: u32, count: u32): void {
  pending |= (<u64>value) << pendingBits;
  pendingBits += count;
  store<u64>(cursor, pending);
  cursor += <usize>(pendingBits >> 3);
  pending >>= pendingBits & 56;
  pendingBits &= 7;
}

/** The address past the last byte that holds bits. */
export function endBits(): usize {
  return cursor + (pendingBits > 0 ? 1 : 0);
}

function codeAt(at: usize): u64 {
  return <u64>load<u32>(codes + ((<usize>load<u8>(at)) << 2));
}

/** Writes what `findRuns` found. No literal's code may be over 14 bits, so that four fit a word. */
export function putTokens(at: usize, runs: usize): void {
  for (; ; runs += 8) {
    const end = <usize>load<u32>(runs);
    let out = cursor;
    let bits = pending;
    let count = pendingBits;
    for (; at + 4 <= end; at += 4) {
      const a = codeAt(at);
      const b = codeAt(at + 1);
      const c = codeAt(at + 2);
      const d = codeAt(at + 3);
      const first = (a & 0xffff) | ((b & 0xffff) << (a >> 24));
      const second = (c & 0xffff) | ((d & 0xffff) << (c >> 24));
      bits |= (first | (second << ((a + b) >> 24))) << count;
      count += (a + b + c + d) >> 24;
      store<u64>(out, bits);
      out += <usize>(count >> 3);
      bits >>= count & 56;
      count &= 7;
    }
    cursor = out;
    pending = bits;
    pendingBits = count;
    for (; at < end; at++) putBits(<u32>(codeAt(at) & 0xffff), <u32>(codeAt(at) >> 24));
    const run = load<u32>(runs, 4);
    if (run == 0) return;
    const code = load<u32>(codes + 4 * (256 + run));
    putBits(code & 0xffffff, code >> 24);
    at += run;
  }
}

const LZW_CLEAR = 256;
const LZW_END = 257;
const LZW_FULL = 4094;
const LZW_SLOTS = 16384;
/** Each slot holds a string, as its prefix's code and its last byte, above its own 12-bit code. */
const lzwTable = memory.data(4 * LZW_SLOTS, 16);

/** Adds an LZW code, highest bit first. */
function putCode(code: u32, width: u32): void {
  pendingBits += width;
  pending |= (<u64>code) << (64 - pendingBits);
  store<u64>(cursor, bswap<u64>(pending));
  cursor += <usize>(pendingBits >> 3);
  pending <<= pendingBits & 56;
  pendingBits &= 7;
}

/** TIFF's LZW, between `startBits` and `endBits`. */
export function putLzw(input: usize, length: usize): void {
  let width: u32 = 9;
  let nextCode: u32 = LZW_END + 1;
  let prefix = <u32>load<u8>(input);
  memory.fill(lzwTable, 0, 4 * LZW_SLOTS);
  putCode(LZW_CLEAR, width);
  for (let at = input + 1; at <= input + length; at++) {
    const byte = <u32>load<u8>(at);
    const key = (prefix << 8) | byte;
    let slot = (key * 0x9e3779b1) >> 18;
    let entry = load<u32>(lzwTable + 4 * slot);
    while (entry != 0 && entry >> 12 != key) {
      slot = (slot + 1) & (LZW_SLOTS - 1);
      entry = load<u32>(lzwTable + 4 * slot);
    }
    if (entry != 0 && at < input + length) {
      prefix = entry & 4095;
      continue;
    }
    putCode(prefix, width);
    store<u32>(lzwTable + 4 * slot, (key << 12) | nextCode++);
    prefix = byte;
    if (nextCode == LZW_FULL) {
      putCode(LZW_CLEAR, width);
      memory.fill(lzwTable, 0, 4 * LZW_SLOTS);
      width = 9;
      nextCode = LZW_END + 1;
    } else if (nextCode == (<u32>1) << width) width++;
  }
  putCode(LZW_END, width);
}
