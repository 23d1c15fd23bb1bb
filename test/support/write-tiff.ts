// A small GeoTIFF writer for tests that must run with Node alone. It shares no code with the reader.
import { writeFileSync } from 'node:fs';
import { deflateSync } from 'node:zlib';
import type { NumericArray } from '../../src/engine/arrays.js';

type Band = NumericArray | BigInt64Array | BigUint64Array;

/** A TIFF field type and the values. */
export type Tag =
  ['byte' | 'short' | 'long' | 'long8' | 'double', ArrayLike<number>] | ['ascii', string];

export interface TiffOptions {
  width: number;
  height: number;
  /** Row by row; all of one type. */
  bands: Band[];
  /** GDAL's six numbers. Without them the file has no georeferencing. */
  transform?: readonly number[];
  epsg?: number;
  pixelIsPoint?: boolean;
  /** A number, or the text of the tag. */
  nodata?: number | string;
  scale?: number;
  offset?: number;
  /** The size of tiles, or their width and height. Without it the file has strips. */
  tile?: number | [number, number];
  rowsPerStrip?: number;
  compression?: 'none' | 'deflate' | 'lzw' | 'packbits';
  predictor?: 1 | 2 | 3;
  bigEndian?: boolean;
  bigTiff?: boolean;
  planar?: boolean;
  /** Packs integers into this many bits each. */
  bits?: number;
  /** Whether the last band is alpha. */
  alpha?: boolean;
  /** An internal mask: 1 for a valid pixel, 0 for a missing one. */
  mask?: Uint8Array;
  /** Changes the stored bytes of a block. No bytes make it sparse. */
  editBlock?: (bytes: Uint8Array, index: number) => Uint8Array;
  /** Adds or replaces tags by number; null removes one. */
  tags?: Record<number, Tag | null>;
}

const FIELD_TYPES = {
  byte: [1, 1],
  ascii: [2, 1],
  short: [3, 2],
  long: [4, 4],
  double: [12, 8],
  long8: [16, 8],
};
const COMPRESSION_CODES = { none: 1, lzw: 5, deflate: 8, packbits: 32773 };

function encodeValues([type, values]: Tag, bigEndian = false): Buffer {
  if (type === 'ascii') return Buffer.from(`${values}\0`);
  const size = FIELD_TYPES[type][1];
  const bytes = Buffer.alloc(values.length * size);
  Array.from(values).forEach((value, i) => {
    if (type === 'double') bytes.writeDoubleLE(value, i * size);
    else if (type === 'long8') bytes.writeBigUInt64LE(BigInt(value), i * size);
    else bytes.writeUIntLE(value, i * size, size);
  });
  return bigEndian ? swapped(bytes, size) : bytes;
}

function swapped(bytes: Buffer, size: number) {
  return size === 2
    ? bytes.swap16()
    : size === 4
      ? bytes.swap32()
      : size === 8
        ? bytes.swap64()
        : bytes;
}

/** Packs numbers of given widths, the high bit first. */
function packBitFields(fields: [value: number, width: number][]) {
  const bytes = Buffer.alloc(Math.ceil(fields.reduce((sum, [, width]) => sum + width, 0) / 8));
  let at = 0;
  for (const [value, width] of fields) {
    for (let bit = width - 1; bit >= 0; bit--, at++)
      bytes[at >> 3] |= ((value >>> bit) & 1) << (7 - (at & 7));
  }
  return bytes;
}

function lzw(bytes: Uint8Array) {
  const table = new Map<number, number>();
  const codes: [number, number][] = [[256, 9]];
  const width = () => 32 - Math.clz32(258 + table.size);
  let prefix = bytes[0];
  for (const byte of bytes.subarray(1)) {
    const longer = table.get(prefix * 256 + byte);
    if (longer === undefined) {
      codes.push([prefix, width()]);
      table.set(prefix * 256 + byte, 258 + table.size);
      if (258 + table.size === 4094) {
        codes.push([256, 12]);
        table.clear();
      }
    }
    prefix = longer ?? byte;
  }
  codes.push([prefix, width()]);
  table.set(-1, 0);
  codes.push([257, width()]);
  return packBitFields(codes);
}

