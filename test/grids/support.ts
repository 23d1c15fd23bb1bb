import { RasterFrame } from 'geoframes';
import { expect } from 'vitest';
import { scenesOf } from '../../src/frame/operators/raster/scenes.js';
import { executionOf, prepare, withJob } from '../../src/frame/query.js';
import { wholeWindow } from '../../src/raster/grid.js';
import { cellsOf } from '../../src/raster/node-kinds.js';
import { narrowBand } from '../../src/raster/scene.js';
import { bandsOf } from '../../src/raster/scene-set.js';
import { cellCount, cellWindow, tilingOf } from '../../src/raster/tiling.js';
import { withReader } from '../../src/raster/window-reader.js';
import { toFloats } from '../../src/raster/windows.js';

/** A north-up raster with unit pixels whose south-west corner is the origin. */
export function rasterOf(width, height, values, changes = {}) {
  const transform = [0, 1, 0, height, 0, -1];
  return RasterFrame.fromArray({ width, height, transform, bands: { b1: values }, ...changes });
}

export function filled(Type, width, height, valueAt) {
  return Type.from({ length: width * height }, (_, i) => valueAt(i % width, Math.floor(i / width)));
}

export function sceneOf(raster) {
  return withJob('test', {}, async (job) => {
    const root = await prepare(raster.plan, job);
    return (await scenesOf(root, executionOf(job), bandsOf(root.schema))).scenes[0];
  });
}

/** A band of the first scene, with NaN for missing, read in windows of a size as tasks read it. */
export async function readBand(raster, { band = 0, size = [1e9, 1e9] } = {}) {
  const scene = await sceneOf(raster);
  const { grid } = scene;
  const chosen = [...scene.bands.values()][band];
  const values = new Float64Array(grid.width * grid.height);
  const windows = tilingOf(wholeWindow(grid), size[0], size[1]);
  await withReader(async (reader) => {
    for (let cell = 0; cell < cellCount(windows); cell++) {
      const window = cellWindow(windows, cell);
      const { width, height, row, column } = window;
      const pixels = await reader.read(narrowBand(chosen, window).node, window);
      const part = toFloats(pixels, window, new Float64Array(width * height), chosen);
      for (let y = 0; y < height; y++) {
        values.set(part.subarray(y * width, (y + 1) * width), (row + y) * grid.width + column);
      }
    }
  });
  return { ...grid, ...cellsOf(chosen.node), values };
}

export const valuesOf = async (raster, options?) => [...(await readBand(raster, options)).values];

/** Quicker than a deep comparison, and names the first pixel that differs. */
export function expectPixels(actual, expected, tolerance = 0, message = '') {
  expect(actual.length, message).toBe(expected.length);
  const at = actual.findIndex((value, i) => {
    const limit = tolerance * Math.max(1, Math.abs(expected[i]));
    const isSame = value === expected[i] || Math.abs(value - expected[i]) <= limit;
    return !isSame && !(Number.isNaN(value) && Number.isNaN(expected[i]));
  });
  expect(at < 0 ? '' : `pixel ${at}: ${actual[at]}, not ${expected[at]}`, message).toBe('');
}
