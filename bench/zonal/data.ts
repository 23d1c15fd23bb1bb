import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { feature } from 'topojson-client';
import type { GeometryCollection, Topology } from 'topojson-specification';
import { askPython, runPeer } from '../../scripts/peers.js';
import { dataSet } from '../harness/measure.js';

const generator = new URL('generate.py', import.meta.url);

/** Alaska, Hawaii and the territories. */
const OUTLYING_STATES = /^(02|15|[67])/;

export function contiguousCounties(): unknown[] {
  const path = createRequire(import.meta.url).resolve('us-atlas/counties-10m.json');
  const atlas = JSON.parse(readFileSync(path, 'utf8')) as Topology<{
    counties: GeometryCollection;
  }>;
  const { features } = feature(atlas, atlas.objects.counties);
  return features
    .filter(({ id }) => !OUTLYING_STATES.test(String(id)))
    .map(({ geometry }) => geometry);
}

/** A Shapefile, and for polygons the same features as GeoJSON, for exactextract. */
export function zonesFiles(name: 'counties' | 'parcels' | 'points'): {
  zones: string;
  features: string;
} {
  const folder = dataSet('zonal-vectors', (draft) => {
    askPython('gdal', generator, { folder: draft, counties: contiguousCounties() });
    for (const layer of ['counties', 'parcels']) {
      runPeer('gdal', 'ogr2ogr', [join(draft, `${layer}.geojson`), join(draft, `${layer}.shp`)]);
    }
  });
  return { zones: join(folder, `${name}.shp`), features: join(folder, `${name}.geojson`) };
}

/** 19,968 × 8,704 pixels over the contiguous US, or `growth` times as many. */
export function rasterFile(kind: 'int16' | 'uint8' | 'float32', growth: number = 1): string {
  const [width, height] = [19_968, 8704].map((side) => Math.round(side * Math.sqrt(growth)));
  const folder = dataSet(`zonal-${kind}-${growth}`, (draft) => {
    askPython('gdal', generator, { path: join(draft, 'raster.tif'), kind, width, height });
  });
  return join(folder, 'raster.tif');
}
