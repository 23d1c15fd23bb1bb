import type { NumericArray } from '../engine/arrays.js';

/**
 * The stored values of one band in a window: pixel (column, row) of the window is
 * `values[row * stride + column]`. It is missing if it is NaN or equals `nodata`.
 */
export interface Pixels {
  readonly values: NumericArray;
  readonly stride: number;
  /** A value that the array's type can hold exactly, or NaN if there is none. */
  readonly nodata: number;
}
