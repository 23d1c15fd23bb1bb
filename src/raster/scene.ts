import type { NumericArray } from '../engine/arrays.js';
import { wholeWindow, type Grid, type Window } from './grid.js';
import type { TiffFile } from './tiff/open.js';
import { tilingOf, type Tiling } from './tiling.js';

/** A raster as a function from windows to pixels: a tree of plain data, evaluated inside tasks. */
export type RasterNode =
  | { readonly kind: 'tiff'; readonly tiff: TiffFile; readonly band: number }
  /** Whole rows of a grid `width` wide, from `firstRow` on. */
  | {
      readonly kind: 'array';
      readonly values: NumericArray;
      readonly width: number;
      readonly firstRow: number;
    }
  /** Makes one more stored value missing. */
  | { readonly kind: 'nodata'; readonly input: RasterNode; readonly nodata: number };

/** Users see `stored * scale + offset`. It is kept apart so that scans run on the stored type. */
export interface Band {
  readonly node: RasterNode;
  readonly scale: number;
  readonly offset: number;
}

/** Bands on one grid: a file, or an array. */
export interface Scene {
  /** For messages. */
  readonly label: string;
  readonly grid: Grid;
  readonly tileWidth: number;
  readonly tileHeight: number;
  readonly bands: ReadonlyMap<string, Band>;
  /** The tiles that a filter has left, by their number in `tilesOf`. Absent if all are. */
  readonly keptTiles?: Int32Array;
}

export function tilesOf(scene: Scene): Tiling {
  return tilingOf(wholeWindow(scene.grid), scene.tileWidth, scene.tileHeight);
}

export function withNodata(input: RasterNode, nodata: number | undefined): RasterNode {
  return nodata === undefined ? input : { kind: 'nodata', input, nodata };
}

export function isScaled({ scale, offset }: Band): boolean {
  return scale !== 1 || offset !== 0;
}

/** A node that gives the same pixels inside `window`, and holds no more data than that needs. */
export function narrowNode(node: RasterNode, window: Window): RasterNode {
  switch (node.kind) {
    case 'tiff':
      return node;
    case 'nodata':
      return { ...node, input: narrowNode(node.input, window) };
    case 'array': {
      const start = (window.row - node.firstRow) * node.width;
      const values = node.values.subarray(start, start + window.height * node.width);
      return { ...node, values, firstRow: window.row };
    }
  }
}

export function narrowBand(band: Band, window: Window): Band {
  return { ...band, node: narrowNode(band.node, window) };
}
