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

export const sortNode = defineNode('sort', async () => (await import('./sort.js')).operator);

export const distinctNode = defineNode(
  'distinct',
  async () => (await import('./distinct.js')).operator,
);

export const joinNode = defineNode('join', async () => (await import('./join.js')).operator);

export const concatNode = defineNode('concat', async () => (await import('./concat.js')).operator);

export const renameNode = defineNode('rename', async () => (await import('./rename.js')).operator);

export const fillNullNode = defineNode(
  'fillNull',
  async () => (await import('./fill-null.js')).operator,
);

export const limitNode = defineNode(
  'limit',
  async () => (await import('./by-position.js')).limitOperator,
);

export const rowIndexNode = defineNode(
  'rowIndex',
  async () => (await import('./by-position.js')).rowIndexOperator,
);

export const sampleNode = defineNode(
  'sample',
  async () => (await import('./by-position.js')).sampleOperator,
);

export const explodeItemsNode = defineNode(
  'explodeItems',
  async () => (await import('./reshape.js')).explodeOperator,
);

export const pivotNode = defineNode(
  'pivot',
  async () => (await import('./reshape.js')).pivotOperator,
);

export const fromArrowNode = defineNode(
  'fromArrow',
  async () => (await import('./from-arrow.js')).operator,
);
