import { registerColumnKind } from '../table/column.js';
import { extentOf, type Window } from './grid.js';
import type { Pixels } from './pixels.js';
import { tilesOf, type Scene } from './scene.js';
import { cellWindow } from './tiling.js';

/** One band of one tile, as a row holds it. */
export interface Tile {
  readonly width: number;
  readonly height: number;
  /** The position of its first pixel in its file or array. */
  readonly pixelCol: number;
  readonly pixelRow: number;
  /** West, south, east, north, in the raster's CRS. */
  readonly extent: [number, number, number, number];
}

/** A reference to pixels. Rows of one scene share its object, in every encoding. */
export interface TileRef {
  readonly scene: Scene;
  /** Tells scenes apart where their objects have been copied. */
  readonly sceneId: number;
  readonly band: string;
  readonly tile: number;
  /** The stored values, with no gap between rows, if the tile is in memory. */
  readonly pixels?: Pixels;
}

export interface TileColumn {
  readonly type: 'tile';
  readonly refs: readonly (TileRef | null)[];
}

class TileView implements Tile {
  readonly width: number;
  readonly height: number;
  readonly pixelCol: number;
  readonly pixelRow: number;
  readonly extent: [number, number, number, number];

  constructor({ grid }: Scene, window: Window) {
    this.width = window.width;
    this.height = window.height;
    this.pixelCol = window.column;
    this.pixelRow = window.row;
    this.extent = [...extentOf(grid, window)];
  }

  toString(): string {
    return `Tile ${this.width} × ${this.height}`;
  }
}

registerColumnKind<TileColumn>('tile', {
  take: ({ type, refs }, rows) => ({ type, refs: Array.from(rows, (row) => refs[row] ?? null) }),
  concat: (columns) => ({ type: 'tile', refs: columns.flatMap(({ refs }) => refs) }),
  missing: (type, rowCount) => ({ type, refs: new Array<null>(rowCount).fill(null) }),
  get({ refs }, row) {
    const ref = refs[row];
    return ref && new TileView(ref.scene, cellWindow(tilesOf(ref.scene), ref.tile));
  },
  isMissing: ({ refs }, row) => refs[row] === null,
});
