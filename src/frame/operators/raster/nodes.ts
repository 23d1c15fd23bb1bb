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

export const withBandNode = defineNode(
  'withBand',
  async () => (await import('./algebra.js')).withBandOperator,
);

export const maskNode = defineNode('mask', async () => (await import('./algebra.js')).maskOperator);

export const reclassifyNode = defineNode(
  'reclassify',
  async () => (await import('./algebra.js')).reclassifyOperator,
);

export const castNode = defineNode('cast', async () => (await import('./algebra.js')).castOperator);

export const mosaicNode = defineNode(
  'mosaic',
  async () => (await import('./merge-scenes.js')).mosaicOperator,
);

export const compositeNode = defineNode(
  'composite',
  async () => (await import('./merge-scenes.js')).compositeOperator,
);

export const stackNode = defineNode('stack', async () => (await import('./stack.js')).operator);

export const loadNode = defineNode('load', async () => (await import('./tiles.js')).loadOperator);

export const retileNode = defineNode(
  'retile',
  async () => (await import('./tiles.js')).retileOperator,
);

export const mapTilesByModuleNode = defineNode(
  'mapTilesByModule',
  async () => (await import('./map-tiles.js')).moduleOperator,
);

export const mapTilesByCallbackNode = defineNode(
  'mapTilesByCallback',
  async () => (await import('./map-tiles.js')).callbackOperator,
);

export const rasterAggregateNode = defineNode(
  'rasterAggregate',
  async () => (await import('./aggregate.js')).operator,
);

export const pixelsNode = defineNode('pixels', async () => (await import('./pixels.js')).operator);

export const metadataNode = defineNode(
  'metadata',
  async () => (await import('./metadata.js')).operator,
);

export const stacNode = defineNode(
  'rasterStac',
  async () => (await import('./from-stac.js')).operator,
);

export const storedNode = defineNode(
  'rasterStored',
  async () => (await import('./from-stored.js')).operator,
);
