import { defineNode } from '../plan.js';

export const readVectorNode = defineNode(
  'readVector',
  async () => (await import('./read-vector.js')).operator,
);

export const toCrsNode = defineNode('toCrs', async () => (await import('./to-crs.js')).operator);
