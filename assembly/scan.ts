// AssemblyScript: the inner loops of the Raptor join, over one tile of one band.
// A run is three i32: row, first column, length. Callers leave 64 readable bytes after the pixels.

const RUN_BYTES = 12;
const MOMENT_BYTES = 48;

let pixels: usize = 0;
let stride: usize = 0;
let nodata: f64 = NaN;
let runs: usize = 0;

/** Counts for each 16-bit value, all zero between calls. */
const BINS = memory.data(65536 * 4, 16);
/** Sixteen bytes of ones, then of zeros: a load from inside gives a mask for a run's tail. */
const TAIL_MASKS = memory.data<i64>([-1, -1, 0, 0], 16);

export function heapStart(): usize {
  return __heap_base;
}

export function useTile(pixelsAt: usize, rowStride: usize, missing: f64, runsAt: usize): void {
  pixels = pixelsAt;
  stride = rowStride;
  nodata = missing;
  runs = runsAt;
}

function runStart<T>(run: i32): usize {
  const at = runs + run * RUN_BYTES;
  return pixels + (<usize>load<i32>(at) * stride + <usize>load<i32>(at, 4)) * sizeof<T>();
}

function runBytes<T>(run: i32): usize {
  return <usize>load<i32>(runs + run * RUN_BYTES, 8) * sizeof<T>();
}

function tailMask(bytesLeft: usize): v128 {
  return v128.load(TAIL_MASKS + 16 - min<usize>(bytesLeft, 16));
}

function isValid(value: f64): bool {
  return <bool>((<i32>(value == value)) & (<i32>(value != nodata)));
}

function storeMoments(out: usize, count: f64, missing: f64, sum: f64, low: f64, high: f64): void {
  store<f64>(out, count);
  store<f64>(out, missing, 8);
  store<f64>(out, sum, 16);
  store<f64>(out, count > 0 ? low : Infinity, 24);
  store<f64>(out, count > 0 ? high : -Infinity, 32);
  store<f64>(out, 0, 40);
}

function addLanes(lanes: v128): i64 {
  const pairs = i64x2.add(i64x2.extend_low_i32x4_s(lanes), i64x2.extend_high_i32x4_s(lanes));
  return i64x2.extract_lane(pairs, 0) + i64x2.extract_lane(pairs, 1);
}

function extremeLane<T>(lanes: v128, greatest: bool): f64 {
  let all = lanes;
  for (let bytes: usize = 8; bytes >= sizeof<T>(); bytes >>= 1) {
    const partners = v128.xor(
      i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15),
      i8x16.splat(<i8>bytes),
    );
    const others = v128.swizzle(all, partners);
    all = greatest ? v128.max<T>(all, others) : v128.min<T>(all, others);
  }
  return <f64>v128.extract_lane<T>(all, 0);
}

/** The sums of neighbouring 8- or 16-bit lanes, as four i32. */
function widenedSums<T>(lanes: v128): v128 {
  if (sizeof<T>() == 1) {
    const pairs = isSigned<T>()
      ? i16x8.extadd_pairwise_i8x16_s(lanes)
      : i16x8.extadd_pairwise_i8x16_u(lanes);
    return i32x4.dot_i16x8_s(pairs, i16x8.splat(1));
  }
  return isSigned<T>()
    ? i32x4.dot_i16x8_s(lanes, i16x8.splat(1))
    : i32x4.extadd_pairwise_i16x8_u(lanes);
}

/** Bytes after which 32-bit lanes could overflow, and are emptied into 64-bit totals. */
const FLUSH_BYTES: usize = 65536;

/**
 * Summarizes 8- or 16-bit integers or floats as if none were missing, which is twice as quick, and
 * says whether the result shows that none was.
 */
