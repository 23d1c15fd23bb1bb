import { defineNode } from '../../plan.js';

// The first three stand for an edge list rather than for rows. See edge-lists.ts.

export const subdivideNode = defineNode(
  'subdivide',
  async () => (await import('./subdivide.js')).operator,
);

export const heldDcelNode = defineNode(
  'heldDcel',
  async () => (await import('./stored.js')).heldOperator,
);

export const readDcelNode = defineNode(
  'readDcel',
  async () => (await import('./stored.js')).readOperator,
);

export const piecesNode = defineNode('pieces', async () => (await import('./pieces.js')).operator);

export const elementsNode = defineNode(
  'elements',
  async () => (await import('./elements.js')).operator,
);

export const dissolveNode = defineNode(
  'dissolve',
  async () => (await import('./dissolve.js')).operator,
);

export const makeValidNode = defineNode(
  'makeValid',
  async () => (await import('./make-valid.js')).operator,
);
