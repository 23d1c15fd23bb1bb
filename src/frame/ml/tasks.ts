import { defineTask } from '../../engine/task.js';

export const addDraws = defineTask(
  'ml.draw',
  async () => (await import('../../table/verbs/stratify.js')).addDraws,
);

export const keepLowestDraws = defineTask(
  'ml.stratify',
  async () => (await import('../../table/verbs/stratify.js')).keepLowestDraws,
);

export const findBlocks = defineTask(
  'ml.findBlocks',
  async () => (await import('./fold-tasks.js')).findBlocks,
);

export const addFolds = defineTask(
  'ml.addFolds',
  async () => (await import('./fold-tasks.js')).addFolds,
);

export const addPoints = defineTask(
  'ml.addPoints',
  async () => (await import('./point-task.js')).addPoints,
);

export const cutChips = defineTask(
  'ml.chips',
  async () => (await import('../../raster/ml/chips.js')).cutChips,
);

export const readStrip = defineTask(
  'ml.readStrip',
  async () => (await import('../../raster/ml/strip.js')).readStrip,
);
