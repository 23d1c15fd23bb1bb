import type { Window } from '../grid.js';
import type { Pixels } from '../pixels.js';
import type { CellType } from './cell-types.js';
import type { ReusedArray, Values } from './plane-reader.js';

/** For each integer type, a wider one and a value in it that no pixel can have. */
const WIDER: Partial<Record<CellType, readonly [CellType, number]>> = {
  uint8: ['int16', -1],
  int8: ['int16', -(2 ** 15)],
  uint16: ['int32', -1],
  int16: ['int32', -(2 ** 31)],
  uint32: ['float64', NaN],
  int32: ['float64', NaN],
};

function hasZero({ values, stride }: Values, { width, height }: Window): boolean {
  for (let row = 0; row < height; row++) {
    if (values.subarray(row * stride, row * stride + width).includes(0)) return true;
  }
  return false;
}

/** The pixels, missing too where `mask` is zero. They are copied to `output` if that changes any. */
export function applyMask(
  pixels: Pixels,
  cellType: CellType,
  mask: Values,
  window: Window,
  output: ReusedArray,
): Pixels {
  if (!hasZero(mask, window)) return pixels;
  const { width, height } = window;
  const wider = Number.isNaN(pixels.nodata) ? WIDER[cellType] : undefined;
  const [type, nodata] = wider ?? [cellType, pixels.nodata];
  const values = output.take(type, width * height);
  for (let row = 0; row < height; row++) {
    values.set(
      pixels.values.subarray(row * pixels.stride, row * pixels.stride + width),
      row * width,
    );
    const flags = mask.values.subarray(row * mask.stride, row * mask.stride + width);
    for (let column = flags.indexOf(0); column >= 0 && column < width; column++) {
      if (flags[column] === 0) values[row * width + column] = nodata;
    }
  }
  return { values, stride: width, nodata };
}

/** Sets `mask` to 1 wherever a band differs from its part of the colour that means missing. */
export function markOtherColours(
  { values, stride }: Values,
  part: number,
  { width, height }: Window,
  mask: Values,
): void {
  for (let row = 0; row < height; row++) {
    for (let column = 0; column < width; column++) {
      if (values[row * stride + column] !== part) mask.values[row * mask.stride + column] = 1;
    }
  }
}
