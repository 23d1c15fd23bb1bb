// Samples that no typed array holds as they are stored.
import type { NumericArray } from '../../engine/arrays.js';
import { rowBytes, type Image } from './image.js';

/** Integers of an odd depth: the high bit first, with each row starting on a whole byte. */
export function unpackBits(bytes: Uint8Array, values: NumericArray, image: Image): void {
  const { bits } = image;
  const perRow = image.blockWidth * image.samples;
  const stride = rowBytes(image);
  const signed = image.cellType.startsWith('int');
  for (let start = 0, at = 0; at < values.length; start += stride) {
    if (bits === 1) {
      for (let i = 0; i < perRow; i++)
        values[at++] = (bytes[start + (i >> 3)] >> (7 - (i & 7))) & 1;
      continue;
    }
    for (let i = 0, byte = start, bit = 0; i < perRow; i++) {
      const word =
        (bytes[byte] << 24) | (bytes[byte + 1] << 16) | (bytes[byte + 2] << 8) | bytes[byte + 3];
      const leading = (word << bit) | (bytes[byte + 4] >> (8 - bit));
      values[at++] = signed ? leading >> (32 - bits) : leading >>> (32 - bits);
      byte += (bit + bits) >> 3;
      bit = (bit + bits) & 7;
    }
  }
}

/** Reverses each group of three bytes. */
export function swapTriples(bytes: Uint8Array): void {
  for (let at = 0; at < bytes.length; at += 3) {
    const first = bytes[at];
    bytes[at] = bytes[at + 2];
    bytes[at + 2] = first;
  }
}

/** Little-endian floats of 16 bits (5 of exponent) or 24 bits (7 of exponent). */
export function widenFloats(bytes: Uint8Array, values: NumericArray, bits: number): void {
  const size = bits / 8;
  const fractionBits = bits === 16 ? 10 : 16;
  const one = 1 << fractionBits;
  const special = (1 << (bits - 1 - fractionBits)) - 1;
  const steps = Float64Array.from(
    { length: special },
    (_, exponent) => 2 ** (Math.max(exponent, 1) - (special >> 1) - fractionBits),
  );
  for (let i = 0, at = 0; i < values.length; i++, at += size) {
    const word = bytes[at] | (bytes[at + 1] << 8) | (size === 3 ? bytes[at + 2] << 16 : 0);
    const exponent = (word >> fractionBits) & special;
    const fraction = word & (one - 1);
    let magnitude = fraction === 0 ? Infinity : NaN;
    if (exponent < special)
      magnitude = (exponent === 0 ? fraction : one + fraction) * steps[exponent];
    values[i] = word >> (bits - 1) ? -magnitude : magnitude;
  }
}

/**
 * Turns 64-bit integers into doubles where they lie: NaN for `nodata`, and Infinity for one that a
 * double cannot hold exactly.
 */
export function narrowIntegers(values: NumericArray, signed: boolean, nodata?: bigint): void {
  const words = new Int32Array(values.buffer, values.byteOffset, 2 * values.length);
  const nodataLow = nodata === undefined ? NaN : Number(BigInt.asIntN(32, nodata));
  const nodataHigh = nodata === undefined ? NaN : Number(BigInt.asIntN(32, nodata >> 32n));
  for (let i = 0; i < values.length; i++) {
    const low = words[2 * i];
    const high = words[2 * i + 1];
    const value = (signed ? high : high >>> 0) * 2 ** 32 + (low >>> 0);
    const size = Math.abs(value);
    const exact = size < 2 ** 53 || (size === 2 ** 53 && low === 0);
    if (low === nodataLow && high === nodataHigh) values[i] = NaN;
    else values[i] = exact ? value : Infinity;
  }
}
