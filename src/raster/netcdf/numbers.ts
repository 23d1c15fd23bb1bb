import type { NumericArray } from '../../engine/arrays.js';
import { ARRAY_TYPES } from '../tiff/cell-types.js';
import { widenFloats } from '../tiff/unpack.js';
import type { NumberType } from './variable.js';

/** Half floats become float32, and 64-bit integers doubles. */
export function decodeNumbers(
  stored: Uint8Array,
  { kind, bytes, bigEndian }: NumberType,
): NumericArray {
  const length = Math.floor(stored.length / bytes);
  // The copy is aligned, and ours to swap.
  const copy = new Uint8Array(stored.subarray(0, length * bytes));
  if (bigEndian && bytes > 1) {
    Buffer.from(copy.buffer)[`swap${8 * bytes}` as 'swap16' | 'swap32' | 'swap64']();
  }
  if (kind === 'int64') return Float64Array.from(new BigInt64Array(copy.buffer), Number);
  if (kind === 'uint64') return Float64Array.from(new BigUint64Array(copy.buffer), Number);
  if (kind !== 'float16') return new ARRAY_TYPES[kind](copy.buffer, 0, length);
  const values = new Float32Array(length);
  widenFloats(copy, values, 16);
  return values;
}
