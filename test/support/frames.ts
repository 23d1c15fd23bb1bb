import { configure, RasterFrame, VectorFrame } from 'geoframes';
import { afterEach, beforeEach } from 'vitest';
import { useExecutor } from '../../src/frame/settings.js';
import { hostileExecutor } from './hostile-executor.js';

export const ring = (x1, y1, x2, y2) => [
  [x1, y1],
  [x2, y1],
  [x2, y2],
  [x1, y2],
  [x1, y1],
];
export const polygon = (...rings) => ({ type: 'Polygon', coordinates: rings });
export const box = (x1, y1, x2, y2) => polygon(ring(x1, y1, x2, y2));
export const line = (...coordinates) => ({ type: 'LineString', coordinates });
export const point = (x, y) => ({ type: 'Point', coordinates: [x, y] });

/** A frame with an `id` from 0 for each geometry. */
export function features(geometries, crs?) {
  return VectorFrame.fromRows(
    geometries.map((geometry, id) => ({ id, geometry })),
    { crs },
  );
}

export const ONE_TO_SIXTEEN = Array.from({ length: 16 }, (_, i) => i + 1);

/** 4 × 4 unit pixels over x 0..4 and y 0..4, holding 1 to 16 row by row. */
export function smallRaster(changes = {}) {
  return RasterFrame.fromArray({
    width: 4,
    height: 4,
    transform: [0, 1, 0, 4, 0, -1],
    bands: { b1: Int16Array.from(ONE_TO_SIXTEEN) },
    ...changes,
  });
}

/** Runs a file's queries on the hostile executor, and returns the running test's warnings. */
export function strictQueries() {
  const warnings = [];
  beforeEach(() => {
    warnings.length = 0;
    useExecutor(hostileExecutor());
    configure({ onWarning: (warning) => warnings.push(warning) });
  });
  afterEach(() => {
    useExecutor(undefined);
    configure({ onWarning: undefined, threads: undefined, memoryLimit: undefined });
  });
  return warnings;
}
