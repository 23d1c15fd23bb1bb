// The files that the examples in the docs read.
//
//   counties.geojson  the 64 counties of Colorado (us-atlas), with `fips` and `name`, in WGS 84
//   elevation.tif     made-up int16 metres over Colorado: 360 × 220 pixels of 0.02°, in WGS 84
//
// Each file in samples/ adds those of one topic.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { feature } from 'topojson-client';
import { writeTiff } from '../support/write-tiff.js';

function writeCounties(path: string) {
  const atlas = createRequire(import.meta.url).resolve('us-atlas/counties-10m.json');
  const topology = JSON.parse(readFileSync(atlas, 'utf8'));
  const features = feature(topology, topology.objects.counties)
    .features.filter(({ id }) => id.startsWith('08'))
    .map(({ id, properties, geometry }) => ({
      type: 'Feature',
      properties: { fips: id, name: properties.name },
      geometry,
    }));
  writeFileSync(path, JSON.stringify({ type: 'FeatureCollection', features }));
}

function writeElevation(path: string) {
  const [width, height] = [360, 220];
  const metres = Int16Array.from({ length: width * height }, (_, pixel) => {
    const [x, y] = [pixel % width, Math.floor(pixel / width)];
    return (
      1200 + 2200 * Math.exp(-(((x - 130) / 80) ** 2)) + 250 * Math.sin(x / 9) * Math.cos(y / 7)
    );
  });
  const transform = [-109.1, 0.02, 0, 41.2, 0, -0.02];
  writeTiff(path, { width, height, bands: [metres], transform, epsg: 4326, tile: 128 });
}

export async function writeSamples(folder: string) {
  writeCounties(join(folder, 'counties.geojson'));
  writeElevation(join(folder, 'elevation.tif'));
  for (const file of readdirSync(new URL('samples', import.meta.url)).sort()) {
    await (await import(`./samples/${file.replace(/\.ts$/, '')}.ts`)).default(folder);
  }
}
