// The prefix codes of DEFLATE (RFC 1951), whose bits come lowest first.

export const TABLE_BITS = 11;
export const TABLE_SIZE = 1 << TABLE_BITS;
const LONGEST_CODE = 15;
const MOST_SYMBOLS = 288;

// A code in memory: what each `TABLE_BITS` bits begin with, as an entry or 0 for a longer code;
// how many codes have each length; and the symbols in the order of their codes.
const COUNTS = 2 * TABLE_SIZE;
const SYMBOLS = COUNTS + 2 * (LONGEST_CODE + 1);
export const CODE_BYTES = SYMBOLS + 2 * MOST_SYMBOLS;

/** The entry for bits that begin with no code. Its symbol is in no alphabet. */
const NO_CODE: u32 = 0xffc0;

export function symbolOf(entry: u32): u32 {
  return entry >> 6;
}

export function bitsOf(entry: u32): u32 {
  return entry & 63;
}

const nextPlaces = memory.data(2 * (LONGEST_CODE + 1), 2);

/** Adds one to a code of `length` bits that is written backwards. */
function nextReversed(reversed: u32, length: u32): u32 {
  const highestZero = (<u32>0x80000000) >> clz(reversed ^ ((1 << length) - 1));
  return (reversed & (highestZero - 1)) | highestZero;
}

/** Makes a code from a byte of length for each symbol. False unless it uses up all bit patterns. */
export function buildCode(code: usize, lengths: usize, symbolCount: u32): bool {
  memory.fill(code + COUNTS, 0, SYMBOLS - COUNTS);
  for (let symbol: u32 = 0; symbol < symbolCount; symbol++) {
    const count = code + COUNTS + 2 * <usize>load<u8>(lengths + symbol);
    store<u16>(count, load<u16>(count) + 1);
  }
  let unused = 1;
  for (let length = 1, place = 0; length <= LONGEST_CODE; length++) {
    const count = <i32>load<u16>(code + COUNTS + 2 * length);
    store<u16>(nextPlaces + 2 * length, place);
    place += count;
    unused = 2 * unused - count;
  }
  if (unused != 0) return false;
  for (let symbol: u32 = 0; symbol < symbolCount; symbol++) {
    const length = <usize>load<u8>(lengths + symbol);
    if (length == 0) continue;
    const place = <usize>load<u16>(nextPlaces + 2 * length);
    store<u16>(code + SYMBOLS + 2 * place, symbol);
    store<u16>(nextPlaces + 2 * length, place + 1);
  }
  fillTable(code);
  return true;
}

/** The table for one more bit is the table so far twice over, and the codes of that length. */
function fillTable(code: usize): void {
  let symbols = code + SYMBOLS;
  let reversed: u32 = 0;
  store<u16>(code, 0);
  for (let length: u32 = 1; length <= <u32>TABLE_BITS; length++) {
    memory.copy(code + (1 << length), code, 1 << length);
    for (let left = <i32>load<u16>(code + COUNTS + 2 * length); left > 0; left--, symbols += 2) {
      store<u16>(code + 2 * reversed, ((<u32>load<u16>(symbols)) << 6) | length);
      reversed = nextReversed(reversed, length);
    }
  }
}

/** The entry of the code that `bits` begin with, or 0 if it is longer than `TABLE_BITS`. */
export function shortEntry(code: usize, bits: u32): u32 {
  return load<u16>(code + 2 * (bits & (TABLE_SIZE - 1)));
}

function longEntry(code: usize, bits: u32): u32 {
  // Codes of one length are consecutive numbers; `rank` counts from the first of them.
  for (let length: u32 = 1, rank: u32 = 0, place: u32 = 0; length <= <u32>LONGEST_CODE; length++) {
    const count = <u32>load<u16>(code + COUNTS + 2 * length);
    rank = 2 * rank + ((bits >> (length - 1)) & 1);
    if (rank < count) return ((<u32>load<u16>(code + SYMBOLS + 2 * (place + rank))) << 6) | length;
    rank -= count;
    place += count;
  }
  return NO_CODE;
}

/** The entry of the code that `bits` begin with. */
export function entryAt(code: usize, bits: u32): u32 {
  const entry = shortEntry(code, bits);
  return entry != 0 ? entry : longEntry(code, bits);
}
