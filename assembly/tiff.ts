// The byte-level steps of decoding a TIFF block. Callers own the memory from `heapStart()` up, and
// leave 128 spare bytes after each buffer, since the loops move whole vectors.

export { inflate } from './tiff/inflate';

export function heapStart(): usize {
  return (__heap_base + 63) & ~63;
}

const LZW_CLEAR = 256;
const LZW_END = 257;
const LZW_CODES = 4096;
// Every LZW string has already been written once, so a code is a place and a length in the output.
const lzwStrings = memory.data(8 * LZW_CODES, 8);

/** Returns the bytes written, at most `capacity`, or -1 for a code that was never defined. */
export function expandLzw(input: usize, length: usize, output: usize, capacity: usize): i32 {
  const bitCount = (<u64>length) << 3;
  const end = output + capacity;
  let out = output;
  let bit: u64 = 0;
  let width = 9;
  let nextCode = LZW_END + 1;
  let previousLength: usize = 0;
  while (out < end && bit + width <= bitCount) {
    const word = bswap<u32>(load<u32>(input + <usize>(bit >> 3)));
    const code = <i32>((word << ((<u32>bit) & 7)) >> (32 - width));
    bit += width;
    if (code == LZW_END) break;
    if (code == LZW_CLEAR) {
      width = 9;
      nextCode = LZW_END + 1;
      previousLength = 0;
      continue;
    }
    if (previousLength != 0 && nextCode < LZW_CODES) {
      store<u32>(lzwStrings + 8 * nextCode, out - previousLength);
      store<u32>(lzwStrings + 8 * nextCode, previousLength + 1, 4);
      nextCode++;
      if (nextCode == (1 << width) - 1 && width < 12) width++;
    }
    if (code < LZW_CLEAR) {
      store<u8>(out, code);
      previousLength = 1;
    } else {
      if (code >= nextCode) return -1;
      const from = <usize>load<u32>(lzwStrings + 8 * code);
      previousLength = min(<usize>load<u32>(lzwStrings + 8 * code, 4), end - out);
      for (let i: usize = 0; i < previousLength; i += 16) v128.store(out + i, v128.load(from + i));
      // The newest string ends with its own first byte, which the copy read before it was there.
      if (from + previousLength > out) store<u8>(out + previousLength - 1, load<u8>(from));
    }
    out += previousLength;
  }
  return <i32>(out - output);
}

/** Returns the bytes written, at most `capacity`. */
export function expandPackBits(input: usize, length: usize, output: usize, capacity: usize): i32 {
  const inputEnd = input + length;
  const end = output + capacity;
  let out = output;
  while (input + 1 < inputEnd && out < end) {
    const header = <i32>load<i8>(input++);
    if (header >= 0) {
      const count = min(min(<usize>(header + 1), inputEnd - input), end - out);
      for (let i: usize = 0; i < count; i += 16) v128.store(out + i, v128.load(input + i));
      input += count;
      out += count;
    } else if (header != -128) {
      const count = min(<usize>(1 - header), end - out);
      const repeated = v128.load8_splat(input++);
      for (let i: usize = 0; i < count; i += 16) v128.store(out + i, repeated);
      out += count;
    }
  }
  return <i32>(out - output);
}

function laneNumbers(): v128 {
  return i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
}

/** Reverses the bytes of each value of `size` bytes (2, 4 or 8). */
export function swapBytes(data: usize, length: usize, size: i32): void {
  const order = v128.xor(laneNumbers(), i8x16.splat(<i8>(size - 1)));
  for (const end = data + length; data < end; data += 16) {
    v128.store(data, i8x16.swizzle(v128.load(data), order));
  }
}

