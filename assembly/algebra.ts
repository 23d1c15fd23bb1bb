// AssemblyScript: the common operations of map algebra, two doubles at a time. A formula runs on a
// short stretch of pixels, step by step, so that all it works on stays in the nearest cache.
// NaN is missing. See raster/algebra/vector-kernel.ts.

/** The bytes of a register: 256 doubles. */
const REGISTER: usize = 2048;
/** An instruction is six i32 (operation, target, three operands, unused) and a double. */
const INSTRUCTION: usize = 32;

enum Operation {
  Add,
  Subtract,
  Multiply,
  Divide,
  NormalizedDifference,
  Equal,
  Unequal,
  Less,
  AtMost,
  Greater,
  AtLeast,
  And,
  Or,
  Choose,
  Bit,
  /** One for each cell type follows. */
  Load,
}

export function heapStart(): usize {
  return __heap_base;
}

function orMissing(values: v128, isMissing: v128): v128 {
  // All ones is a NaN.
  return v128.or(values, isMissing);
}

function truth(isTrue: v128, x: v128, y: v128): v128 {
  return orMissing(v128.and(isTrue, f64x2.splat(1)), v128.or(f64x2.ne(x, x), f64x2.ne(y, y)));
}

function either(x: v128, y: v128): v128 {
  const zero = f64x2.splat(0);
  const isTrue = v128.or(f64x2.gt(f64x2.abs(x), zero), f64x2.gt(f64x2.abs(y), zero));
  return v128.bitselect(f64x2.splat(1), f64x2.add(f64x2.abs(x), f64x2.abs(y)), isTrue);
}

/** `unit` is 2 to the power of minus the bit's number. */
function bitOf(x: v128, unit: v128): v128 {
  const shifted = f64x2.floor(f64x2.mul(x, unit));
  const half = f64x2.floor(f64x2.mul(shifted, f64x2.splat(0.5)));
  return orMissing(f64x2.sub(shifted, f64x2.add(half, half)), f64x2.ne(f64x2.floor(x), x));
}

function operate(operation: i32, x: v128, y: v128): v128 {
  const zero = f64x2.splat(0);
  if (operation == Operation.Add) return f64x2.add(x, y);
  if (operation == Operation.Subtract) return f64x2.sub(x, y);
  if (operation == Operation.Multiply) return f64x2.mul(x, y);
  if (operation == Operation.Divide) return f64x2.div(x, y);
  if (operation == Operation.NormalizedDifference) {
    return f64x2.div(f64x2.sub(x, y), f64x2.add(x, y));
  }
  if (operation == Operation.Equal) return truth(f64x2.eq(x, y), x, y);
  if (operation == Operation.Unequal) return truth(f64x2.ne(x, y), x, y);
  if (operation == Operation.Less) return truth(f64x2.lt(x, y), x, y);
  if (operation == Operation.AtMost) return truth(f64x2.le(x, y), x, y);
  if (operation == Operation.Greater) return truth(f64x2.gt(x, y), x, y);
  if (operation == Operation.AtLeast) return truth(f64x2.ge(x, y), x, y);
  if (operation == Operation.Or) return either(x, y);
  if (operation == Operation.Bit) return bitOf(x, y);
  const isFalse = v128.or(f64x2.eq(x, zero), f64x2.eq(y, zero));
  return v128.andnot(truth(i8x16.splat(-1), x, y), isFalse);
}

/** Inlined with a fixed operation, this becomes a loop of that one alone. */
function loop(operation: i32, out: usize, a: usize, b: usize): void {
  for (let i: usize = 0; i < REGISTER; i += 32) {
    v128.store(out + i, inline.always(operate(operation, v128.load(a + i), v128.load(b + i))));
    const next = inline.always(operate(operation, v128.load(a + i, 16), v128.load(b + i, 16)));
    v128.store(out + i, next, 16);
  }
}

function binary(operation: i32, out: usize, a: usize, b: usize): void {
  if (operation == Operation.Add) inline.always(loop(Operation.Add, out, a, b));
  else if (operation == Operation.Subtract) inline.always(loop(Operation.Subtract, out, a, b));
  else if (operation == Operation.Multiply) inline.always(loop(Operation.Multiply, out, a, b));
  else if (operation == Operation.Divide) inline.always(loop(Operation.Divide, out, a, b));
  else if (operation == Operation.NormalizedDifference) {
    inline.always(loop(Operation.NormalizedDifference, out, a, b));
  } else inline.always(loop(operation, out, a, b));
}

function choose(out: usize, tests: usize, yes: usize, no: usize): void {
  for (let i: usize = 0; i < REGISTER; i += 16) {
    const test = v128.load(tests + i);
    const isFalse = f64x2.eq(test, f64x2.splat(0));
    const chosen = v128.bitselect(v128.load(no + i), v128.load(yes + i), isFalse);
    v128.store(out + i, orMissing(chosen, f64x2.ne(test, test)));
  }
}

