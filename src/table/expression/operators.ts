// Each common operator has a loop of its own: one shared loop that calls a function for each row is
// several times slower. NaN is missing, so `x === x` asks whether x is present.
import {
  byRow,
  numeric,
  valuesOf,
  type Call,
  type ExpressionFunction,
  type Parameter,
} from './function.js';

type Loop = (out: Float64Array, a: Float64Array, m: number, b: Float64Array, n: number) => void;

const add: Loop = (out, a, m, b, n) => {
  for (let i = 0; i < out.length; i++) out[i] = a[i & m] + b[i & n];
};
const subtract: Loop = (out, a, m, b, n) => {
  for (let i = 0; i < out.length; i++) out[i] = a[i & m] - b[i & n];
};
const multiply: Loop = (out, a, m, b, n) => {
  for (let i = 0; i < out.length; i++) out[i] = a[i & m] * b[i & n];
};
const divide: Loop = (out, a, m, b, n) => {
  for (let i = 0; i < out.length; i++) out[i] = a[i & m] / b[i & n];
};
const normalizedDifference: Loop = (out, a, m, b, n) => {
  for (let i = 0; i < out.length; i++) out[i] = (a[i & m] - b[i & n]) / (a[i & m] + b[i & n]);
};
const and: Loop = (out, a, m, b, n) => {
  for (let i = 0; i < out.length; i++) {
    const x = a[i & m];
    const y = b[i & n];
    out[i] = x === 0 || y === 0 ? 0 : x === x && y === y ? 1 : NaN;
  }
};
const or: Loop = (out, a, m, b, n) => {
  for (let i = 0; i < out.length; i++) {
    const x = Math.abs(a[i & m]);
    const y = Math.abs(b[i & n]);
    out[i] = x > 0 || y > 0 ? 1 : x + y;
  }
};

/** A comparison is what it answers when the left side is the smaller, the same and the larger. */
type Answers = readonly [below: number, equal: number, above: number];

function compare([below, equal, above]: Answers): Loop {
  return (out, a, m, b, n) => {
    for (let i = 0; i < out.length; i++) {
      const x = a[i & m];
      const y = b[i & n];
      out[i] = x === x && y === y ? +(x < y) * below + +(x === y) * equal + +(x > y) * above : NaN;
    }
  };
}

function binary(
  name: string,
  type: Parameter,
  gives: 'number' | 'boolean',
  loop: Loop,
): ExpressionFunction {
  const apply = (call: Call): Float64Array => {
    const [left, right] = call.args;
    const out = call.output();
    loop(out, valuesOf(left), left.mask, valuesOf(right), right.mask);
    return out;
  };
  return { name, takes: [type, type], gives, apply };
}

function comparisons(name: string, answers: Answers): ExpressionFunction[] {
  const apply = byRow(
    (x: string | bigint, y: string | bigint) => answers[x < y ? 0 : x > y ? 2 : 1],
  );
  return [
    binary(name, 'number', 'boolean', compare(answers)),
    { name, takes: ['string', 'string'], gives: 'boolean', apply },
    binary(name, 'date', 'boolean', compare(answers)),
    { name, takes: ['bigint', 'bigint'], gives: 'boolean', apply },
  ];
}

const WORD = 2 ** 32;

/** JavaScript's bit operators stop at 32 signed bits, which would spoil a uint32 band. */
function bitwise(name: string, combine: (x: number, y: number) => number): ExpressionFunction {
  return numeric(name, ['number', 'number'], 'number', (x, y) => {
    if ((x | 0) === x && (y | 0) === y) return combine(x, y);
    if (!Number.isSafeInteger(x) || !Number.isSafeInteger(y)) return NaN;
    return combine(Math.floor(x / WORD), Math.floor(y / WORD)) * WORD + (combine(x, y) >>> 0);
  });
}

const POWERS_OF_TWO = Float64Array.from({ length: 64 }, (_, n) => 2 ** n);

function shiftLeft(x: number, bits: number): number {
  return Number.isInteger(x) ? x * (POWERS_OF_TWO[bits] ?? NaN) : NaN;
}

function shiftRight(x: number, bits: number): number {
  return Number.isInteger(x) ? Math.floor(x / (POWERS_OF_TWO[bits] ?? NaN)) : NaN;
}

/** The remainder with the sign of the divisor, as in mathjs and NumPy. */
function modulo(x: number, y: number): number {
  const rest = x % y;
  return rest === 0 ? 0 : rest < 0 !== y < 0 ? rest + y : rest;
}

function bit(x: number, n: number): number {
  const shifted = shiftRight(x, n);
  return shifted === shifted ? shifted & 1 : NaN;
}

/** The number that the bits from `first` to `last` spell. */
function bits(x: number, first: number, last: number): number {
  return modulo(shiftRight(x, first), POWERS_OF_TWO[last - first + 1] ?? NaN);
}

const ONE: readonly Parameter[] = ['number'];
const TWO: readonly Parameter[] = ['number', 'number'];

export const OPERATORS: readonly ExpressionFunction[] = [
  binary('+', 'number', 'number', add),
  binary('-', 'number', 'number', subtract),
  binary('*', 'number', 'number', multiply),
  binary('/', 'number', 'number', divide),
  binary('normalizedDifference', 'number', 'number', normalizedDifference),
  numeric('+', ONE, 'number', (x) => x),
  numeric('-', ONE, 'number', (x) => -x),
  numeric('^', TWO, 'number', Math.pow),
  numeric('mod', TWO, 'number', modulo),
  ...comparisons('==', [0, 1, 0]),
  ...comparisons('!=', [1, 0, 1]),
  ...comparisons('<', [1, 0, 0]),
  ...comparisons('<=', [1, 1, 0]),
  ...comparisons('>', [0, 0, 1]),
  ...comparisons('>=', [0, 1, 1]),
  binary('and', 'number', 'boolean', and),
  binary('or', 'number', 'boolean', or),
  numeric('xor', TWO, 'boolean', (x, y) => +((x === 0) !== (y === 0))),
  numeric('not', ONE, 'boolean', (x) => +(x === 0)),
  // On conditions these are the logical operators, as in pandas.
  binary('&', 'boolean', 'boolean', and),
  binary('|', 'boolean', 'boolean', or),
  numeric('~', ['boolean'], 'boolean', (x) => 1 - x),
  bitwise('&', (x, y) => x & y),
  bitwise('|', (x, y) => x | y),
  bitwise('^|', (x, y) => x ^ y),
  numeric('~', ONE, 'number', (x) => (Number.isSafeInteger(x) ? -x - 1 : NaN)),
  numeric('<<', TWO, 'number', shiftLeft),
  numeric('>>', TWO, 'number', shiftRight),
  numeric('bit', TWO, 'boolean', bit),
  numeric('bits', [...TWO, 'number'], 'number', bits),
];
