import type { Window } from './grid.js';

/** A rectangle cut into equal cells, numbered row by row. Those on two edges may be smaller. */
export interface Tiling {
  readonly area: Window;
  readonly cellWidth: number;
  readonly cellHeight: number;
  readonly columns: number;
  readonly rows: number;
}

export function tilingOf(area: Window, cellWidth: number, cellHeight: number): Tiling {
  const columns = Math.ceil(area.width / cellWidth);
  return { area, cellWidth, cellHeight, columns, rows: Math.ceil(area.height / cellHeight) };
}

export function cellCount({ columns, rows }: Tiling): number {
  return columns * rows;
}

export function cellWindow({ area, cellWidth, cellHeight, columns }: Tiling, cell: number): Window {
  const left = (cell % columns) * cellWidth;
  const top = Math.floor(cell / columns) * cellHeight;
  return {
    column: area.column + left,
    row: area.row + top,
    width: Math.min(cellWidth, area.width - left),
    height: Math.min(cellHeight, area.height - top),
  };
}

/** The cell that holds a pixel. */
export function cellAt(tiling: Tiling, column: number, row: number): number {
  const { area, cellWidth, cellHeight, columns } = tiling;
  const cellRow = Math.floor((row - area.row) / cellHeight);
  return cellRow * columns + Math.floor((column - area.column) / cellWidth);
}

/** Pixels in a tile where the source has no tiles of its own. */
const STRIP_TILE_PIXELS = 512 * 512;

/** The height of a tile made of whole strips, each `stripHeight` rows tall. */
export function stripTileHeight(width: number, stripHeight: number): number {
  return stripHeight * Math.max(1, Math.floor(STRIP_TILE_PIXELS / (width * stripHeight)));
}
