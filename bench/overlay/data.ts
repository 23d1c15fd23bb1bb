import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { askPython } from '../../scripts/peers.js';
import type { GeometryColumn } from '../../src/vector/geometry/layout.js';
import { dataSet } from '../harness/measure.js';
import { coverage, giant, shifted, streets } from './layers.js';

const LAYERS = {
  left: () => coverage(8000, 1),
  right: () => coverage(8000, 2, 0.3),
  shifted: () => shifted(coverage(8000, 1), 1e-9),
  giant: () => giant(100, 3),
  streets: () => streets(2_000_000, 4),
  largeLeft: () => coverage(80_000, 1),
  largeRight: () => coverage(80_000, 2, 0.3),
  smallLeft: () => coverage(500, 1),
  smallRight: () => coverage(500, 2, 0.3),
} satisfies Record<string, () => GeometryColumn>;

export type LayerName = keyof typeof LAYERS;

/** A Shapefile with the column `id`. GDAL writes it, from the layer's bare arrays. */
export function layerFile(name: LayerName): string {
  const folder = dataSet(`overlay-${name}`, (draft) => {
    const layer = LAYERS[name]();
    const arrays = ['xy', 'ringVertices', 'partRings'] as const;
    for (const array of arrays) writeFileSync(join(draft, array), layer[array]);
    const request = { folder: draft, lines: name === 'streets' };
    askPython('gdal', new URL('write-layer.py', import.meta.url), request);
    for (const array of arrays) rmSync(join(draft, array));
  });
  return join(folder, 'layer.shp');
}
