import { defineTask } from '../../engine/task.js';

export const indexRows = defineTask(
  'spatialJoin.index',
  async () => (await import('./layer-index.js')).indexRows,
);

export const matchRows = defineTask(
  'spatialJoin.match',
  async () => (await import('./match-rows.js')).matchRows,
);
