// Real data that npm packages ship.
import { readFileSync } from 'node:fs';
import { RasterFrame } from 'geoframes';

export function packageFile(path: string): URL {
  return new URL(`../../node_modules/${path}`, import.meta.url);
}

const grid = JSON.parse(
  readFileSync(packageFile('vega-datasets/data/annual-precip.json'), 'utf8'),
) as { width: number; height: number; values: number[] };

/** Millimetres of rain in 2016, in cells of one degree. */
export const rainfall = RasterFrame.fromArray({
  width: grid.width,
  height: grid.height,
  transform: [-180, 1, 0, 87, 0, -1],
  crs: 'EPSG:4326',
  bands: { mm: Float32Array.from(grid.values) },
});
