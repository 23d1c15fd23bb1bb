// Reads scenes at the pixels of a picture.
import type { Job } from '../../engine/job.js';
import { bandsOn, meets } from '../../raster/align.js';
import { wholeWindow, type Grid, type Window } from '../../raster/grid.js';
import { leafWindows } from '../../raster/node-kinds.js';
import { loadSceneKinds, narrowBands, withAllTiles, type Scene } from '../../raster/scene.js';
import { cellCount, cellWindow, tilingOf } from '../../raster/tiling.js';
import { Mapping } from '../../raster/warp/mapping.js';
import { coarsen, findOverviews, type OverviewLevels } from './coarsen.js';
import type { WindowSpec } from './read-window.js';
import { readWindow } from './tasks.js';

/** Source pixels for a task. */
const TASK_PIXELS = 2 ** 23;

function sourcePixels(bands: Scene['bands'], window: Window): number {
  return [...bands.values()]
    .flatMap(({ node }) => leafWindows(node, window))
    .reduce((total, [, { width, height }]) => total + width * height, 0);
}

async function windowsOf(scene: Scene, grid: Grid, job: Job): Promise<WindowSpec[]> {
  const bands = await bandsOn(scene, grid, 'nearest', job.warn);
  await loadSceneKinds([{ ...scene, bands }]);
  const whole = wholeWindow(grid);
  const strips = Math.ceil(sourcePixels(bands, whole) / TASK_PIXELS);
  const tiling = tilingOf(whole, grid.width, Math.max(8, Math.ceil(grid.height / (strips || 1))));
  return Array.from({ length: cellCount(tiling) }, (_, cell) => {
    const window = cellWindow(tiling, cell);
    return { window, bands: [...narrowBands(bands, window).values()] };
  });
}

/**
 * The values of each band at each pixel of `grid`, by nearest neighbour, with NaN for missing.
 * Where scenes overlap, the first valid pixel wins.
 */
export async function sampleScenes(
  scenes: readonly Scene[],
  grid: Grid,
  usesOverviews: boolean,
  job: Job,
): Promise<Float64Array[]> {
  const seen: { scene: Scene; factor: number }[] = [];
  for (const scene of scenes) {
    if (!(await meets(scene.grid, grid, job.warn))) continue;
    const { scale } = await Mapping.between(scene.grid, grid);
    seen.push({ scene: withAllTiles(scene), factor: Math.min(...scale) });
  }
  const shrinks = ({ factor }: { factor: number }): boolean => factor >= 1.99 && factor < Infinity;
  const large = seen.filter(shrinks).map(({ scene }) => scene);
  const overviews: OverviewLevels = usesOverviews ? await findOverviews(large, job) : new Map();
  const specs: WindowSpec[] = [];
  for (const each of seen) {
    const scene = shrinks(each) ? await coarsen(each.scene, each.factor, overviews) : each.scene;
    specs.push(...(await windowsOf(scene, grid, job)));
  }
  const bands = [...scenes[0].bands].map(() =>
    new Float64Array(grid.width * grid.height).fill(NaN),
  );
  const calls = specs.map((spec) => readWindow.call(spec, {}));
  let index = 0;
  for await (const { outputs } of job.stream('read pixels', calls)) {
    const start = specs[index++].window.row * grid.width;
    for (const [band, strip] of (await job.fetch(outputs[0])).entries()) {
      const all = bands[band];
      for (let i = 0; i < strip.length; i++) {
        if (Number.isNaN(all[start + i])) all[start + i] = strip[i];
      }
    }
  }
  return bands;
}