function summarizeIfComplete<T>(first: i32, end: i32, out: usize): bool {
  if (stride * sizeof<T>() > FLUSH_BYTES) return false;
  const firstValue = v128.splat<T>(load<T>(runStart<T>(first)));
  if (!isValid(<f64>v128.extract_lane<T>(firstValue, 0))) return false;
  let lows = firstValue;
  let highs = firstValue;
  let sums = i64x2.splat(0);
  let bytes: i64 = 0;
  for (let run = first; run < end; run++) {
    let at = inline.always(runStart<T>(run));
    const stop = at + inline.always(runBytes<T>(run));
    let ofRun = i64x2.splat(0);
    for (bytes += stop - at; at + 16 < stop; at += 16) {
      const values = v128.load(at);
      lows = isFloat<T>() ? f32x4.pmin(lows, values) : v128.min<T>(lows, values);
      highs = isFloat<T>() ? f32x4.pmax(highs, values) : v128.max<T>(highs, values);
      ofRun = inline.always(addWidened<T>(ofRun, values));
    }
    const mask = inline.always(tailMask(stop - at));
    const padded = v128.bitselect(v128.load(at), firstValue, mask);
    lows = isFloat<T>() ? f32x4.pmin(lows, padded) : v128.min<T>(lows, padded);
    highs = isFloat<T>() ? f32x4.pmax(highs, padded) : v128.max<T>(highs, padded);
    ofRun = inline.always(addWidened<T>(ofRun, v128.and(padded, mask)));
    if (isFloat<T>()) sums = f64x2.add(sums, ofRun);
    else {
      const pairs = i64x2.add(i64x2.extend_low_i32x4_s(ofRun), i64x2.extend_high_i32x4_s(ofRun));
      sums = i64x2.add(sums, pairs);
    }
  }
  const sum = isFloat<T>()
    ? f64x2.extract_lane(sums, 0) + f64x2.extract_lane(sums, 1)
    : <f64>(i64x2.extract_lane(sums, 0) + i64x2.extract_lane(sums, 1));
  const low = extremeLane<T>(lows, false);
  const high = extremeLane<T>(highs, true);
  storeMoments(out, <f64>bytes / sizeof<T>(), 0, sum, low, high);
  return !isNaN(sum) && !(low <= nodata && nodata <= high);
}

/** Adds to sums that are two f64 for floats, and else four i32. */
function addWidened<T>(sums: v128, lanes: v128): v128 {
  if (!isFloat<T>()) return i32x4.add(sums, inline.always(widenedSums<T>(lanes)));
  const upper = f64x2.promote_low_f32x4(i64x2.shuffle(lanes, lanes, 1, 0));
  return f64x2.add(sums, f64x2.add(f64x2.promote_low_f32x4(lanes), upper));
}

function summarizeSmall<T>(first: i32, end: i32, out: usize): void {
  if (summarizeIfComplete<T>(first, end, out)) return;
  const hasNodata = i8x16.splat(isNaN(nodata) ? 0 : -1);
  const nodataLanes = v128.splat<T>(<T>(isNaN(nodata) ? 0 : <i32>nodata));
  const ones = i8x16.splat(-1);
  const greatest = isSigned<T>()
    ? v128.xor(ones, v128.shl<T>(ones, <i32>sizeof<T>() * 8 - 1))
    : ones;
  const least = v128.not(greatest);
  let lows = greatest;
  let highs = least;
  let sums = i32x4.splat(0);
  let sum: i64 = 0;
  let validBytes: i64 = 0;
  let totalBytes: i64 = 0;
  let unflushed: usize = 0;
  for (let run = first; run < end; run++) {
    let at = inline.always(runStart<T>(run));
    const stop = at + inline.always(runBytes<T>(run));
    totalBytes += stop - at;
    for (; at < stop; at += 16) {
      const values = v128.load(at);
      const missing = v128.and(v128.eq<T>(values, nodataLanes), hasNodata);
      const valid = v128.andnot(inline.always(tailMask(stop - at)), missing);
      lows = v128.min<T>(lows, v128.bitselect(values, greatest, valid));
      highs = v128.max<T>(highs, v128.bitselect(values, least, valid));
      sums = i32x4.add(sums, inline.always(widenedSums<T>(v128.and(values, valid))));
      validBytes += popcnt(i8x16.bitmask(valid));
      if ((unflushed += 16) == FLUSH_BYTES) {
        sum += inline.always(addLanes(sums));
        sums = i32x4.splat(0);
        unflushed = 0;
      }
    }
  }
  const size = <f64>sizeof<T>();
  const low = extremeLane<T>(lows, false);
  const high = extremeLane<T>(highs, true);
  storeMoments(
    out,
    <f64>validBytes / size,
    <f64>(totalBytes - validBytes) / size,
    <f64>(sum + addLanes(sums)),
    low,
    high,
  );
}

