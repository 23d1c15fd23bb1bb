// AssemblyScript: sorts each pixel's values over time, many pixels at once, by a sorting network.
// A plane holds one date. Planes and gaps are padded to whole blocks. See sorted-stack.ts.

/** The bytes of each plane that are sorted together: four vectors, one line of cache. */
const BLOCK: usize = 64;

export function heapStart(): usize {
  return __heap_base;
}

function greatest<T>(): v128 {
  if (isFloat<T>()) return v128.splat<T>(<T>Infinity);
  return v128.splat<T>(<T>(isSigned<T>() ? 0x7fff : 0xffff));
}

/** Gives missing pixels the greatest value, so that they sort last, and counts them in `gaps`. */
function markMissing<T>(plane: usize, bytes: usize, nodata: f64, gaps: usize): void {
  const hasNodata = i8x16.splat(isNaN(nodata) ? 0 : -1);
  const nodataLanes = v128.splat<T>(<T>(isNaN(nodata) ? 0 : nodata));
  const last = greatest<T>();
  for (let at: usize = 0; at < bytes; at += 16) {
    const values = v128.load(plane + at);
    let missing = v128.and(v128.eq<T>(values, nodataLanes), hasNodata);
    if (isFloat<T>()) missing = v128.or(missing, v128.ne<T>(values, values));
    v128.store(plane + at, v128.bitselect(last, values, missing));
    const counts = v128.load(gaps + at);
    // A true lane is -1.
    if (sizeof<T>() == 2) v128.store(gaps + at, i16x8.sub(counts, missing));
    else v128.store(gaps + at, i32x4.sub(counts, missing));
  }
}

function exchange<T>(a: usize, b: usize): void {
  const x = v128.load(a);
  const y = v128.load(b);
  if (isFloat<T>()) {
    v128.store(a, v128.pmin<T>(x, y));
    v128.store(b, v128.pmax<T>(y, x));
  } else {
    v128.store(a, v128.min<T>(x, y));
    v128.store(b, v128.max<T>(x, y));
  }
}

let planes: usize = 0;
let planeBytes: usize = 0;
let planeCount: i32 = 0;
let gaps: usize = 0;
/** Pairs of byte offsets into `sorted`. */
let network: usize = 0;
let networkEnd: usize = 0;
let sorted: usize = 0;
/** For each count of values: the ranks of a quantile's two neighbours (i32) and its fraction. */
let positions: usize = 0;
let scale: f64 = 1;
let offset: f64 = 0;

export function useStack(
  at: usize,
  bytes: usize,
  count: i32,
  gapsAt: usize,
  sortedAt: usize,
): void {
  planes = at;
  planeBytes = bytes;
  planeCount = count;
  gaps = gapsAt;
  sorted = sortedAt;
}

export function usePlan(start: usize, end: usize, positionsAt: usize, by: f64, plus: f64): void {
  network = start;
  networkEnd = end;
  positions = positionsAt;
  scale = by;
  offset = plus;
}

function sortBlock<T>(at: usize): void {
  let to = sorted;
  for (let from = planes + at, i = 0; i < planeCount; i++, from += planeBytes, to += BLOCK) {
    v128.store(to, v128.load(from));
    v128.store(to, v128.load(from, 16), 16);
    v128.store(to, v128.load(from, 32), 32);
    v128.store(to, v128.load(from, 48), 48);
  }
  const base = sorted;
  for (let pair = network, end = networkEnd; pair < end; pair += 8) {
    const a = base + load<u32>(pair);
    const b = base + load<u32>(pair, 4);
    inline.always(exchange<T>(a, b));
    inline.always(exchange<T>(a + 16, b + 16));
    inline.always(exchange<T>(a + 32, b + 32));
    inline.always(exchange<T>(a + 48, b + 48));
  }
}

function valueAt<T>(lane: usize, rank: i32): f64 {
  return <f64>load<T>(lane + <usize>rank * BLOCK) * scale + offset;
}

/** Interpolates from the nearer end, as table/stats/quantile.ts does. */
function quantile<T>(lane: usize, count: i32): f64 {
  const position = positions + 16 * <usize>count;
  const lower = inline.always(valueAt<T>(lane, load<i32>(position)));
  const upper = inline.always(valueAt<T>(lane, load<i32>(position, 4)));
  const fraction = load<f64>(position, 8);
  const gap = upper - lower;
  if (!isFinite(gap)) {
    return fraction == 0 || lower == upper ? lower : lower * (1 - fraction) + upper * fraction;
  }
  const fromBelow = lower + gap * fraction;
  const fromAbove = upper - gap * (1 - fraction);
  return select<f64>(fromBelow, fromAbove, fraction < 0.5);
}

const QUANTILE = 0;
const MODE = 1;
const VARIETY = 3;

/** The mode, the minority or the variety, from the runs of equal values. */
function ofRuns<T>(lane: usize, count: i32, statistic: i32): f64 {
  let best = 0;
  let bestLength = statistic == MODE ? 0 : count + 1;
  let runs = 0;
  for (let start = 0, end = 0; start < count; start = end, runs++) {
    const value = load<T>(lane + <usize>start * BLOCK);
    while (end < count && load<T>(lane + <usize>end * BLOCK) == value) end++;
    if (statistic == MODE ? end - start > bestLength : end - start < bestLength) {
      best = start;
      bestLength = end - start;
    }
  }
  return statistic == VARIETY ? <f64>runs : valueAt<T>(lane, best);
}

function finish<T>(statistic: i32, bytes: usize, out: usize): void {
  for (let at: usize = 0; at < bytes; at += BLOCK) {
    sortBlock<T>(at);
    for (let lane: usize = 0; lane < BLOCK; lane += sizeof<T>(), out += 8) {
      const missing =
        sizeof<T>() == 2 ? <i32>load<u16>(gaps + at + lane) : load<i32>(gaps + at + lane);
      const count = planeCount - missing;
      if (count == 0) store<f64>(out, statistic == VARIETY ? 0 : NaN);
      else if (statistic != QUANTILE) store<f64>(out, ofRuns<T>(sorted + lane, count, statistic));
      else store<f64>(out, inline.always(quantile<T>(sorted + lane, count)));
    }
  }
}

export function mark(type: i32, plane: usize, bytes: usize, nodata: f64, gapsAt: usize): void {
  if (type == 0) markMissing<u16>(plane, bytes, nodata, gapsAt);
  else if (type == 1) markMissing<i16>(plane, bytes, nodata, gapsAt);
  else if (type == 2) markMissing<f32>(plane, bytes, nodata, gapsAt);
  else markMissing<f64>(plane, bytes, nodata, gapsAt);
}

/** Writes a double for each pixel of the first `bytes` of the planes. */
export function sortAndPick(type: i32, statistic: i32, bytes: usize, out: usize): void {
  if (type == 0) finish<u16>(statistic, bytes, out);
  else if (type == 1) finish<i16>(statistic, bytes, out);
  else if (type == 2) finish<f32>(statistic, bytes, out);
  else finish<f64>(statistic, bytes, out);
}
