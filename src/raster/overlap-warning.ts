import type { Warn } from '../engine/errors.js';
import { sameCrs } from '../vector/crs/crs.js';
import type { Bounds } from '../vector/geometry/bounds.js';
import { extentOf, wholeWindow, type Grid } from './grid.js';
import type { Scene } from './scene.js';

/** The extent without its outer half pixel, so that neighbours do not count as overlapping. */
async function innerExtent(grid: Grid, reference: Grid): Promise<Bounds | undefined> {
  const { width, height } = wholeWindow(grid);
  const inner = extentOf(grid, { column: 0.4, row: 0.4, width: width - 0.8, height: height - 0.8 });
  if (sameCrs(grid.crs, reference.crs)) return inner;
  if (!grid.crs || !reference.crs) return undefined;
  const { createTransform, transformBounds } = await import('../vector/crs/transform.js');
  return transformBounds(inner, await createTransform(grid.crs, reference.crs, () => undefined));
}

/** Whether two scenes are parts of one file that share no tile. */
function areApart(a: Scene, b: Scene): boolean {
  if (a.label !== b.label || !a.keptTiles || !b.keptTiles) return false;
  const tiles = new Set(a.keptTiles);
  return !b.keptTiles.some((tile) => tiles.has(tile));
}

/** Warns, and says so, if any two of these scenes cover the same ground. */
export async function warnOfOverlap(scenes: readonly Scene[], warn: Warn): Promise<boolean> {
  if (scenes.length < 2) return false;
  const placed: { scene: Scene; extent: Bounds }[] = [];
  for (const scene of scenes) {
    const extent = await innerExtent(scene.grid, scenes[0].grid);
    if (extent) placed.push({ scene, extent });
  }
  placed.sort((a, b) => a.extent[0] - b.extent[0]);
  for (const [i, a] of placed.entries()) {
    for (let j = i + 1; j < placed.length && placed[j].extent[0] < a.extent[2]; j++) {
      const b = placed[j];
      if (b.extent[1] >= a.extent[3] || a.extent[1] >= b.extent[3]) continue;
      if (areApart(a.scene, b.scene)) continue;
      warn(
        'OVERLAPPING_FILES',
        `${a.scene.label} and ${b.scene.label} overlap, and are of one day or have no time, so ` +
          'that ground counts once for each. Use mosaic() to count it once, or keep the files ' +
          "apart with the option `time` or with `by: 'source'`.",
      );
      return true;
    }
  }
  return false;
}
