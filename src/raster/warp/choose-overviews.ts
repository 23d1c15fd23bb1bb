import type { Job } from '../../engine/job.js';
import type { AlignMethod } from '../align-methods.js';
import type { Grid } from '../grid.js';
import { readOverviews } from '../grid-tasks.js';
import type { TiffNode } from '../nodes/tiff.js';
import type { Scene } from '../scene.js';
import { isFloat } from '../tiff/cell-types.js';
import type { TiffFile } from '../tiff/open.js';
import type { Overviews } from '../tiff/overviews.js';
import { Mapping } from './mapping.js';
import type { Reduced } from './warp-bands.js';

/** Sizes are rounded, so an overview's pixels may be a little larger than its name says. */
const SLACK = 1.01;

/** Blended overviews would invent classes, and picked ones would leave pixels out of a mean. */
function suits(method: AlignMethod, { method: made }: Overviews, tiff: TiffFile): boolean {
  const isPicked = made !== undefined && /^(NEAR|MODE)/.test(made);
  if (method === 'mode') return made === 'MODE';
  if (method !== 'nearest') return !isPicked;
  return made === undefined || isPicked || isFloat(tiff.image.cellType);
}

/**
 * For each scene, the bands that can be read from an overview: the coarsest that is no coarser
 * than the target. Only a band that comes straight from its file can be.
 */
export async function chooseOverviews(
  scenes: readonly Scene[],
  targets: readonly Grid[],
  method: AlignMethod,
  isForced: boolean,
  job: Job,
): Promise<Map<string, Reduced>[]> {
  const wanted: { scene: number; tiff: TiffFile; scale: readonly [number, number] }[] = [];
  for (const [scene, { bands, grid }] of scenes.entries()) {
    const nodes = [...bands.values()].map(({ node }) => node).filter(({ kind }) => kind === 'tiff');
    if (nodes.length === 0) continue;
    const { scale } = await Mapping.between(grid, targets[scene]);
    if (Math.min(...scale) * SLACK < 2) continue;
    for (const tiff of new Set(nodes.map((node) => (node as TiffNode).tiff)))
      wanted.push({ scene, tiff, scale });
  }
  const found = await job.runAll(
    'read overviews',
    wanted.map(({ tiff }) => readOverviews.call(tiff, {})),
  );
  const chosen = scenes.map(() => new Map<string, Reduced>());
  for (const [index, { scene, tiff, scale }] of wanted.entries()) {
    const overviews = found[index].summary;
    if (!isForced && !suits(method, overviews, tiff)) continue;
    const { grid, bands } = scenes[scene];
    const level = overviews.levels
      .filter(
        ({ image }) =>
          grid.width / image.width <= scale[0] * SLACK &&
          grid.height / image.height <= scale[1] * SLACK,
      )
      .sort((a, b) => a.image.width - b.image.width)
      .at(0);
    if (!level) continue;
    const levelGrid = { ...level.grid, crs: grid.crs };
    for (const [name, { node }] of bands) {
      if ((node as TiffNode).tiff !== tiff) continue;
      const reduced: TiffNode = { ...(node as TiffNode), tiff: level };
      chosen[scene].set(name, { node: reduced, grid: levelGrid });
    }
  }
  return chosen;
}
