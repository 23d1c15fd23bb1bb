import { wholeWindow } from '../../grid.js';
import { prefetch, readsRemotely, type PlannedRead } from '../../prefetch.js';
import { cellAt, tilingOf } from '../../tiling.js';
import type { Block, BlockRuns } from './block.js';

/** Starts to download every tile that the block's runs touch, for all its scenes at once. */
export function prefetchBlock({ grid, tiles, scenes }: Block, runs: BlockRuns): Promise<void> {
  const allTiles = tilingOf(wholeWindow(grid), tiles.cellWidth, tiles.cellHeight);
  return prefetch(
    scenes.flatMap((scene): PlannedRead[] => {
      const bands = [...scene.bands.values(), ...(scene.weights ? [scene.weights] : [])];
      const nodes = bands.map(({ node }) => node).filter(readsRemotely);
      if (nodes.length === 0) return [];
      const kept = scene.keptTiles && new Set(scene.keptTiles);
      const wanted = runs
        .tilesOf(scene)
        .filter(({ window }) => kept?.has(cellAt(allTiles, window.column, window.row)) ?? true);
      return [[nodes, wanted.map((tile) => tile.rowsNeeded)]];
    }),
  );
}