function twoDoubles<T>(at: usize): v128 {
  if (sizeof<T>() == 8) return v128.load(at);
  if (isFloat<T>()) return f64x2.promote_low_f32x4(v128.load64_zero(at));
  if (sizeof<T>() == 4) {
    const words = v128.load64_zero(at);
    return isSigned<T>() ? f64x2.convert_low_i32x4_s(words) : f64x2.convert_low_i32x4_u(words);
  }
  if (sizeof<T>() == 2) {
    return f64x2.convert_low_i32x4_s(isSigned<T>() ? v128.load16x4_s(at) : v128.load16x4_u(at));
  }
  const shorts = isSigned<T>() ? v128.load8x8_s(at) : v128.load8x8_u(at);
  return f64x2.convert_low_i32x4_s(i32x4.extend_low_i16x8_s(shorts));
}

function loadAs<T>(out: usize, input: usize, first: usize, nodata: f64): void {
  const missing = f64x2.splat(nodata);
  let at = input + first * sizeof<T>();
  for (const end = out + REGISTER; out < end; out += 32, at += 4 * sizeof<T>()) {
    const low = inline.always(twoDoubles<T>(at));
    const high = inline.always(twoDoubles<T>(at + 2 * sizeof<T>()));
    v128.store(out, orMissing(low, f64x2.eq(low, missing)));
    v128.store(out, orMissing(high, f64x2.eq(high, missing)), 16);
  }
}

function loadInput(type: i32, out: usize, input: usize, first: usize, nodata: f64): void {
  if (type == 0) loadAs<u8>(out, input, first, nodata);
  else if (type == 1) loadAs<i8>(out, input, first, nodata);
  else if (type == 2) loadAs<u16>(out, input, first, nodata);
  else if (type == 3) loadAs<i16>(out, input, first, nodata);
  else if (type == 4) loadAs<u32>(out, input, first, nodata);
  else if (type == 5) loadAs<i32>(out, input, first, nodata);
  else if (type == 6) loadAs<f32>(out, input, first, nodata);
  else loadAs<f64>(out, input, first, nodata);
}

/** Runs the instructions on `count` pixels, rounded up to whole registers. The last one fills `out`. */
export function run(start: usize, end: usize, count: usize, out: usize): void {
  for (let first: usize = 0; first < count; first += REGISTER / 8) {
    for (let at = start; at < end; at += INSTRUCTION) {
      const operation = load<i32>(at);
      const target: usize = at + INSTRUCTION == end ? out + 8 * first : load<u32>(at, 4);
      const a: usize = load<u32>(at, 8);
      if (operation >= Operation.Load) {
        loadInput(operation - Operation.Load, target, a, first, load<f64>(at, 24));
      } else if (operation == Operation.Choose) {
        choose(target, a, load<u32>(at, 12), load<u32>(at, 16));
      } else binary(operation, target, a, load<u32>(at, 12));
    }
  }
}

function total(lanes: v128): f64 {
  return f64x2.extract_lane(lanes, 0) + f64x2.extract_lane(lanes, 1);
}

function spreadOf(start: usize, end: usize, mean: f64): f64 {
  const means = f64x2.splat(mean);
  let lows = f64x2.splat(0);
  let highs = f64x2.splat(0);
  for (let at = start; at < end; at += 32) {
    const x = v128.load(at);
    const y = v128.load(at, 16);
    const low = v128.and(f64x2.sub(x, means), f64x2.eq(x, x));
    const high = v128.and(f64x2.sub(y, means), f64x2.eq(y, y));
    lows = f64x2.add(lows, f64x2.mul(low, low));
    highs = f64x2.add(highs, f64x2.mul(high, high));
  }
  return total(f64x2.add(lows, highs));
}

/** Writes the moments of table/stats/accumulator.ts. Up to three NaN must follow the values. */
export function summarize(start: usize, length: usize, withSpread: bool, out: usize): void {
  const end = start + 8 * length;
  let counts = i64x2.splat(0);
  let sums = f64x2.splat(0);
  let lows = f64x2.splat(Infinity);
  let highs = f64x2.splat(-Infinity);
  let otherLows = lows;
  let otherHighs = highs;
  for (let at = start; at < end; at += 32) {
    const x = v128.load(at);
    const y = v128.load(at, 16);
    const hasX = f64x2.eq(x, x);
    const hasY = f64x2.eq(y, y);
    counts = i64x2.sub(counts, i64x2.add(hasX, hasY));
    sums = f64x2.add(sums, f64x2.add(v128.and(x, hasX), v128.and(y, hasY)));
    // With NaN as their second operand, these give the first.
    lows = f64x2.pmin(lows, x);
    highs = f64x2.pmax(highs, x);
    otherLows = f64x2.pmin(otherLows, y);
    otherHighs = f64x2.pmax(otherHighs, y);
  }
  lows = f64x2.pmin(lows, otherLows);
  highs = f64x2.pmax(highs, otherHighs);
  const count = <f64>(i64x2.extract_lane(counts, 0) + i64x2.extract_lane(counts, 1));
  const low = min(f64x2.extract_lane(lows, 0), f64x2.extract_lane(lows, 1));
  const high = max(f64x2.extract_lane(highs, 0), f64x2.extract_lane(highs, 1));
  store<f64>(out, count);
  store<f64>(out, <f64>length - count, 8);
  store<f64>(out, total(sums), 16);
  store<f64>(out, low, 24);
  store<f64>(out, high, 32);
  store<f64>(out, withSpread && low < high ? spreadOf(start, end, total(sums) / count) : 0, 40);
}
