// Draws the picture of the README: a rainfall grid, and its mean in each country. The grid (NOAA's
// Climate Forecast System) is from the package vega-datasets, and the borders from world-atlas.
import { statSync } from 'node:fs';
import { VectorFrame } from 'geoframes';
import { inFolder } from './support/made-up.js';
import { packageFile, rainfall } from './support/npm-data.js';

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
