// The steps of decoding a Parquet page. Callers own the memory from `heapStart()` up, and leave 64
// spare bytes after each buffer, since the loops move whole words and vectors.

export function heapStart(): usize {
  return __heap_base;
}

/** The address after the number that `readVarint` last read. */
let afterVarint: usize = 0;

function readVarint(at: usize): u64 {
  let value: u64 = 0;
  for (let shift: u64 = 0, more = true; more && shift < 56; shift += 7) {
    const byte = <u64>load<u8>(at++);
    value |= (byte & 0x7f) << shift;
    more = byte > 0x7f;
  }
  afterVarint = at;
  return value;
}

function copyForwards(out: usize, from: usize, length: usize): void {
  for (let i: usize = 0; i < length; i += 16) v128.store(out + i, v128.load(from + i));
}

/** False unless the Snappy stream is sound and holds exactly `size` bytes. */
export function expandSnappy(input: usize, length: usize, output: usize, size: usize): bool {
  const inputEnd = input + length;
  const end = output + size;
  if (readVarint(input) != <u64>size) return false;
  let at = afterVarint;
  let out = output;
  while (at < inputEnd) {
    const tag = <usize>load<u8>(at++);
    const word = <usize>load<u32>(at);
    const kind = tag & 3;
    let count = (tag >> 2) + 1;
    if (kind == 0) {
      if (count > 60) {
        at += count - 60;
        count = (word & ((<usize>0xffffffff) >> (8 * (64 - count)))) + 1;
      }
      if (at > inputEnd || count == 0 || count > min(inputEnd - at, end - out)) return false;
      if (count > 64) memory.copy(out, at, count);
      else copyForwards(out, at, count);
      at += count;
    } else {
      let distance = kind == 2 ? word & 0xffff : word;
      if (kind == 1) {
        count = ((tag >> 2) & 7) + 4;
        distance = ((tag >> 5) << 8) | (word & 0xff);
      }
      at += (<usize>1) << (kind - 1);
      if (distance == 0 || distance > out - output || count > end - out) return false;
      if (distance >= min(count, 16)) copyForwards(out, out - distance, count);
      else for (let i: usize = 0; i < count; i++) store<u8>(out + i, load<u8>(out + i - distance));
    }
    out += count;
  }
  return at == inputEnd && out == end;
}

/** Eight values at a time, which take `width` whole bytes. */
function unpackBits(at: usize, width: usize, out: usize, end: usize): void {
  const mask = ((<u64>1) << width) - 1;
  for (; out < end; at += width) {
    for (let bit: usize = 0, stop = out + 32; out < stop; out += 8, bit += 2 * width) {
      const pair = load<u64>(at + (bit >> 3)) >> (bit & 7);
      store<u32>(out, <u32>(pair & mask));
      store<u32>(out, <u32>((pair >> width) & mask), 4);
    }
  }
}

/**
 * Writes `count` i32 from Parquet's mix of repeated values and values packed in `width` bits, at
 * most 24. False if the input ends first.
 */
export function unpackRuns(at: usize, length: usize, width: usize, out: usize, count: usize): bool {
  const inputEnd = at + length;
  const end = out + 4 * count;
  while (out < end) {
    if (at >= inputEnd) return false;
    const header = readVarint(at);
    at = afterVarint;
    const isPacked = (header & 1) == 1;
    const values = <usize>min((header >> 1) << (isPacked ? 3 : 0), <u64>((end - out) >> 2));
    const bytes = isPacked ? <usize>((<u64>values * width + 7) >> 3) : (width + 7) >> 3;
    if (at + bytes > inputEnd) return false;
    if (isPacked) unpackBits(at, width, out, out + 4 * values);
    else {
      const repeated = i32x4.splat(load<i32>(at) & ((1 << (8 * <i32>bytes)) - 1));
      for (let i: usize = 0; i < 4 * values; i += 16) v128.store(out + i, repeated);
    }
    at += bytes;
    out += 4 * values;
  }
  return true;
}

/** Whether a page's levels begin with one run that gives all its rows a value. */
export function areAllPresent(levels: usize, length: usize, rows: usize): bool {
  const header = readVarint(levels);
  const isLongRun = (header & 1) == 0 && header >> 1 >= <u64>rows;
  return isLongRun && afterVarint < levels + length && load<u8>(afterVarint) == 1;
}

export function countPresent(levels: usize, rows: usize): usize {
  let count: usize = 0;
  for (const end = levels + 4 * rows; levels < end; levels += 4) {
    count += <usize>(load<u32>(levels) != 0);
  }
  return count;
}

/** Writes the doubles at the given indices. False if one is not below `size`. */
export function lookUp(
  indices: usize,
  count: usize,
  dictionary: usize,
  size: usize,
  out: usize,
): bool {
  for (const end = indices + 4 * count; indices < end; indices += 4, out += 8) {
    const index = <usize>load<u32>(indices);
    if (index >= size) return false;
    store<f64>(out, load<f64>(dictionary + 8 * index));
  }
  return true;
}

/** Moves the `count` doubles at the start to the rows whose level is not 0. The others get NaN. */
export function spreadOut(values: usize, count: usize, levels: usize, rows: usize): void {
  for (let from = values + 8 * count; rows > 0;) {
    const isPresent = load<u32>(levels + 4 * --rows) != 0;
    from -= 8 * <usize>isPresent;
    store<u64>(values + 8 * rows, select(load<u64>(from), reinterpret<u64>(NaN), isPresent));
  }
}

/** Turns doubles into i32 where they lie, and NaN into -1. */
export function narrowToCodes(values: usize, count: usize): void {
  for (let i: usize = 0; i < count; i += 2) {
    const codes = f64x2.pmax(f64x2.splat(-1), v128.load(values + 8 * i));
    // Adding 1.5 × 2⁵² leaves a whole number in the low word of a double.
    const words = f64x2.add(codes, f64x2.splat(6755399441055744.0));
    v128.store64_lane(values + 4 * i, v128.shuffle<u32>(words, words, 0, 2, 0, 2), 0);
  }
}
