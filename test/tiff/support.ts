import { fileURLToPath } from 'node:url';
import { openTiff } from '../../src/raster/tiff/open.js';
import { TiffReader } from '../../src/raster/tiff/reader.js';

/** A window's values row by row, with NaN for the missing. */
export function flatten({ values, stride, nodata }, { width, height }) {
  const flat = new Float64Array(width * height);
  for (let row = 0; row < height; row++) {
    for (let column = 0; column < width; column++) {
      const value = values[row * stride + column];
      flat[row * width + column] = value === nodata ? NaN : value;
    }
  }
  return flat;
}

export async function open(path: string, options = {}) {
  const warnings = [];
  const tiff = await openTiff(path, options, (code, message) => warnings.push({ code, message }));
  return { tiff, warnings };
}

export async function withReader(tiff, use) {
  const reader = await TiffReader.open(structuredClone(tiff));
  try {
    return await use(reader);
  } finally {
    reader.close();
  }
}

export const whole = ({ width, height }) => ({ column: 0, row: 0, width, height });

/** Every band of a file, with null for the missing. */
export async function readBands(path: string) {
  const { tiff } = await open(path);
  return withReader(tiff, async (reader) => {
    const bands = [];
    for (const band of tiff.bands.keys()) {
      const flat = flatten(await reader.read(band, whole(tiff.grid)), tiff.grid);
      bands.push(Array.from(flat, (value) => (Number.isNaN(value) ? null : value)));
    }
    return bands;
  });
}

export function randomWindow({ width, height }, random) {
  const column = Math.floor(random() * width);
  const row = Math.floor(random() * height);
  const side = (most) => Math.ceil(random() ** 2 * most) || 1;
  return { column, row, width: side(width - column), height: side(height - row) };
}

/** A window of a band that is held row by row. */
export function crop(band, bandWidth, window) {
  const values = band.subarray(window.row * bandWidth + window.column);
  return flatten({ values, stride: bandWidth, nodata: NaN }, window);
}

/** The files that test/fixtures/tiff/make.py writes. */
export const CODEC_FIXTURES = [
  'zstd',
  'lzma',
  'lerc',
  'lerc-zstd',
  'webp',
  'jpeg-ycbcr',
  'jpeg-4-bands',
];

export const fixture = (name: string) =>
  fileURLToPath(new URL(`../fixtures/tiff/${name}.tif`, import.meta.url));
