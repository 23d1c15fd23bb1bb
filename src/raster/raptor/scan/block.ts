// What every task of the join starts with: the runs of its block, and its tiles scene by scene.
import { concatTables, type Table } from '../../../table/table.js';
import type { GeometryColumn } from '../../../vector/geometry/layout.js';
import { wholeWindow, type Grid } from '../../grid.js';
import type { Band } from '../../scene.js';
import { cellAt, tilingOf, type Tiling } from '../../tiling.js';
import { WindowReader } from '../../window-reader.js';
import { timeSpansOf, type TimeMatch, type TimeSpans } from '../match-time.js';
import { buildRuns } from '../runs/build-runs.js';
import type { ScanRule } from '../runs/rule.js';
import { tilesOfFeatures, type NeededTile } from '../runs/tiled-runs.js';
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
  readonly time: number;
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
  readonly timeMatch: TimeMatch | undefined;
  /** They share the grid, and so the runs. */
  readonly scenes: readonly BlockScene[];
}

/** The runs of a block: built once, and shared by all its bands and scenes. */
export class BlockRuns {
  private readonly tiles: NeededTile[];
  private readonly spans: TimeSpans | undefined;

  constructor(block: Block, routed: readonly RoutedZones[], inPixelOrder: boolean) {
    const { grid, tiles, rule, timeMatch } = block;
    const shapes = routed.map((chunk) => chunk.shapes);
    this.tiles = buildRuns(shapes, grid, tiles, rule, inPixelOrder);
    this.spans =
      timeMatch && timeSpansOf(concatTables(routed.map((chunk) => chunk.attributes)), timeMatch);
  }

  get isEmpty(): boolean {
    return this.tiles.length === 0;
  }

  /** The matches in one scene, at most. */
  get pixelCount(): number {
    const countOf = ({ whole, partial }: NeededTile): number =>
      (whole?.pixelCount ?? 0) + (partial?.pixelCount ?? 0);
    return this.tiles.reduce((total, tile) => total + countOf(tile), 0);
  }

  /** A 1 for each feature whose dates hold one of the scenes. Absent if features have no dates. */
  featuresOf(scenes: readonly BlockScene[]): Uint8Array | undefined {
    if (!this.spans) return undefined;
    const { from, to } = this.spans;
    const flags = new Uint8Array(from.length);
    for (const { time } of scenes) {
      for (let i = 0; i < flags.length; i++) if (from[i] <= time && time <= to[i]) flags[i] = 1;
    }
    return flags;
  }

  tilesOf(scene: BlockScene): readonly NeededTile[] {
    const flags = this.featuresOf([scene]);
    return flags?.includes(0) ? tilesOfFeatures(this.tiles, flags) : this.tiles;
  }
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