function packBits(bytes: Uint8Array) {
  const packed: number[] = [];
  for (let at = 0, count = 1; at < bytes.length; at += count, count = 1) {
    const repeats = bytes[at + 1] === bytes[at];
    while (
      count < 128 &&
      at + count < bytes.length &&
      (bytes[at + count] === bytes[at + count - 1]) === repeats
    )
      count++;
    packed.push(
      ...(repeats ? [257 - count, bytes[at]] : [count - 1, ...bytes.subarray(at, at + count)]),
    );
  }
  return Uint8Array.from(packed);
}

const COMPRESSORS = {
  none: (bytes: Uint8Array) => bytes,
  deflate: deflateSync,
  lzw,
  packbits: packBits,
};

function subtractNeighbours(values: Band, samples: number) {
  for (let i = values.length - 1; i >= samples; i--) values[i] -= values[i - samples];
}

function encodeRow(row: Band, samples: number, { predictor, bits, bigEndian }: TiffOptions) {
  if (bits) return packBitFields(Array.from(row, (value) => [Number(value), bits]));
  const size = row.BYTES_PER_ELEMENT;
  const bytes = Buffer.from(row.buffer);
  if (predictor === 3) {
    const planes = bytes.map(
      (_, i) => bytes[(i % row.length) * size + size - 1 - Math.floor(i / row.length)],
    );
    subtractNeighbours(planes, samples);
    return planes;
  }
  if (predictor === 2) {
    const Unsigned = { 1: Uint8Array, 2: Uint16Array, 4: Uint32Array, 8: BigUint64Array }[size];
    subtractNeighbours(new Unsigned(row.buffer), samples);
  }
  return bigEndian ? swapped(bytes, size) : bytes;
}

function blockSize({ width, height, tile, rowsPerStrip = Math.min(height, 16) }: TiffOptions) {
  return typeof tile === 'number' ? [tile, tile] : (tile ?? [width, rowsPerStrip]);
}

function encodeBlocks(options: TiffOptions) {
  const { width, height, bands, compression = 'none', editBlock = (bytes) => bytes } = options;
  const [blockWidth, blockHeight] = blockSize(options);
  const blocks: Uint8Array[] = [];
  for (const plane of options.planar ? bands.map((band) => [band]) : [bands]) {
    for (let top = 0; top < height; top += blockHeight) {
      const bottom = options.tile ? top + blockHeight : Math.min(top + blockHeight, height);
      for (let left = 0; left < width; left += blockWidth) {
        const rows = [];
        for (let y = top; y < bottom; y++) {
          const row = new bands[0].constructor(blockWidth * plane.length);
          const inside = y < height ? Math.min(blockWidth, width - left) : 0;
          plane.forEach((band, sample) => {
            for (let x = 0; x < inside; x++)
              row[x * plane.length + sample] = band[y * width + left + x];
          });
          rows.push(encodeRow(row, plane.length, options));
        }
        blocks.push(editBlock(COMPRESSORS[compression](Buffer.concat(rows)), blocks.length));
      }
    }
  }
  return blocks;
}

function imageTags(options: TiffOptions, offsets: number[], lengths: number[]) {
  const { bands, tile } = options;
  const typeName = bands[0].constructor.name;
  const format = typeName.includes('Float') ? 3 : typeName.includes('Uint') ? 1 : 2;
  const [blockWidth, blockHeight] = blockSize(options);
  const pointer = options.bigTiff ? 'long8' : 'long';
  const extraSamples = bands
    .slice(1)
    .map((_, i) => (options.alpha && i === bands.length - 2 ? 2 : 0));
  return {
    256: ['long', [options.width]],
    257: ['long', [options.height]],
    258: ['short', bands.map((band) => options.bits ?? 8 * band.BYTES_PER_ELEMENT)],
    259: ['short', [COMPRESSION_CODES[options.compression ?? 'none']]],
    262: ['short', [1]],
    277: ['short', [bands.length]],
    284: ['short', [options.planar ? 2 : 1]],
    317: options.predictor && ['short', [options.predictor]],
    322: tile && ['long', [blockWidth]],
    [tile ? 323 : 278]: ['long', [blockHeight]],
    [tile ? 324 : 273]: [pointer, offsets],
    [tile ? 325 : 279]: [pointer, lengths],
    338: bands.length > 1 && ['short', extraSamples],
    339: ['short', bands.map(() => format)],
  };
}

