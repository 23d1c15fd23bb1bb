// What every task of the join starts with: the runs of its block, and its tiles scene by scene.
import type { Table } from '../../../table/table.js';
import type { GeometryColumn } from '../../../vector/geometry/layout.js';
import { wholeWindow, type Grid } from '../../grid.js';
import type { Band } from '../../scene.js';
import { cellAt, tilingOf, type Tiling } from '../../tiling.js';
import { WindowReader } from '../../window-reader.js';
import { buildRuns } from '../runs/build-runs.js';
import type { ScanRule } from '../runs/rule.js';
import type { NeededTile } from '../runs/tiled-runs.js';
import type { BandTile } from './run-values.js';

/** The features of one chunk of zones that reach one block. */
export interface RoutedZones {
  /** In pixel space, without the detail that cannot matter to the block. */
  readonly shapes: GeometryColumn;
  /** Each feature's row in the frame of zones. */
  readonly zones: Int32Array;
  /** The first and last block, over all grids, that each feature goes to. */
  readonly firstBlocks: Int32Array;
  readonly lastBlocks: Int32Array;
  /** The zone columns that the task asked for. */
  readonly attributes: Table;
}

export interface BlockScene {
  /** Its row in the catalog, and the group of rows that it is pooled with. */
  readonly index: number;
  readonly group: number;
  /** The pixels of all earlier scenes, which orders pixels for `first` and `last`. */
  readonly firstRank: number;
  readonly bands: ReadonlyMap<string, Band>;
  readonly keptTiles: Int32Array | undefined;
  readonly weights: Band | undefined;
}

export interface Block {
  readonly grid: Grid;
  /** The block, cut into its tiles. */
  readonly tiles: Tiling;
  readonly rule: ScanRule;
  /** They share the grid, and so the runs. */
  readonly scenes: readonly BlockScene[];
}

export function neededTiles(
  { grid, tiles, rule }: Block,
  routed: readonly RoutedZones[],
  inPixelOrder: boolean,
): NeededTile[] {
  const shapes = routed.map((chunk) => chunk.shapes);
  return buildRuns(shapes, grid, tiles, rule, inPixelOrder);
}

/** Reads a band of the tile at hand, at most once. */
export type ReadBand = (band: Band) => Promise<BandTile>;

export async function forEachTile(
  { grid, tiles }: Block,
  scene: BlockScene,
  needed: readonly NeededTile[],
  visit: (tile: NeededTile, read: ReadBand) => Promise<void>,
): Promise<void> {
  const allTiles = tilingOf(wholeWindow(grid), tiles.cellWidth, tiles.cellHeight);
  const kept = scene.keptTiles && new Set(scene.keptTiles);
  const reader = new WindowReader();
  try {
    for (const tile of needed) {
      if (kept && !kept.has(cellAt(allTiles, tile.window.column, tile.window.row))) continue;
      const read = new Map<Band, BandTile>();
      await visit(tile, async (band) => {
        if (!read.has(band)) {
          read.set(band, { band, tile, pixels: await reader.read(band.node, tile.rowsNeeded) });
        }
        return read.get(band)!;
      });
    }
  } finally {
    reader.close();
  }
}
