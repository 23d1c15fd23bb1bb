// Inflates zlib streams. In imagery, literals and short matches alternate at random, and the usual
// decoder loses most of its time to mispredicting which comes next. Here both are one kind of
// step, a short copy, which a single look-up describes.
import { adler32 } from './adler';
import {
  bitsOf,
  buildCode,
  CODE_BYTES,
  entryAt,
  shortEntry,
  symbolOf,
  TABLE_BITS,
  TABLE_SIZE,
} from './huffman';

const END_OF_BLOCK: u32 = 256;
const LITERAL_SYMBOLS: u32 = 286;
const DISTANCE_SYMBOLS: u32 = 30;
const LONGEST_STEP: u32 = 16;
const MOST_STEP_BITS: usize = TABLE_BITS + 13;

const literalCode = memory.data(CODE_BYTES, 16);
const distanceCode = memory.data(CODE_BYTES, 16);
/** With room for a repeat that runs over. */
const codeLengths = memory.data(512);
const HEADER_ORDER = memory.data<u8>([
  16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15,
]);

// The fields of a step. One that takes no bits stands for whatever is not a step.
const ALL_BITS = 0;
const BITS_BEFORE_EXTRA = 1;
const LENGTH = 2;
const LITERAL = 3;
/** 0 for a literal, which is copied from the step itself. */
const LEAST_DISTANCE = 4;
const EXTRA_MASK = 6;
const steps = memory.data(8 * TABLE_SIZE + 16, 64);

// Places in the input are addresses times eight, plus the bit.
let position: usize = 0;
let inputEnd: usize = 0;
let outputStart: usize = 0;
let outputEnd: usize = 0;
let written: usize = 0;

/** At least 57 bits. */
function bitsAt(place: usize): u64 {
  return load<u64>(place >> 3) >> (place & 7);
}

function lowBits(bits: u32, count: u32): u32 {
  return bits & ((1 << count) - 1);
}

function take(count: u32): u32 {
  const bits = lowBits(<u32>bitsAt(position), count);
  position += count;
  return bits;
}

function takeSymbol(code: usize): u32 {
  const entry = entryAt(code, <u32>bitsAt(position));
  position += bitsOf(entry);
  return symbolOf(entry);
}

function extraLengthBits(symbol: u32): u32 {
  return symbol < 265 || symbol == 285 ? 0 : (symbol - 261) >> 2;
}

function leastLength(symbol: u32): u32 {
  if (symbol < 265) return symbol - 254;
  return symbol == 285 ? 258 : 3 + ((4 + ((symbol - 261) & 3)) << extraLengthBits(symbol));
}

function extraDistanceBits(symbol: u32): u32 {
  return symbol < 4 ? 0 : (symbol >> 1) - 1;
}

function leastDistance(symbol: u32): u32 {
  return symbol < 4 ? symbol + 1 : 1 + ((2 + (symbol & 1)) << extraDistanceBits(symbol));
}

function useFixedCodes(): bool {
  memory.fill(codeLengths, 8, 288);
  memory.fill(codeLengths + 144, 9, 112);
  memory.fill(codeLengths + 256, 7, 24);
  memory.fill(codeLengths + 288, 5, 32);
  return buildCode(literalCode, codeLengths, 288) && buildCode(distanceCode, codeLengths + 288, 32);
}

function readCodes(): bool {
  const literals = take(5) + 257;
  const distances = take(5) + 1;
  const headerLengths = take(4) + 4;
  if (literals > LITERAL_SYMBOLS || distances > DISTANCE_SYMBOLS) return false;
  for (let i: u32 = 0; i < 19; i++) {
    store<u8>(codeLengths + load<u8>(HEADER_ORDER + i), i < headerLengths ? take(3) : 0);
  }
  const headerCode = distanceCode;
  if (!buildCode(headerCode, codeLengths, 19)) return false;
  let count: u32 = 0;
  while (count < literals + distances && position <= inputEnd) {
    const symbol = takeSymbol(headerCode);
    if (symbol < 16) {
      store<u8>(codeLengths + count++, symbol);
      continue;
    }
    if (symbol == 16 && count == 0) return false;
    const repeats = symbol == 16 ? 3 + take(2) : symbol == 17 ? 3 + take(3) : 11 + take(7);
    memory.fill(codeLengths + count, symbol == 16 ? load<u8>(codeLengths + count - 1) : 0, repeats);
    count += repeats;
  }
  return (
    count == literals + distances &&
    buildCode(literalCode, codeLengths, literals) &&
    buildCode(distanceCode, codeLengths + literals, distances)
  );
}

/** A step is a literal, or a short match clear of its own output whose codes fit in the index. */
function planSteps(): void {
  for (let index: u32 = 0; index < <u32>TABLE_SIZE; index++) {
    const step = steps + 8 * index;
    const first = shortEntry(literalCode, index);
    const symbol = symbolOf(first);
    store<u64>(step, 0);
    if (symbol < END_OF_BLOCK) {
      store<u8>(step, bitsOf(first), ALL_BITS);
      store<u8>(step, 1, LENGTH);
      store<u8>(step, symbol, LITERAL);
      continue;
    }
    if (symbol == END_OF_BLOCK || symbol >= LITERAL_SYMBOLS) continue;
    const length = leastLength(symbol) + lowBits(index >> bitsOf(first), extraLengthBits(symbol));
    const lengthBits = bitsOf(first) + extraLengthBits(symbol);
    const second = shortEntry(distanceCode, index >> lengthBits);
    const codeBits = lengthBits + bitsOf(second);
    if (second == 0 || 1 << codeBits > TABLE_SIZE || symbolOf(second) >= DISTANCE_SYMBOLS) continue;
    const distance = leastDistance(symbolOf(second));
    if (length > min(LONGEST_STEP, distance)) continue;
    const extraBits = extraDistanceBits(symbolOf(second));
    store<u8>(step, codeBits + extraBits, ALL_BITS);
    store<u8>(step, codeBits, BITS_BEFORE_EXTRA);
    store<u8>(step, length, LENGTH);
    store<u16>(step, distance, LEAST_DISTANCE);
    store<u16>(step, lowBits(0xffff, extraBits), EXTRA_MASK);
  }
}

