import { RasterFrame } from 'geoframes';
import { temporaryFiles } from '../support/files.js';
import { writeTiff } from '../support/write-tiff.js';

/** One row of unit pixels with these bands. */
export function row(bands, changes = {}) {
  const width = (Object.values(bands)[0] as number[]).length;
  return RasterFrame.fromArray({
    width,
    height: 1,
    transform: [0, 1, 0, 1, 0, -1],
    bands,
    ...changes,
  });
}

/** A band's values, scene by scene and row by row, whatever its tiles. */
export async function valuesOf(raster, band = 'b1') {
  const rows = await raster.pixels().select('time', 'pixelRow', 'pixelCol', band).toRows();
  return rows
    .sort((a, b) => a.time - b.time || a.pixelRow - b.pixelRow || a.pixelCol - b.pixelCol)
    .map((pixel) => pixel[band]);
}

/** Gives a function that writes a GeoTIFF of 10 m pixels, and returns its path. */
export function tiffFiles() {
  const file = temporaryFiles();
  let count = 0;
  return (
    width,
    height,
    values,
    { name = `${count++}.tif`, at = [0, 0], size = 10, ...options } = {},
  ) => {
    const transform = [500_000 + at[0], size, 0, 4_000_000 - at[1], 0, -size];
    const bands = Array.isArray(values) ? values : [values];
    return writeTiff(file(name), { width, height, bands, transform, epsg: 32617, ...options });
  };
}

/** The result of a terminal, and the bytes that its tasks read. */
export async function withBytes(frame, terminal = 'toRows') {
  let bytes = 0;
  const result = await frame[terminal]({ onProgress: ({ bytesRead }) => (bytes = bytesRead) });
  return { result, bytes };
}

export const filled = (Type, length, valueAt) => Type.from({ length }, (_, i) => valueAt(i));
