import { range } from '../../engine/arrays.js';

const DIGIT_BITS = 11;
const DIGIT_MASK = 2 ** DIGIT_BITS - 1;

/** Each value as two unsigned words, low then high, that order as it should. NaN comes last. */
function sortableWords(values: Float64Array, descending: boolean): [Uint32Array, Uint32Array] {
  const low = new Uint32Array(values.length);
  const high = new Uint32Array(values.length);
  const double = new Float64Array(1);
  const words = new Int32Array(double.buffer);
  for (let row = 0; row < values.length; row++) {
    if (Number.isNaN(values[row])) {
      high[row] = 0xffffffff;
      continue;
    }
    // Adding 0 turns -0 into 0.
    double[0] = (descending ? -values[row] : values[row]) + 0;
    const sign = words[1] >> 31;
    low[row] = words[0] ^ sign;
    high[row] = words[1] ^ (sign | 0x80000000);
  }
  return [low, high];
}

/** One stable pass of a radix sort. False, with nothing done, if all rows share the digit. */
function sortByDigit(words: Uint32Array, shift: number, from: Int32Array, to: Int32Array): boolean {
  const next = new Int32Array(DIGIT_MASK + 2);
  for (let row = 0; row < words.length; row++) next[((words[row] >>> shift) & DIGIT_MASK) + 1]++;
  if (next.includes(words.length)) return false;
  for (let digit = 0; digit <= DIGIT_MASK; digit++) next[digit + 1] += next[digit];
  for (let i = 0; i < from.length; i++)
    to[next[(words[from[i]] >>> shift) & DIGIT_MASK]++] = from[i];
  return true;
}

/** The rows in order of their keys. Ties keep their order, and missing values come last. */
export function sortedOrder(
  keys: readonly Float64Array[],
  rowCount: number,
  descending: readonly boolean[] = [],
): Int32Array {
  let order = range(0, rowCount);
  let spare: Int32Array = new Int32Array(rowCount);
  for (let key = keys.length - 1; key >= 0; key--) {
    for (const words of sortableWords(keys[key], descending[key] ?? false)) {
      for (let shift = 0; shift < 32; shift += DIGIT_BITS) {
        if (sortByDigit(words, shift, order, spare)) [order, spare] = [spare, order];
      }
    }
  }
  return order;
}
