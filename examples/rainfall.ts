// The wettest countries of 2016. The rainfall grid (NOAA's Climate Forecast System) comes from the
// package vega-datasets, and the borders (Natural Earth) from world-atlas.
import { readFileSync } from 'node:fs';
import { RasterFrame, VectorFrame } from 'geoframes';
import { feature } from 'topojson-client';

function readPackageJson<Content>(path: string): Content {
  const file = new URL(`../node_modules/${path}`, import.meta.url);
  return JSON.parse(readFileSync(file, 'utf8')) as Content;
}

const grid = readPackageJson<{ width: number; height: number; values: number[] }>(
  'vega-datasets/data/annual-precip.json',
);
const rainfall = RasterFrame.fromArray({
  width: grid.width,
  height: grid.height,
  transform: [-180, 1, 0, 87, 0, -1],
  crs: 'EPSG:4326',
  bands: { mm: Float32Array.from(grid.values) },
});

const world = readPackageJson<Parameters<typeof feature>[0]>('world-atlas/countries-110m.json');
const countries = VectorFrame.fromGeoJSON(feature(world, 'countries'));

await countries
  .zonalStats(rainfall, ['mean', 'median', 'max'], { rule: 'fraction', weights: 'area' })
  .filter('mean > wet', { wet: 3000 })
  .drop('geometry')
  .show();
