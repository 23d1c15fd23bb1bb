import { defineTask } from '../engine/task.js';

export const encodeImageBlock = defineTask(
  'cog.image',
  async () => (await import('./cog/encode-block.js')).encodeImageBlock,
);

export const encodeOverviewBlock = defineTask(
  'cog.overview',
  async () => (await import('./cog/encode-block.js')).encodeOverviewBlock,
);

export const readOverviews = defineTask(
  'raster.overviews',
  async () => (await import('./tiff/overviews.js')).readOverviews,
);

export const traceBlock = defineTask(
  'regions.trace',
  async () => (await import('./regions/region-tasks.js')).traceBlock,
);

export const joinRegions = defineTask(
  'regions.join',
  async () => (await import('./regions/region-tasks.js')).joinRegions,
);
