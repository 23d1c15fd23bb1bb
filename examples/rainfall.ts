// The wettest US states and territories of 2016. The grid (NOAA's Climate Forecast System) is from the
// package vega-datasets, and the borders (US Census Bureau) from us-atlas.
import { VectorFrame } from 'geoframes';
import { packageFile, rainfall } from './support/npm-data.js';

const states = VectorFrame.read<{ name: string }>(packageFile('us-atlas/states-10m.json'), {
  layer: 'states',
});

await states
  .zonalStats(rainfall, ['mean', 'median', 'max'], { rule: 'fraction', weights: 'area' })
  .drop('geometry')
  .sort('mean', { descending: true })
  .limit(10)
  .show();
