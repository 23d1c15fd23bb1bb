import { RasterFrame } from 'geoframes';
import { box, features } from '../support/frames.js';
import { seededRandom } from '../support/random.js';
import { encodeTiff } from '../support/write-tiff.js';

export const SIDE = 512;
export const TILE_BYTES = 64 * 64 * 2;

/** Uncompressed tiles of noise, and the sums that they must give. */
export function noiseScene(seed = 1, options = {}) {
  const random = seededRandom(seed);
  const values = Uint16Array.from({ length: SIDE * SIDE }, () => 1 + Math.floor(random() * 60_000));
  const shape = { width: SIDE, height: SIDE, transform: [0, 1, 0, SIDE, 0, -1], epsg: 32633 };
  const bytes = encodeTiff({ ...shape, bands: [values], tile: 64, ...options });
  const sumIn = ([x1, y1, x2, y2]) => {
    let sum = 0;
    for (let y = y1; y < y2; y++)
      for (let x = x1; x < x2; x++) sum += values[(SIDE - 1 - y) * SIDE + x];
    return sum;
  };
  return { bytes, sumIn };
}

export const ALL = [0, 0, SIDE, SIDE];

export async function sumOf(source, [x1, y1, x2, y2] = ALL, options?) {
  const zones = features([box(x1, y1, x2, y2)], 'EPSG:32633');
  const raster = source instanceof RasterFrame ? source : RasterFrame.read(source);
  return (await zones.zonalStats(raster, ['sum']).toRows(options))[0].sum;
}

export const failureOf = (promise) =>
  promise.then(
    () => Promise.reject(new Error('It did not fail.')),
    (error) => error,
  );