/** The running sums of a vector's lanes. */
function sumLanes<T>(lanes: v128): v128 {
  const zero = i64x2.splat(0);
  if (sizeof<T>() <= 1) lanes = v128.add<T>(lanes, i64x2.shl(lanes, 8));
  if (sizeof<T>() <= 2) lanes = v128.add<T>(lanes, i64x2.shl(lanes, 16));
  if (sizeof<T>() <= 4) lanes = v128.add<T>(lanes, i64x2.shl(lanes, 32));
  // Each half now holds its own sums; the upper half lacks the total of the lower.
  // prettier-ignore
  if (sizeof<T>() == 1) {
    return v128.add<T>(lanes, i8x16.swizzle(lanes, i8x16(-1, -1, -1, -1, -1, -1, -1, -1, 7, 7, 7, 7, 7, 7, 7, 7)));
  } else if (sizeof<T>() == 2) {
    return v128.add<T>(lanes, i8x16.swizzle(lanes, i8x16(-1, -1, -1, -1, -1, -1, -1, -1, 6, 7, 6, 7, 6, 7, 6, 7)));
  } else if (sizeof<T>() == 4) {
    return v128.add<T>(lanes, v128.shuffle<u32>(zero, lanes, 0, 0, 5, 5));
  } else {
    return v128.add<T>(lanes, v128.shuffle<u64>(zero, lanes, 0, 2));
  }
}

/** Replaces each value of each row by the sum of the row up to it. */
function sumRows<T>(data: usize, rows: i32, rowBytes: usize): void {
  const lastLane = v128.or(laneNumbers(), i8x16.splat(<i8>(16 - sizeof<T>())));
  for (let row = 0; row < rows; row++) {
    const end = data + rowBytes;
    let carried = i64x2.splat(0);
    for (; data + 16 <= end; data += 16) {
      const sums = sumLanes<T>(v128.load(data));
      v128.store(data, v128.add<T>(sums, carried));
      carried = v128.add<T>(carried, i8x16.swizzle(sums, lastLane));
    }
    for (let sum = v128.extract_lane<T>(carried, 0); data < end; data += sizeof<T>()) {
      sum += load<T>(data);
      store<T>(data, sum);
    }
  }
}

/** Undoes predictor 2 in rows of one sample a pixel. */
export function undoDifferences(data: usize, rows: i32, rowBytes: usize, size: i32): void {
  if (size == 1) sumRows<u8>(data, rows, rowBytes);
  else if (size == 2) sumRows<u16>(data, rows, rowBytes);
  else if (size == 4) sumRows<u32>(data, rows, rowBytes);
  else sumRows<u64>(data, rows, rowBytes);
}

