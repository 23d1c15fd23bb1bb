import { numeric, valuesOf, type Call, type ExpressionFunction } from './function.js';

const OF_ONE_NUMBER = `abs sign sqrt cbrt exp expm1 log log2 log10 log1p floor ceil trunc
  sin cos tan asin acos atan sinh cosh tanh`.split(/\s+/) as 'abs'[];

/** Halves go away from zero, as in mathjs and spreadsheets. */
function round(x: number): number {
  return x < 0 ? 0 - Math.round(-x) : Math.round(x);
}

/** Rounds the number as it is printed: 1.005 gives 1.01, though its double is a little less. */
function roundTo(x: number, digits: number): number {
  if (!Number.isInteger(digits) || Math.abs(digits) > 22) return NaN;
  const scale = 10 ** Math.abs(digits);
  const size = digits < 0 ? Math.abs(x) / scale : Math.abs(x) * scale;
  if (!(size < 2 ** 52)) return x;
  const unscale = (units: number): number => (digits < 0 ? units * scale : units / scale);
  const below = Math.floor(size);
  const rounded = unscale(Math.abs(x) >= unscale(below + 0.5) ? below + 1 : below);
  return x < 0 ? 0 - rounded : rounded;
}

function extremes(name: 'min' | 'max'): ExpressionFunction[] {
  const better = name === 'min' ? Math.min : Math.max;
  const apply = (call: Call): Float64Array => {
    const { args } = call;
    const sources = args.map(valuesOf);
    const out = call.output();
    for (let i = 0; i < out.length; i++) {
      let best = sources[0][i & args[0].mask];
      for (let k = 1; k < args.length; k++) best = better(best, sources[k][i & args[k].mask]);
      out[i] = best;
    }
    return out;
  };
  return (['number', 'date'] as const).map((type) => ({
    name,
    takes: [type, type],
    repeats: true,
    gives: type,
    apply,
  }));
}

/** The least and greatest value of each cell type that a number can be cast to. */
export const INTEGER_CASTS: Readonly<Record<string, readonly [number, number]>> = {
  uint8: [0, 2 ** 8 - 1],
  int8: [-(2 ** 7), 2 ** 7 - 1],
  uint16: [0, 2 ** 16 - 1],
  int16: [-(2 ** 15), 2 ** 15 - 1],
  uint32: [0, 2 ** 32 - 1],
  int32: [-(2 ** 31), 2 ** 31 - 1],
};

const CASTS: readonly ExpressionFunction[] = [
  ...Object.entries(INTEGER_CASTS).map(([name, [least, greatest]]) =>
    numeric(name, ['number'], 'number', (x) => Math.min(Math.max(round(x), least), greatest)),
  ),
  numeric('float32', ['number'], 'number', Math.fround),
  numeric('float64', ['number'], 'number', (x) => x),
];

export const MATH_FUNCTIONS: readonly ExpressionFunction[] = [
  ...OF_ONE_NUMBER.map((name) =>
    numeric(name, ['number'], 'number', (Math as Record<typeof name, (x: number) => number>)[name]),
  ),
  numeric('log', ['number', 'number'], 'number', (x, base) => Math.log2(x) / Math.log2(base)),
  numeric('pow', ['number', 'number'], 'number', Math.pow),
  numeric('atan2', ['number', 'number'], 'number', Math.atan2),
  numeric('hypot', ['number', 'number'], 'number', (x, y) => Math.hypot(x, y)),
  numeric('round', ['number'], 'number', round),
  numeric('round', ['number', 'number'], 'number', roundTo),
  numeric('radians', ['number'], 'number', (x) => x * (Math.PI / 180)),
  numeric('degrees', ['number'], 'number', (x) => x * (180 / Math.PI)),
  numeric('clamp', ['number', 'number', 'number'], 'number', (x, low, high) =>
    Math.min(Math.max(x, low), high),
  ),
  numeric('isFinite', ['number'], 'boolean', (x) => +Number.isFinite(x)),
  ...CASTS,
  ...extremes('min'),
  ...extremes('max'),
];
