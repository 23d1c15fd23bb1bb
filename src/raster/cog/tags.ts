import type { GeoKeys } from '../../vector/crs/geokeys.js';
import type { Transform } from '../grid.js';
import { ARRAY_TYPES, isFloat } from '../tiff/cell-types.js';
import { TAG } from '../tiff/directory.js';
import type { Level, TileFormat } from './format.js';
import { numbersEntry, textEntry, type Entry } from './header.js';

const COMPRESSION_CODES = { none: 1, lzw: 5, deflate: 8 } as const;
const DATE_TIME_TAG = 306;

const short = (tag: number, ...values: number[]): Entry => numbersEntry(tag, 'short', values);

function numberText(value: number): string {
  return String(value).replace('NaN', 'nan').replace('Infinity', 'inf');
}

/** The tags of the full image and of each overview. */
export function imageEntries(
  { width, height }: Level,
  isOverview: boolean,
  format: TileFormat,
  bandNames: readonly string[],
): Entry[] {
  const { type, nodata, tileSize } = format;
  const each = (value: number): number[] => bandNames.map(() => value);
  const isColour = type === 'uint8' && /^(red,green,blue(,|$)|b1,b2,b3$)/.test(bandNames.join());
  const extras = each(0).slice(isColour ? 3 : 1);
  return [
    isOverview && numbersEntry(TAG.NewSubfileType, 'long', [1]),
    numbersEntry(TAG.ImageWidth, 'long', [width]),
    numbersEntry(TAG.ImageLength, 'long', [height]),
    short(TAG.BitsPerSample, ...each(8 * ARRAY_TYPES[type].BYTES_PER_ELEMENT)),
    short(TAG.Compression, COMPRESSION_CODES[format.compression]),
    short(TAG.Photometric, isColour ? 2 : 1),
    short(TAG.SamplesPerPixel, bandNames.length),
    short(TAG.PlanarConfiguration, 1),
    format.predictor && short(TAG.Predictor, isFloat(type) ? 3 : 2),
    short(TAG.TileWidth, tileSize),
    short(TAG.TileLength, tileSize),
    extras.length > 0 && short(TAG.ExtraSamples, ...extras),
    short(TAG.SampleFormat, ...each(isFloat(type) ? 3 : type.startsWith('u') ? 1 : 2)),
    nodata !== null && textEntry(TAG.GdalNodata, numberText(nodata)),
  ].filter((entry) => entry !== false);
}

export function transformEntries([x, a, b, y, c, d]: Transform): Entry[] {
  if (b === 0 && c === 0 && a > 0 && d < 0) {
    return [
      numbersEntry(TAG.ModelPixelScale, 'double', [a, -d, 0]),
      numbersEntry(TAG.ModelTiepoint, 'double', [0, 0, 0, x, y, 0]),
    ];
  }
  const matrix = [a, b, 0, x, c, d, 0, y, 0, 0, 0, 0, 0, 0, 0, 1];
  return [numbersEntry(TAG.ModelTransformation, 'double', matrix)];
}

/** A number is stored as a short, and a list as doubles. */
export function geoKeyEntries(keys: GeoKeys): Entry[] {
  if (keys.size === 0) return [];
  const shorts = [1, 1, 0, keys.size];
  const doubles: number[] = [];
  let text = '';
  for (const [key, value] of [...keys].sort(([a], [b]) => a - b)) {
    if (typeof value === 'number') shorts.push(key, 0, 1, value);
    else if (typeof value === 'string') {
      shorts.push(key, TAG.GeoAsciiParams, Buffer.byteLength(value) + 1, Buffer.byteLength(text));
      text += `${value}|`;
    } else {
      shorts.push(key, TAG.GeoDoubleParams, value.length, doubles.length);
      doubles.push(...value);
    }
  }
  return [
    short(TAG.GeoKeyDirectory, ...shorts),
    doubles.length > 0 && numbersEntry(TAG.GeoDoubleParams, 'double', doubles),
    text !== '' && textEntry(TAG.GeoAsciiParams, text),
  ].filter((entry) => entry !== false);
}

function escapeXml(text: string): string {
  const printable = text.replace(/\p{Cc}/gu, ' ');
  return printable.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
}

/** The names and packing of the bands, how the overviews were made, and the time (or NaN). */
export function metadataEntries(
  { packings, overviews }: TileFormat,
  bandNames: readonly string[],
  time: number,
): Entry[] {
  const items = bandNames.flatMap((name, band) => {
    const item = (role: string, value: string | number): string =>
      `<Item name="${role.toUpperCase()}" sample="${band}" role="${role}">${value}</Item>`;
    const { scale, offset } = packings[band];
    const packing =
      scale === 1 && offset === 0 ? [] : [item('scale', scale), item('offset', offset)];
    // GDAL unescapes an item's text twice.
    return [item('description', escapeXml(escapeXml(name))), ...packing];
  });
  if (overviews) {
    const method = overviews.toUpperCase();
    items.push(`<Item name="OVERVIEW_RESAMPLING" domain="IMAGE_STRUCTURE">${method}</Item>`);
  }
  const entries = [
    textEntry(TAG.GdalMetadata, `<GDALMetadata>\n${items.join('\n')}\n</GDALMetadata>`),
  ];
  if (Number.isNaN(time)) return entries;
  const stamp = new Date(time).toISOString().slice(0, 19).replaceAll('-', ':').replace('T', ' ');
  return [...entries, textEntry(DATE_TIME_TAG, stamp)];
}