function zipLowBytes(a: v128, b: v128): v128 {
  return i8x16.shuffle(a, b, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
}

function zipHighBytes(a: v128, b: v128): v128 {
  return i8x16.shuffle(a, b, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
}

function storeZippedPairs(output: usize, low: v128, high: v128): void {
  v128.store(output, v128.shuffle<u16>(low, high, 0, 8, 1, 9, 2, 10, 3, 11));
  v128.store(output, v128.shuffle<u16>(low, high, 4, 12, 5, 13, 6, 14, 7, 15), 16);
}

/** Builds `count` little-endian values from `size` runs of bytes, the most significant first. */
function joinBytePlanes(input: usize, output: usize, count: usize, size: usize): void {
  if (size == 4) {
    for (let i: usize = 0; i < count; i += 16) {
      const byte3 = v128.load(input + i);
      const byte2 = v128.load(input + i + count);
      const byte1 = v128.load(input + i + 2 * count);
      const byte0 = v128.load(input + i + 3 * count);
      storeZippedPairs(output + 4 * i, zipLowBytes(byte0, byte1), zipLowBytes(byte2, byte3));
      storeZippedPairs(output + 4 * i + 32, zipHighBytes(byte0, byte1), zipHighBytes(byte2, byte3));
    }
    return;
  }
  for (let byte: usize = 0; byte < size; byte++) {
    const plane = input + (size - 1 - byte) * count;
    for (let i: usize = 0; i < count; i++) store<u8>(output + i * size + byte, load<u8>(plane + i));
  }
}

/** Undoes predictor 3, spoiling the input. The output is little-endian and still interleaved. */
export function undoFloatDifferences(
  input: usize,
  output: usize,
  rows: i32,
  rowBytes: usize,
  size: usize,
  samples: usize,
): void {
  for (let row = 0; row < rows; row++, input += rowBytes, output += rowBytes) {
    if (samples == 1) sumRows<u8>(input, 1, rowBytes);
    else {
      for (let at = input + samples; at < input + rowBytes; at++) {
        store<u8>(at, load<u8>(at) + load<u8>(at - samples));
      }
    }
    joinBytePlanes(input, output, rowBytes / size, size);
  }
}

const MOST_SWIZZLED_SAMPLES: usize = 8;
const swizzles = memory.data(16 * 8, 16);

/** Sixteen bytes of one sample lie scattered in `samples` vectors: picks them out of each. */
function pickBySwizzles(
  input: usize,
  output: usize,
  planeBytes: usize,
  size: usize,
  samples: usize,
  sample: usize,
): void {
  memory.fill(swizzles, 0xff, 16 * samples);
  for (let lane: usize = 0; lane < 16; lane++) {
    const from = ((lane / size) * samples + sample) * size + (lane % size);
    store<u8>(swizzles + (from & ~15) + lane, from & 15);
  }
  for (const end = output + planeBytes; output < end; output += 16) {
    let picked = i64x2.splat(0);
    for (let part: usize = 0; part < 16 * samples; part += 16, input += 16) {
      picked = v128.or(picked, i8x16.swizzle(v128.load(input), v128.load(swizzles + part)));
    }
    v128.store(output, picked);
  }
}

function pickOneByOne<T>(input: usize, output: usize, planeBytes: usize, samples: usize): void {
  for (const end = output + planeBytes; output < end; output += sizeof<T>()) {
    store<T>(output, load<T>(input));
    input += samples * sizeof<T>();
  }
}

/** Turns interleaved pixels into one plane for each sample. */
export function separateSamples(
  input: usize,
  output: usize,
  planeBytes: usize,
  size: usize,
  samples: usize,
): void {
  for (let sample: usize = 0; sample < samples; sample++, output += planeBytes) {
    const first = input + sample * size;
    if (samples <= MOST_SWIZZLED_SAMPLES && samples * size <= 16) {
      pickBySwizzles(input, output, planeBytes, size, samples, sample);
    } else if (size == 1) pickOneByOne<u8>(first, output, planeBytes, samples);
    else if (size == 2) pickOneByOne<u16>(first, output, planeBytes, samples);
    else if (size == 4) pickOneByOne<u32>(first, output, planeBytes, samples);
    else pickOneByOne<u64>(first, output, planeBytes, samples);
  }
}

/** GDAL's test, overflow included: near the largest float32, every huge value matches. */
function snapToNodata<T>(data: usize, length: usize, value: T): void {
  const nodata = v128.splat<T>(value);
  const tolerance = v128.splat<T>(<T>(2 * f32.EPSILON));
  const end = data + length;
  // The next plane follows at once, and has its own nodata value.
  const following = v128.load(end);
  for (; data < end; data += 16) {
    const values = v128.load(data);
    const gap = v128.abs<T>(v128.sub<T>(values, nodata));
    const near = v128.lt<T>(gap, v128.mul<T>(v128.abs<T>(v128.add<T>(values, nodata)), tolerance));
    if (v128.any_true(near)) v128.store(data, v128.bitselect(nodata, values, near));
  }
  v128.store(end, following);
}

/** No float32 further than this many steps from nodata is near it, unless their sum overflows. */
const NEAR_STEPS = 16;
const SMALLEST_OVERFLOWING: f32 = 1e30;

/** A far quicker look than `snapToNodata`, which may err towards yes. */
function mayBeNear(data: usize, length: usize, nodata: f32): bool {
  if (abs(nodata) >= SMALLEST_OVERFLOWING) return true;
  const lowest = i32x4.splat(reinterpret<i32>(nodata) - NEAR_STEPS);
  let nearest = i32x4.splat(-1);
  for (const end = data + length; data < end; data += 64) {
    const a = i32x4.min_u(
      i32x4.sub(v128.load(data), lowest),
      i32x4.sub(v128.load(data, 16), lowest),
    );
    const b = i32x4.min_u(
      i32x4.sub(v128.load(data, 32), lowest),
      i32x4.sub(v128.load(data, 48), lowest),
    );
    nearest = i32x4.min_u(nearest, i32x4.min_u(a, b));
  }
  return v128.any_true(i32x4.le_u(nearest, i32x4.splat(2 * NEAR_STEPS)));
}

/** Makes floats of `size` bytes that are all but equal to `nodata` exactly so. */
export function snapFloats(data: usize, length: usize, size: i32, nodata: f64): void {
  if (size == 8) snapToNodata<f64>(data, length, nodata);
  else if (mayBeNear(data, length, <f32>nodata)) snapToNodata<f32>(data, length, <f32>nodata);
}
