import { defineNode } from '../../plan.js';

export const warpNode = defineNode('warp', async () => (await import('./warp.js')).operator);

export const focalNode = defineNode('focal', async () => (await import('./focal.js')).operator);

export const terrainNode = defineNode(
  'terrain',
  async () => (await import('./terrain.js')).operator,
);

export const clipRasterNode = defineNode(
  'clipRaster',
  async () => (await import('./clip.js')).operator,
);

export const rasterizeNode = defineNode(
  'rasterize',
  async () => (await import('./rasterize.js')).operator,
);

export const regionsNode = defineNode(
  'polygonizeRaster',
  async () => (await import('./polygonize.js')).operator,
);
