import { createRequire } from 'node:module';
import type * as Lerc from 'lerc';
import { ARRAY_TYPES, isFloat, type CellType } from '../cell-types.js';
import type { Image } from '../image.js';
import { inflate } from './inflate.js';
import type { LibraryCodec } from './libraries.js';

// The package's two builds differ in shape, and loaders disagree on which an import gets.
const lerc = createRequire(import.meta.url)('lerc') as typeof Lerc;

/** In the order of LERC's type codes. */
const CELL_TYPES: readonly CellType[] = [
  'int8',
  'uint8',
  'int16',
  'uint16',
  'int32',
  'uint32',
  'float32',
  'float64',
];

async function unwrap(stored: Uint8Array, image: Image, capacity: number): Promise<Uint8Array> {
  // LERC can be a little larger than the pixels that it encodes.
  const room = Math.ceil(capacity * 1.5) + 1024;
  if (image.lercWrapper === 'deflate') return inflate(stored, room);
  if (image.lercWrapper === 'zstd')
    return (await import('./zstd.js')).decodeZstd(stored, image, room);
  return stored;
}

/** LERC keeps NaN, and an alpha band of only 0 and 255, as a mask beside the values. */
function interleave(data: Lerc.LercData, { cellType, samples }: Image): Uint8Array {
  const { depthCount, pixels: planes } = data;
  const count = data.width * data.height;
  const values = new ARRAY_TYPES[cellType](count * samples);
  const masked = isFloat(cellType) ? NaN : 0;
  for (let sample = 0; sample < samples; sample++) {
    const index = Math.floor(sample / depthCount);
    const plane = planes.at(index);
    const mask = data.bandMasks?.[index] ?? data.mask;
    const depth = sample % depthCount;
    for (let i = 0; i < count; i++) {
      const value = plane ? plane[i * depthCount + depth] : 255;
      values[i * samples + sample] = mask && !mask[i] ? masked : value;
    }
  }
  return new Uint8Array(values.buffer);
}

export const decodeLerc: LibraryCodec = async (stored, image, capacity) => {
  const blob = await unwrap(stored, image, capacity);
  await lerc.load();
  const { width, height, depthCount, bandCount, dataType } = lerc.getBlobInfo(blob);
  const absentBands = image.samples - depthCount * bandCount;
  const bandsFit = absentBands === 0 || (absentBands === 1 && image.cellType === 'uint8');
  const sizeFits = width === image.blockWidth && height <= image.blockHeight;
  if (!sizeFits || !bandsFit || CELL_TYPES[dataType] !== image.cellType) {
    throw new Error('its size or type is not what the header says');
  }
  return interleave(lerc.decode(blob, { returnInterleaved: true }), image);
};