function summarizeFloat32(first: i32, end: i32, out: usize): void {
  if (summarizeIfComplete<f32>(first, end, out)) return;
  const nodataLanes = f32x4.splat(<f32>nodata);
  const greatest = f32x4.splat(Infinity);
  const least = f32x4.splat(-Infinity);
  let lows = greatest;
  let highs = least;
  let lowSums = f64x2.splat(0);
  let highSums = f64x2.splat(0);
  let count: i64 = 0;
  let totalBytes: i64 = 0;
  for (let run = first; run < end; run++) {
    let at = inline.always(runStart<f32>(run));
    const stop = at + inline.always(runBytes<f32>(run));
    totalBytes += stop - at;
    for (; at < stop; at += 16) {
      let values = v128.load(at);
      let valid = v128.andnot(f32x4.eq(values, values), f32x4.eq(values, nodataLanes));
      if (at + 16 <= stop && i32x4.all_true(valid)) {
        lows = f32x4.pmin(lows, values);
        highs = f32x4.pmax(highs, values);
        count += 4;
      } else {
        valid = v128.and(valid, inline.always(tailMask(stop - at)));
        lows = f32x4.pmin(lows, v128.bitselect(values, greatest, valid));
        highs = f32x4.pmax(highs, v128.bitselect(values, least, valid));
        values = v128.and(values, valid);
        count += popcnt(i32x4.bitmask(valid));
      }
      lowSums = f64x2.add(lowSums, f64x2.promote_low_f32x4(values));
      highSums = f64x2.add(highSums, f64x2.promote_low_f32x4(i64x2.shuffle(values, values, 1, 0)));
    }
  }
  const sums = f64x2.add(lowSums, highSums);
  const sum = f64x2.extract_lane(sums, 0) + f64x2.extract_lane(sums, 1);
  storeMoments(
    out,
    <f64>count,
    <f64>(totalBytes / 4 - count),
    sum,
    extremeLane<f32>(lows, false),
    extremeLane<f32>(highs, true),
  );
}

function summarizeScalar<T>(first: i32, end: i32, out: usize): void {
  let count: i64 = 0;
  let total: i64 = 0;
  let sum: f64 = 0;
  let low: f64 = Infinity;
  let high: f64 = -Infinity;
  for (let run = first; run < end; run++) {
    let at = inline.always(runStart<T>(run));
    for (const stop = at + inline.always(runBytes<T>(run)); at < stop; at += sizeof<T>()) {
      const value = <f64>load<T>(at);
      total++;
      if (!inline.always(isValid(value))) continue;
      count++;
      sum += value;
      if (value < low) low = value;
      if (value > high) high = value;
    }
  }
  storeMoments(out, <f64>count, <f64>(total - count), sum, low, high);
}

/** `weights` has one for each run. */
function summarizeWeighted<T>(first: i32, end: i32, weights: usize, out: usize): void {
  let count: f64 = 0;
  let missing: f64 = 0;
  let sum: f64 = 0;
  let low: f64 = Infinity;
  let high: f64 = -Infinity;
  for (let run = first; run < end; run++) {
    const weight = load<f64>(weights + 8 * run);
    let at = inline.always(runStart<T>(run));
    for (const stop = at + inline.always(runBytes<T>(run)); at < stop; at += sizeof<T>()) {
      const value = <f64>load<T>(at);
      if (!inline.always(isValid(value))) {
        missing += weight;
        continue;
      }
      count += weight;
      sum += weight * value;
      if (value < low) low = value;
      if (value > high) high = value;
    }
  }
  storeMoments(out, count, missing, sum, low, high);
}

