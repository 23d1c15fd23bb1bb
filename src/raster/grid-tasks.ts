import { defineTask } from '../engine/task.js';

export const encodeImageBlock = defineTask(
  'cog.image',
  async () => (await import('./cog/encode-block.js')).encodeImageBlock,
);

export const encodeOverviewBlock = defineTask(
  'cog.overview',
  async () => (await import('./cog/encode-block.js')).encodeOverviewBlock,
);
