import { invalidArgument } from '../../engine/arguments.js';
import { GeoframesError } from '../../engine/errors.js';

/** The weights of a neighbourhood, row by row. Both sides are odd; a weight of 0 leaves a pixel out. */
export interface Kernel {
  readonly width: number;
  readonly height: number;
  readonly weights: Float64Array;
}

const LONGEST_SIDE = 1001;

function checkSide(what: string, side: unknown): number {
  if (typeof side === 'number' && side > 0 && side <= LONGEST_SIDE && side % 2 === 1) return side;
  throw invalidArgument(what, `an odd number from 1 to ${LONGEST_SIDE}`, side);
}

/** A circle holds the pixels whose centres are no farther than those at the ends of its axes. */
export function shapedKernel(size: unknown, shape: 'square' | 'circle'): Kernel {
  const sides: unknown[] = Array.isArray(size) && size.length === 2 ? size : [size, size];
  const [width, height] = sides.map((side) => checkSide('focal: size', side));
  const [a, b] = [width >> 1, height >> 1];
  const weights = Float64Array.from({ length: width * height }, (_, at) => {
    const [x, y] = [(at % width) - a, Math.floor(at / width) - b];
    return shape === 'square' || (x * b) ** 2 + (y * a) ** 2 <= (a * b) ** 2 ? 1 : 0;
  });
  return { width, height, weights };
}

export function kernelOfRows(rows: unknown): Kernel {
  if (!Array.isArray(rows) || !rows.every((row) => Array.isArray(row))) {
    throw invalidArgument('focal: kernel', 'an array of rows of numbers', rows);
  }
  const height = checkSide('focal: the number of rows of the kernel', rows.length);
  const width = checkSide('focal: the length of the rows of the kernel', rows[0].length);
  const weights = new Float64Array(width * height);
  for (const [y, row] of (rows as unknown[][]).entries()) {
    if (row.length !== width)
      throw invalidArgument(
        `focal: the length of row ${y} of the kernel`,
        String(width),
        row.length,
      );
    for (const [x, weight] of row.entries()) {
      if (!Number.isFinite(weight))
        throw invalidArgument(`focal: kernel[${y}][${x}]`, 'a finite number', weight);
      weights[y * width + x] = weight as number;
    }
  }
  if (weights.some((weight) => weight !== 0)) return { width, height, weights };
  throw new GeoframesError('INVALID_ARGUMENT', 'focal: every weight of the kernel is 0.');
}