/** A second pass, about the mean, while the pixels are still in the cache. */
function addSpread<T>(first: i32, end: i32, weights: usize, out: usize): void {
  const mean = load<f64>(out, 16) / load<f64>(out);
  let spread: f64 = 0;
  for (let run = first; run < end; run++) {
    let ofRun: f64 = 0;
    let at = inline.always(runStart<T>(run));
    for (const stop = at + inline.always(runBytes<T>(run)); at < stop; at += sizeof<T>()) {
      const value = <f64>load<T>(at);
      if (inline.always(isValid(value))) ofRun += (value - mean) * (value - mean);
    }
    spread += weights ? ofRun * load<f64>(weights + 8 * run) : ofRun;
  }
  store<f64>(out, spread, 40);
}

/** Writes a row of moments for each stretch of runs that `offsets` marks off. */
function summarize<T>(
  offsets: usize,
  stretches: i32,
  withSpread: bool,
  weights: usize,
  out: usize,
): i32 {
  for (let i = 0; i < stretches; i++, out += MOMENT_BYTES) {
    const first = load<i32>(offsets + 4 * i);
    const end = load<i32>(offsets + 4 * i, 4);
    if (weights) summarizeWeighted<T>(first, end, weights, out);
    else if (end - first == 1 && runBytes<T>(first) < 8) summarizeScalar<T>(first, end, out);
    else if (sizeof<T>() <= 2) summarizeSmall<T>(first, end, out);
    else if (isFloat<T>() && sizeof<T>() == 4) summarizeFloat32(first, end, out);
    else summarizeScalar<T>(first, end, out);
    if (withSpread && load<f64>(out, 24) < load<f64>(out, 32))
      addSpread<T>(first, end, weights, out);
  }
  return stretches;
}

/** Writes the value and place of the first valid pixel from run `from` on, going `step` at a time. */
function findEnd<T>(from: i32, stop: i32, step: i32, gridWidth: i32, out: usize): void {
  store<f64>(out, NaN);
  for (let run = from; run != stop; run += step) {
    const at = runs + run * RUN_BYTES;
    const length = load<i32>(at, 8);
    for (let i = step > 0 ? 0 : length - 1; i >= 0 && i < length; i += step) {
      const value = <f64>load<T>(runStart<T>(run) + i * sizeof<T>());
      if (!isValid(value)) continue;
      store<f64>(out, value);
      store<f64>(out, <f64>load<i32>(at) * gridWidth + load<i32>(at, 4) + i, 8);
      return;
    }
  }
}

function findEnds<T>(offsets: usize, stretches: i32, gridWidth: i32, out: usize): i32 {
  for (let i = 0; i < stretches; i++, out += 32) {
    const first = load<i32>(offsets + 4 * i);
    const end = load<i32>(offsets + 4 * i, 4);
    findEnd<T>(first, end, 1, gridWidth, out);
    findEnd<T>(end - 1, first - 1, -1, gridWidth, out + 16);
  }
  return stretches;
}

function binOf<T>(value: i32): usize {
  return BINS + ((<usize>(sizeof<T>() == 1 ? value & 0xff : value & 0xffff)) << 2);
}

function bump(bin: usize, by: u32): void {
  store<u32>(bin, load<u32>(bin) + by);
}

function countWords(at: usize, stop: usize): void {
  for (; at + 4 <= stop; at += 4) {
    inline.always(bump(BINS + 4 * <usize>load<u16>(at), 1));
    inline.always(bump(BINS + 4 * <usize>load<u16>(at, 2), 1));
  }
  if (at < stop) bump(BINS + 4 * <usize>load<u16>(at), 1);
}

/** A bit for each of sixteen bytes that the next byte equals. */
function repeats(at: usize): u64 {
  return <u64>i8x16.bitmask(i8x16.eq(v128.load(at), v128.load(at, 1)));
}

/** Class rasters hold long stretches of one value, so bytes are counted where the value changes. */
function countBytes(at: usize, stop: usize): void {
  for (let counted = at - 1; at < stop; at += 64) {
    let ends = ~(
      inline.always(repeats(at)) |
      (inline.always(repeats(at + 16)) << 16) |
      (inline.always(repeats(at + 32)) << 32) |
      (inline.always(repeats(at + 48)) << 48)
    );
    if (stop - at <= 64) {
      const last = u64(1) << u64(stop - at - 1);
      ends = (ends & (last - 1)) | last;
    }
    for (; ends != 0; ends &= ends - 1) {
      const end = at + <usize>ctz(ends);
      inline.always(bump(BINS + 4 * <usize>load<u8>(end), <u32>(end - counted)));
      counted = end;
    }
  }
}

