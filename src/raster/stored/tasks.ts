import { defineTask } from '../../engine/task.js';

export const encodeTiles = defineTask(
  'raster.store',
  async () => (await import('./encode.js')).encodeTiles,
);
