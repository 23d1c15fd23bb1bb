import { defineNode } from '../../plan.js';

export const drawNode = defineNode('draw', async () => (await import('./random.js')).drawOperator);

export const stratifyNode = defineNode(
  'stratify',
  async () => (await import('./random.js')).stratifyOperator,
);

export const foldsNode = defineNode('folds', async () => (await import('./folds.js')).operator);

export const chipsNode = defineNode('chips', async () => (await import('./chips.js')).operator);

export const samplePixelsNode = defineNode(
  'samplePixels',
  async () => (await import('./sample-pixels.js')).operator,
);

export const heldScenesNode = defineNode(
  'heldScenes',
  async () => (await import('./sample-pixels.js')).heldScenesOperator,
);

export const sqlNode = defineNode('sql', async () => (await import('./sql.js')).operator);