/** Empties a value's bin, and returns its count. */
function takeCount<T>(value: i32): u32 {
  const bin = inline.always(binOf<T>(value));
  const count = load<u32>(bin);
  store<u32>(bin, 0);
  return count;
}

/** For 8 and 16 bits: writes each distinct valid value (f32) with its count (f64), ascending. */
function countValues<T>(
  first: i32,
  end: i32,
  low: i32,
  high: i32,
  values: usize,
  counts: usize,
): i32 {
  for (let run = first; run < end; run++) {
    const at = inline.always(runStart<T>(run));
    if (sizeof<T>() == 1) countBytes(at, at + runBytes<T>(run));
    else countWords(at, at + runBytes<T>(run));
  }
  if (!isNaN(nodata)) takeCount<T>(<i32>nodata);
  let size = 0;
  for (let value = low; value <= high; value++) {
    const count = inline.always(takeCount<T>(value));
    store<f32>(values + 4 * size, <f32>value);
    store<f64>(counts + 8 * size, <f64>count);
    size += <i32>(count != 0);
  }
  return size;
}

/** Writes the pixels of the runs as `Out`: only the valid ones, or all with NaN for the missing. */
function gather<T, Out>(first: i32, end: i32, keepMissing: bool, out: usize): i32 {
  let to = out;
  for (let run = first; run < end; run++) {
    let at = inline.always(runStart<T>(run));
    for (const stop = at + inline.always(runBytes<T>(run)); at < stop; at += sizeof<T>()) {
      const value = load<T>(at);
      if (inline.always(isValid(<f64>value))) store<Out>(to, <Out>value);
      else if (keepMissing) store<Out>(to, <Out>NaN);
      else continue;
      to += sizeof<Out>();
    }
  }
  return <i32>((to - out) / sizeof<Out>());
}

/** As `gather`, where every pixel is valid and keeps its type. It writes up to 15 bytes too many. */
function copyRuns<T>(first: i32, end: i32, out: usize): i32 {
  let to = out;
  for (let run = first; run < end; run++) {
    const at = inline.always(runStart<T>(run));
    const bytes = inline.always(runBytes<T>(run));
    for (let i: usize = 0; i < bytes; i += 16) v128.store(to + i, v128.load(at + i));
    to += bytes;
  }
  return <i32>((to - out) / sizeof<T>());
}

function operate<T>(operation: i32, a: i32, b: i32, c: i32, d: i32, out: usize, extra: usize): i32 {
  if (operation == 0) return summarize<T>(a, b, c != 0, extra, out);
  if (operation == 4) return findEnds<T>(a, b, c, out);
  if (operation < 3 && d != 0 && isFloat<T>()) return copyRuns<T>(a, b, out);
  if (operation == 1) return gather<T, f64>(a, b, c != 0, out);
  if (operation == 2) return gather<T, f32>(a, b, c != 0, out);
  return sizeof<T>() <= 2 ? countValues<T>(a, b, c, d, out, extra) : 0;
}

/** The one entry point, which picks the loop compiled for the cell type. See scan-kernel.ts. */
export function scan(
  cellType: i32,
  operation: i32,
  a: i32,
  b: i32,
  c: i32,
  d: i32,
  out: usize,
  extra: usize,
): i32 {
  if (cellType == 0) return operate<u8>(operation, a, b, c, d, out, extra);
  if (cellType == 1) return operate<i8>(operation, a, b, c, d, out, extra);
  if (cellType == 2) return operate<u16>(operation, a, b, c, d, out, extra);
  if (cellType == 3) return operate<i16>(operation, a, b, c, d, out, extra);
  if (cellType == 4) return operate<f32>(operation, a, b, c, d, out, extra);
  if (cellType == 5) return operate<u32>(operation, a, b, c, d, out, extra);
  if (cellType == 6) return operate<i32>(operation, a, b, c, d, out, extra);
  return operate<f64>(operation, a, b, c, d, out, extra);
}
