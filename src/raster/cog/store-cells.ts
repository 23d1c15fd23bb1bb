// From the pixels of a band to the cells of a file.
import type { NumericArray } from '../../engine/arrays.js';
import type { Window } from '../grid.js';
import type { Pixels } from '../pixels.js';
import { integerRange, isFloat } from '../tiff/cell-types.js';
import type { Packing, Storage } from './format.js';

/** What a storage could not keep. */
export interface Losses {
  /** Missing pixels, where there is no nodata value. */
  missing: number;
  /** Valid pixels that became the nodata value. */
  clashes: number;
  /** The first value that the type cannot hold. */
  outside?: { readonly value: number; readonly column: number; readonly row: number };
}

/** Where the first pixel goes. */
export interface Destination {
  readonly cells: NumericArray;
  readonly start: number;
  readonly stride: number;
}

const FLOAT32_MAX = 3.4028234663852886e38;

/** Whether copying the array's values gives the right cells, with nothing to check. */
function isCopy({ values, nodata }: Pixels, cells: NumericArray, storage: Storage): boolean {
  if (!Object.is(nodata, storage.nodata ?? NaN)) return false;
  if (!isFloat(storage.type)) return values.constructor === cells.constructor;
  // NaN is missing too, and has to become the nodata value if there is another.
  return Number.isNaN(nodata);
}

/** The usual row of an integer file. False if it has a value that needs a closer look. */
function roundRow(
  line: NumericArray,
  nodata: number,
  cells: NumericArray,
  start: number,
  fill: number,
  greatest: number,
): boolean {
  const limit = Math.min(greatest, 2 ** 30);
  const missing = fill | 0;
  for (let i = 0; i < line.length; i++) {
    const value = line[i];
    let cell = missing;
    if (value >= 0 && value <= limit && value !== nodata) {
      cell = (value + 0.5) | 0;
      if (cell === missing) return false;
    } else if (value === value && value !== nodata) return false;
    cells[start + i] = cell;
  }
  return true;
}

/** Stores the pixels of `window`, whose values are packed by `from`, as values packed by `to`. */
export function storeCells(
  pixels: Pixels,
  window: Window,
  [from, to]: readonly [Packing, Packing],
  storage: Storage,
  { cells, start, stride }: Destination,
  losses: Losses,
): void {
  const { values, nodata } = pixels;
  const { width, height } = window;
  const isRepacked = from.scale !== to.scale || from.offset !== to.offset;
  if (!isRepacked && isCopy(pixels, cells, storage)) {
    for (let row = 0; row < height; row++) {
      const first = row * pixels.stride;
      cells.set(values.subarray(first, first + width), start + row * stride);
    }
    return;
  }
  const isInteger = !isFloat(storage.type);
  const largest = storage.type === 'float32' ? FLOAT32_MAX : Infinity;
  const [least, greatest] = isInteger ? integerRange(storage.type) : [-largest, largest];
  const fill = storage.nodata ?? NaN;
  let missing = 0;
  const roundsPlainly = isInteger && !isRepacked && storage.nodata !== null;
  for (let row = 0; row < height; row++) {
    if (roundsPlainly) {
      const line = values.subarray(row * pixels.stride, row * pixels.stride + width);
      if (roundRow(line, nodata, cells, start + row * stride, fill, greatest)) continue;
    }
    for (let column = 0, at = start + row * stride; column < width; column++, at++) {
      const given = values[row * pixels.stride + column];
      if (given !== given || given === nodata) {
        cells[at] = fill;
        missing++;
        continue;
      }
      let value = isRepacked ? (given * from.scale + from.offset - to.offset) / to.scale : given;
      if (isInteger) value = value < 0 ? -Math.floor(0.5 - value) : Math.floor(value + 0.5);
      cells[at] = value;
      if (value < least || value > greatest) {
        if (!isInteger && !Number.isFinite(value)) continue;
        const place = { column: window.column + column, row: window.row + row };
        losses.outside ??= { value: given * from.scale + from.offset, ...place };
      } else if (cells[at] === fill) losses.clashes++;
    }
  }
  if (storage.nodata === null) losses.missing += missing;
}
