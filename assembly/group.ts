// The running figures of groups. With few rows to a group, a new extreme is as likely as not, and
// with many groups each is far away in memory, so nothing here branches on a value.

// Moments, as table/stats/accumulator.ts lays them out.
const COUNT_AND_MISSING = 0;
const SUM = 16;
const MIN_AND_MAX = 24;
const SPREAD = 40;
const MOMENTS: usize = 48;

// The same in half a cache line: two u32, the sum, the least value and the least negated value.
const BRIEF_COUNTS = 0;
const BRIEF_SUM = 8;
const BRIEF_LEAST = 16;
const BRIEF: usize = 32;

export function heapStart(): usize {
  return __heap_base;
}

function negateSecond(pair: v128): v128 {
  return v128.xor(pair, f64x2(0, -0.0));
}

export function clearBriefs(briefs: usize, groupCount: usize): void {
  const none = f64x2.splat(Infinity);
  for (const end = briefs + groupCount * BRIEF; briefs < end; briefs += BRIEF) {
    v128.store(briefs, f64x2.splat(0));
    v128.store(briefs, none, BRIEF_LEAST);
  }
}

/** Adds each double to the group that the i32 beside it names. NaN is missing. */
export function addRows(briefs: usize, values: usize, groups: usize, count: usize): void {
  const secondSign = f64x2(0, -0.0);
  for (const end = groups + 4 * count; groups < end; groups += 4, values += 8) {
    const at = briefs + BRIEF * load<u32>(groups);
    const value = v128.load64_splat(values);
    const isPresent = f64x2.eq(value, value);
    const tick = select<u64>(1, 1 << 32, i32x4.extract_lane(isPresent, 0));
    store<u64>(at, load<u64>(at, BRIEF_COUNTS) + tick, BRIEF_COUNTS);
    const addend = f64x2.extract_lane(v128.and(value, isPresent), 0);
    store<f64>(at, load<f64>(at, BRIEF_SUM) + addend, BRIEF_SUM);
    // Given NaN second, `pmin` gives the first.
    const least = f64x2.pmin(v128.load(at, BRIEF_LEAST), v128.xor(value, secondSign));
    v128.store(at, least, BRIEF_LEAST);
  }
}

export function briefsToMoments(briefs: usize, out: usize, count: usize): void {
  for (const end = out + count * MOMENTS; out < end; out += MOMENTS, briefs += BRIEF) {
    const counts = f64x2.convert_low_i32x4_s(v128.load(briefs, BRIEF_COUNTS));
    v128.store(out, counts, COUNT_AND_MISSING);
    store<f64>(out, load<f64>(briefs, BRIEF_SUM), SUM);
    v128.store(out, negateSecond(v128.load(briefs, BRIEF_LEAST)), MIN_AND_MAX);
    store<f64>(out, 0, SPREAD);
  }
}

/** Merges each row of moments, but for its spread, into the group that the i32 beside it names. */
export function mergeRows(moments: usize, rows: usize, groups: usize, count: usize): void {
  for (const end = groups + 4 * count; groups < end; groups += 4, rows += MOMENTS) {
    const at = moments + MOMENTS * load<u32>(groups);
    const counts = f64x2.add(v128.load(at, COUNT_AND_MISSING), v128.load(rows, COUNT_AND_MISSING));
    v128.store(at, counts, COUNT_AND_MISSING);
    store<f64>(at, load<f64>(at, SUM) + load<f64>(rows, SUM), SUM);
    const had = v128.load(at, MIN_AND_MAX);
    const added = v128.load(rows, MIN_AND_MAX);
    const extremes = v128.shuffle<f64>(f64x2.pmin(had, added), f64x2.pmax(had, added), 0, 3);
    v128.store(at, extremes, MIN_AND_MAX);
  }
}
