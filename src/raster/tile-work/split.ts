// Cuts the tiles of scenes into tasks.
import { range } from '../../engine/arrays.js';
import { estimateBytes } from '../../engine/encoding.js';
import { CHUNK_ROWS, takeRows, type Table } from '../../table/table.js';
import type { Window } from '../grid.js';
import type { SceneSet } from '../scene-set.js';
import { narrowBands, tilesOf, type Scene } from '../scene.js';
import { cellCount, cellWindow } from '../tiling.js';
import { intersect, withMargin } from '../windows.js';

/** Some tiles of one scene. */
export interface Piece {
  readonly scene: Scene;
  /** The scene's place in its set. */
  readonly index: number;
  readonly tiles: Int32Array;
}

export interface TileWork {
  readonly pieces: readonly Piece[];
  /** A row for each piece. */
  readonly catalog: Table;
}

export interface Splitting {
  /** The pixels of a task, counted over all bands, unless one tile has more. */
  readonly pixels: number;
  /** Whether a piece's scene need only be right inside its own tiles. */
  readonly narrow: boolean;
  /** Pixels round the tiles that must be right too. */
  readonly margin?: number;
}

/** A set of scenes is cut into at least this many tasks, where it has the pixels for it. */
const FEWEST_TASKS = 16;
const FEWEST_PIXELS = 2 ** 18;
/** Opening a file costs about as much as scanning this many pixels. */
const PIXELS_PER_OPEN = 2 ** 14;
/** A scene that holds more data than this is not sent whole with every task. */
const HEAVY_BYTES = 2 ** 20;

export function boxOfTiles(scene: Scene, tiles: Int32Array, margin: number): Window {
  const tiling = tilesOf(scene);
  let [column, row, right, bottom] = [Infinity, Infinity, 0, 0];
  for (const tile of tiles) {
    const window = cellWindow(tiling, tile);
    column = Math.min(column, window.column);
    row = Math.min(row, window.row);
    right = Math.max(right, window.column + window.width);
    bottom = Math.max(bottom, window.row + window.height);
  }
  const box = withMargin({ column, row, width: right - column, height: bottom - row }, margin);
  return intersect(box, tiling.area)!;
}

function narrowed(scene: Scene, tiles: Int32Array, margin: number): Scene {
  const bands = narrowBands(scene.bands, boxOfTiles(scene, tiles, margin));
  return { ...scene, bands, keptTiles: undefined, tilesOfAllParts: undefined };
}

/** The tiles in order. The cut depends on the scenes alone, so sums come out the same anywhere. */
export function* splitTiles(
  set: SceneSet,
  { pixels, narrow, margin = 0 }: Splitting,
): Generator<TileWork, void> {
  const total = set.scenes.reduce((sum, { grid }) => sum + grid.width * grid.height, 0);
  const bandCount = Math.max(1, set.scenes.at(0)?.bands.size ?? 1);
  const share = Math.max(total / FEWEST_TASKS, FEWEST_PIXELS);
  const budget = pixels === Infinity ? pixels : Math.min(pixels / bandCount, share);
  let pieces: Piece[] = [];
  let [held, rowCount] = [0, 0];
  function flush(): TileWork {
    const rows = Int32Array.from(pieces, ({ index }) => index);
    const work = { pieces, catalog: takeRows(set.catalog, rows) };
    [pieces, held, rowCount] = [[], 0, 0];
    return work;
  }
  for (const [index, scene] of set.scenes.entries()) {
    const all = scene.keptTiles ?? range(0, cellCount(tilesOf(scene)));
    const { width, height } = scene.grid;
    const tilePixels = Math.min(scene.tileWidth, width) * Math.min(scene.tileHeight, height);
    const isWhole = !narrow && all.length > 1 && estimateBytes(scene.bands) > HEAVY_BYTES;
    for (let start = 0; start < all.length;) {
      const room = isWhole ? Infinity : Math.max(1, Math.floor((budget - held) / tilePixels));
      const tiles = all.subarray(start, (start += Math.min(room, CHUNK_ROWS - rowCount)));
      pieces.push({ scene: narrow ? narrowed(scene, tiles, margin) : scene, index, tiles });
      held += Math.max(tiles.length * tilePixels, PIXELS_PER_OPEN);
      rowCount += tiles.length;
      if (held + tilePixels > budget || rowCount === CHUNK_ROWS) yield flush();
    }
  }
  if (pieces.length > 0) yield flush();
}

/** The catalog with a row for each tile. */
export function rowOfEachTile({ pieces, catalog }: TileWork): Table {
  const rows = pieces.flatMap(({ tiles }, piece) => Array.from(tiles, () => piece));
  return takeRows(catalog, Int32Array.from(rows));
}

export function windowsOf({ scene, tiles }: Piece): Window[] {
  const tiling = tilesOf(scene);
  return Array.from(tiles, (tile) => cellWindow(tiling, tile));
}
