import type { Warn } from '../../engine/errors.js';
import type { Crs } from '../crs/crs.js';
import { createScaleCheck } from './distortion.js';
import { curvedSurfaceOf, meanAreaBelow, type CurvedSurface } from './surface.js';

export interface CellAreas {
  /** Whether all the pixels of a row have one area. */
  readonly byRowOnly: boolean;
  /** Square metres, or square units with no CRS. */
  at(column: number, row: number): number;
}

/** The plane's scale is checked on entering each block of 2^8 by 2^8 pixels. */
const CHECK_BITS = 8;

/** The areas of the pixels of a grid, given by GDAL's six numbers. */
// eslint-disable-next-line @typescript-eslint/require-await -- failures are rejections, as for lengths
export async function createCellAreas(
  transform: readonly number[],
  crs: Crs | null,
  warn: Warn,
): Promise<CellAreas> {
  const surface = curvedSurfaceOf(crs);
  return surface ? curvedCells(transform, surface) : planeCells(transform, crs, warn);
}

function planeCells(transform: readonly number[], crs: Crs | null, warn: Warn): CellAreas {
  const [x0, xPerColumn, xPerRow, y0, yPerColumn, yPerRow] = transform;
  const area = Math.abs(xPerColumn * yPerRow - xPerRow * yPerColumn) * (crs?.unitMetres ?? 1) ** 2;
  const checkScale = createScaleCheck(crs, 'Areas', warn);
  let lastBlock = NaN;
  return {
    byRowOnly: true,
    at(column, row) {
      const block = (row >> CHECK_BITS) * 2 ** 24 + (column >> CHECK_BITS);
      if (block !== lastBlock) {
        lastBlock = block;
        checkScale(
          x0 + column * xPerColumn + row * xPerRow,
          y0 + column * yPerColumn + row * yPerRow,
        );
      }
      return area;
    },
  };
}

function curvedCells(transform: readonly number[], surface: CurvedSurface): CellAreas {
  const [, xPerColumn, xPerRow, y0, yPerColumn, yPerRow] = transform;
  /** What a pair of opposite sides adds: they rise by `rise`, and are `apart` in y. */
  const between = (y: number, rise: number, apart: number): number =>
    meanAreaBelow(surface, y + apart, y + apart + rise) - meanAreaBelow(surface, y, y + rise);
  return {
    byRowOnly: yPerColumn === 0,
    at(column, row) {
      const y = y0 + column * yPerColumn + row * yPerRow;
      const sheared = xPerRow === 0 ? 0 : xPerRow * between(y, yPerRow, yPerColumn);
      return Math.abs(xPerColumn * between(y, yPerColumn, yPerRow) - sheared);
    },
  };
}
