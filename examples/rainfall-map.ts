// Draws the picture of the README: a rainfall grid, and its mean in each country. The grid (NOAA's
// Climate Forecast System) is from the package vega-datasets, and the borders from world-atlas.
import { readFileSync, statSync } from 'node:fs';
import { RasterFrame, VectorFrame } from 'geoframes';
import { inFolder } from './support/made-up.js';

const packageFile = (path: string): URL => new URL(`../node_modules/${path}`, import.meta.url);

const grid = JSON.parse(
  readFileSync(packageFile('vega-datasets/data/annual-precip.json'), 'utf8'),
) as { width: number; height: number; values: number[] };
const rainfall = RasterFrame.fromArray({
  width: grid.width,
  height: grid.height,
  transform: [-180, 1, 0, 87, 0, -1],
  crs: 'EPSG:4326',
  bands: { mm: Float32Array.from(grid.values) },
});
const countries = VectorFrame.read(packageFile('world-atlas/countries-110m.json'), {
  layer: 'countries',
  crs: 'EPSG:4326',
});

const colors = { ramp: 'yellowBlue', stretch: [0, 3500] } as const;
const path = inFolder('rainfall.png');
await rainfall.resample({ resolution: 0.2, method: 'bilinear' }).plot({
  ...colors,
  legend: 'mm a year',
  layers: [
    {
      frame: countries.zonalStats(rainfall, ['mean'], { rule: 'fraction', weights: 'area' }),
      column: 'mean',
      ...colors,
      legend: false,
      outline: '#333',
      lineWidth: 0.5,
    },
  ],
  crs: 'EPSG:8857',
  title: 'Rainfall in 2016, and its mean in each country',
  caption: 'Data: NOAA Climate Forecast System, Natural Earth',
  width: 900,
  path,
});
console.log(`Wrote ${path}, of ${statSync(path).size} bytes.`);
