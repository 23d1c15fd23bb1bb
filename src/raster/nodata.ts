import { arrayLike, type NumericArray } from '../engine/arrays.js';
import type { Window } from './grid.js';
import type { Pixels } from './pixels.js';

const FLOAT32_MAX = 3.4028234663852886e38;

/** The value as the array's type would store it, or NaN if no pixel of that type can equal it. */
export function asStored(nodata: number, values: NumericArray): number {
  if (values instanceof Float32Array) {
    // People write the largest float32 with as few as six digits.
    const isLimit = Math.abs(Math.abs(nodata) / FLOAT32_MAX - 1) < 2e-6;
    return isLimit ? Math.sign(nodata) * FLOAT32_MAX : Math.fround(nodata);
  }
  const probe = arrayLike(values, 1).fill(nodata);
  return probe[0] === nodata ? nodata : NaN;
}

/** Makes one more value missing. The pixels are copied only if they have a nodata value already. */
export function addNodata(pixels: Pixels, { width, height }: Window, nodata: number): Pixels {
  const added = asStored(nodata, pixels.values);
  if (Number.isNaN(added) || added === pixels.nodata) return pixels;
  if (Number.isNaN(pixels.nodata)) return { ...pixels, nodata: added };
  const values = pixels.values.slice(0, (height - 1) * pixels.stride + width);
  for (let at = values.indexOf(added); at >= 0; at = values.indexOf(added, at + 1)) {
    values[at] = pixels.nodata;
  }
  return { ...pixels, values };
}
