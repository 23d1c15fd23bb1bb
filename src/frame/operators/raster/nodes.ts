import { defineNode } from '../../plan.js';

export const rasterSourceNode = defineNode(
  'rasterSource',
  async () => (await import('./source.js')).operator,
);

export const zonalStatsNode = defineNode(
  'zonalStats',
  async () => (await import('./zonal-stats.js')).operator,
);

export const raptorJoinNode = defineNode(
  'raptorJoin',
  async () => (await import('./raptor-join.js')).operator,
);

export const fusedJoinNode = defineNode(
  'raptorJoinAggregate',
  async () => (await import('./fused-join.js')).operator,
);

export const catalogNode = defineNode(
  'rasterCatalog',
  async () => (await import('./from-catalog.js')).operator,
);

export const bandFilesNode = defineNode(
  'rasterBandFiles',
  async () => (await import('./from-catalog.js')).bandFilesOperator,
);