/** Goes on until something other than a step comes, or one may have passed the end of a buffer. */
function takeSteps(): void {
  const start = outputStart;
  // A step writes at least a byte, so this one limit keeps it near the end of the input too.
  const end = min(outputEnd, written + (inputEnd - min(position, inputEnd)) / MOST_STEP_BITS);
  let out = written;
  let place = position;
  let bits = bitsAt(place);
  let index = <u32>bits;
  while (out <= end) {
    const step = (<usize>(index & (TABLE_SIZE - 1))) << 3;
    const allBits = <u32>load<u8>(step, steps + ALL_BITS);
    if (allBits == 0) break;
    // From the bits in hand, so that the next look-up need not wait for the input.
    index = <u32>(bits >> allBits);
    const extra = (<u32>bits) >> load<u8>(step, steps + BITS_BEFORE_EXTRA);
    const distance: usize =
      <u32>load<u16>(step, steps + LEAST_DISTANCE) + (extra & load<u16>(step, steps + EXTRA_MASK));
    const from = out - distance;
    if (<isize>from < <isize>start) break;
    v128.store(out, v128.load(select(from, step + steps + LITERAL, distance)));
    out += load<u8>(step, steps + LENGTH);
    place += allBits;
    bits = bitsAt(place);
  }
  written = out;
  position = place;
}

/** A code of n bits is used about once in 2ⁿ times. */
function isMostlyLiterals(): bool {
  let share = 0;
  for (let symbol: u32 = 0; symbol < END_OF_BLOCK; symbol++) {
    share += (0x8000 >> load<u8>(codeLengths + symbol)) & 0x7fff;
  }
  return share > (0x8000 * 7) / 8;
}

function copyMatch(out: usize, length: usize, distance: usize): void {
  const end = out + length;
  const from = out - distance;
  // Each copy of a short pattern doubles the length of what can be copied next.
  for (; distance < 16 && out < end; out += distance, distance *= 2) {
    v128.store(out, v128.load(from));
  }
  for (; out < end; out += 16) v128.store(out, v128.load(out - distance));
}

function expandBlock(): bool {
  if (written == outputStart && isMostlyLiterals()) return false;
  planSteps();
  while (true) {
    takeSteps();
    if (written > outputEnd || position > inputEnd) return false;
    const symbol = takeSymbol(literalCode);
    if (symbol == END_OF_BLOCK) return true;
    if (symbol < END_OF_BLOCK) {
      store<u8>(written++, symbol);
      continue;
    }
    if (symbol >= LITERAL_SYMBOLS) return false;
    const length: usize = leastLength(symbol) + take(extraLengthBits(symbol));
    const distanceSymbol = takeSymbol(distanceCode);
    if (distanceSymbol >= DISTANCE_SYMBOLS) return false;
    const distance: usize = leastDistance(distanceSymbol) + take(extraDistanceBits(distanceSymbol));
    if (distance > written - outputStart || length > outputEnd - written) return false;
    copyMatch(written, length, distance);
    written += length;
  }
}

function copyStoredBlock(): bool {
  position = (position + 7) & ~7;
  const length = <usize>take(16);
  if ((length ^ take(16)) != 0xffff) return false;
  if (position + 8 * length > inputEnd || length > outputEnd - written) return false;
  memory.copy(written, position >> 3, length);
  position += 8 * length;
  written += length;
  return true;
}

function readHeader(): bool {
  const method = take(8);
  const flags = take(8);
  const needsDictionary = (flags & 32) != 0;
  return (method & 0x8f) == 8 && (256 * method + flags) % 31 == 0 && !needsDictionary;
}

/**
 * Returns the bytes written, or -1 for a stream that is left to zlib: one that is damaged, holds
 * more than `capacity`, has a code with unused bit patterns, or begins with little but literals,
 * where zlib is quicker. The input must end within the first 256 MB of memory.
 */
export function inflate(input: usize, length: usize, output: usize, capacity: usize): i32 {
  position = 8 * input;
  inputEnd = 8 * (input + length);
  outputStart = written = output;
  outputEnd = output + capacity;
  if (!readHeader()) return -1;
  for (let isLast = false; !isLast;) {
    isLast = take(1) == 1;
    const kind = take(2);
    if (kind == 3 || position > inputEnd) return -1;
    if (kind == 0) {
      if (!copyStoredBlock()) return -1;
    } else if (!(kind == 1 ? useFixedCodes() : readCodes()) || !expandBlock()) return -1;
  }
  const checksum = (position + 7) >> 3;
  if (checksum + 4 > input + length) return -1;
  const count = written - output;
  return adler32(output, count) == bswap(load<u32>(checksum)) ? <i32>count : -1;
}
