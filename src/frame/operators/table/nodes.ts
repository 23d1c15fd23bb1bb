import { defineNode } from '../../plan.js';

export const memoryNode = defineNode('memory', async () => (await import('./memory.js')).operator);

export const readTableNode = defineNode(
  'readTable',
  async () => (await import('../read-table.js')).operator,
);

export const selectNode = defineNode('select', async () => (await import('./select.js')).operator);

export const filterNode = defineNode('filter', async () => (await import('./filter.js')).operator);

export const withColumnNode = defineNode(
  'withColumn',
  async () => (await import('./with-column.js')).operator,
);

export const filterByCallbackNode = defineNode(
  'filterByCallback',
  async () => (await import('./callbacks.js')).filterOperator,
);

export const withColumnByCallbackNode = defineNode(
  'withColumnByCallback',
  async () => (await import('./callbacks.js')).withColumnOperator,
);

export const aggregateNode = defineNode(
  'aggregate',
  async () => (await import('./aggregate.js')).operator,
);