function geoTags({ transform, epsg, pixelIsPoint, nodata, scale, offset, bands }: TiffOptions) {
  const tags: Record<number, Tag> = {};
  if (transform) {
    const [left, a, b, top, d, e] = transform;
    const [x, y] = pixelIsPoint ? [left + (a + b) / 2, top + (d + e) / 2] : [left, top];
    if (b === 0 && d === 0 && e < 0) {
      tags[33550] = ['double', [a, -e, 0]];
      tags[33922] = ['double', [0, 0, 0, x, y, 0]];
    } else tags[34264] = ['double', [a, b, 0, x, d, e, 0, y, 0, 0, 0, 0, 0, 0, 0, 1]];
  }
  if (epsg || pixelIsPoint) {
    const geographic = epsg >= 4000 && epsg < 5000;
    const keys = [[1025, 0, 1, pixelIsPoint ? 2 : 1]];
    if (epsg) keys.unshift([1024, 0, 1, geographic ? 2 : 1]);
    if (epsg) keys.push([geographic ? 2048 : 3072, 0, 1, epsg]);
    tags[34735] = ['short', [1, 1, 0, keys.length, ...keys.flat()]];
  }
  if (scale !== undefined || offset !== undefined) {
    const item = (role, band, value) =>
      `<Item name="${role.toUpperCase()}" sample="${band}" role="${role}">${value}</Item>`;
    const items = bands.map(
      (_, i) => item('offset', i, offset ?? 0) + item('scale', i, scale ?? 1),
    );
    tags[42112] = ['ascii', `<GDALMetadata>${items.join('')}</GDALMetadata>`];
  }
  if (nodata !== undefined)
    tags[42113] = ['ascii', String(nodata).replace('Infinity', 'inf').replace('NaN', 'nan')];
  return tags;
}

/** The bytes of a GeoTIFF: the header, then for each image its blocks, long values and directory. */
export function encodeTiff(options: TiffOptions): Buffer {
  const { bigEndian, bigTiff, mask } = options;
  const encode = (type, ...values: number[]) => encodeValues([type, values], bigEndian);
  const [pointer, pointerBytes] = bigTiff ? ['long8', 8] : ['long', 4];
  const parts: Uint8Array[] = [];
  let length = 0;
  const append = (bytes: Uint8Array) => {
    parts.push(bytes);
    length += bytes.length;
    return length - bytes.length;
  };
  append(Buffer.from(bigEndian ? 'MM' : 'II'));
  append(bigTiff ? encode('short', 43, 8, 0) : encode('short', 42));
  let link = Buffer.alloc(pointerBytes);
  append(link);

  const appendImage = (image: TiffOptions, moreTags: object) => {
    const blocks = encodeBlocks(image);
    const offsets = blocks.map((block) => (block.length ? append(block) : 0));
    const tags = {
      ...imageTags(
        image,
        offsets,
        blocks.map((block) => block.length),
      ),
      ...moreTags,
    };
    const entries = Object.entries<Tag>(tags)
      .filter(([, tag]) => tag)
      .map(([number, tag]) => {
        const [code, size] = FIELD_TYPES[tag[0]];
        const values = encodeValues(tag, bigEndian);
        const place = values.length > pointerBytes ? encode(pointer, append(values)) : values;
        const start = [
          encode('short', Number(number), code),
          encode(pointer, values.length / size),
        ];
        return Buffer.concat([...start, place], 4 + 2 * pointerBytes);
      });
    link.set(encode(pointer, append(encode(bigTiff ? 'long8' : 'short', entries.length))));
    entries.forEach(append);
    append((link = Buffer.alloc(pointerBytes)));
  };
  appendImage(options, { ...geoTags(options), ...options.tags });
  if (mask) {
    const { width, height, tile, rowsPerStrip } = options;
    const image = { width, height, tile, rowsPerStrip, bigTiff, bands: [mask], bits: 1 };
    appendImage({ ...image, compression: 'deflate' }, { 254: ['long', [4]], 262: ['short', [4]] });
  }
  return Buffer.concat(parts);
}

/** Writes a GeoTIFF and returns its path. */
export function writeTiff(path: string, options: TiffOptions): string {
  writeFileSync(path, encodeTiff(options));
  return path;
}
