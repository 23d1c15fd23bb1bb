import { defineNode } from '../../plan.js';

export const spatialJoinNode = defineNode(
  'spatialJoin',
  async () => (await import('./spatial-join.js')).operator,
);

export const reshapeNode = defineNode(
  'reshape',
  async () => (await import('./reshape.js')).reshapeOperator,
);

export const bufferNode = defineNode(
  'buffer',
  async () => (await import('./reshape.js')).bufferOperator,
);

export const simplifyNode = defineNode(
  'simplify',
  async () => (await import('./reshape.js')).simplifyOperator,
);

export const constrainNode = defineNode(
  'constrain',
  async () => (await import('./constrain.js')).operator,
);

export const arealInterpolateNode = defineNode(
  'arealInterpolate',
  async () => (await import('./areal-interpolate.js')).operator,
);

export const heldRowsNode = defineNode(
  'heldRows',
  async () => (await import('./subquery.js')).heldOperator,
);
