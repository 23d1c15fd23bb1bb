import { readdirSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { askPython } from '../../scripts/peers.js';
import { withBytes } from '../../src/engine/byte-source.js';
import { WGS84 } from '../../src/vector/crs/crs.js';
import { createTransform } from '../../src/vector/crs/transform.js';
import { dataFile, temporaryFiles } from '../support/files.js';
import { writeTiff } from '../support/write-tiff.js';
import { flatten, open, withReader } from '../tiff/support.js';

const file = temporaryFiles();
const JPEG_LEVELS = 2;
const ABOUT_TEN_METRES = 1e-4;

function worstDifference(ours, theirs) {
  let worst = { difference: 0 };
  for (let i = 0; i < ours.length; i++) {
    if (ours[i] === theirs[i] || (Number.isNaN(ours[i]) && Number.isNaN(theirs[i]))) continue;
    const difference = Math.abs(ours[i] - theirs[i]) || Infinity;
    if (difference > worst.difference) worst = { difference, i, ours: ours[i], gdal: theirs[i] };
  }
  return worst;
}

async function expectSameAsGdal(path, gdal, dump) {
  const { tiff } = await open(path);
  expect(tiff.grid).toMatchObject({ width: gdal.width, height: gdal.height });
  expect(tiff.grid.transform.map((n) => n + 0)).toEqual(gdal.transform.map((n) => n + 0));
  expect(tiff.bands.map((band) => band.scale)).toEqual(gdal.scales);
  expect(tiff.bands.map((band) => band.offset)).toEqual(gdal.offsets);
  await withReader(tiff, async (reader) => {
    let at = gdal.start;
    for (const window of gdal.windows) {
      for (const band of tiff.bands.keys()) {
        const ours = flatten(await reader.read(band, window), window);
        const bytes = await withBytes(dump, (source) => source.read(at, ours.byteLength));
        at += ours.byteLength;
        const worst = worstDifference(ours, new Float64Array(bytes.buffer));
        const allowed = gdal.compression.includes('JPEG') ? JPEG_LEVELS : 0;
        expect(worst.difference, JSON.stringify({ band, ...worst })).toBeLessThanOrEqual(allowed);
      }
    }
  });
  expect(tiff.grid.crs === null).toBe(gdal.centre === null);
  if (gdal.centre) {
    const point = Float64Array.from(gdal.centre.point);
    (await createTransform(tiff.grid.crs, WGS84, () => undefined))(point);
    expect(worstDifference(point, gdal.centre.degrees).difference).toBeLessThan(ABOUT_TEN_METRES);
  }
}

/** A test for each `{ name, path }`. GDAL first writes the files that `write` describes. */
function compareWithGdal(title, cases, write = []) {
  describe(title, () => {
    const dump = file(`${title}.bin`);
    let answers;
    beforeAll(() => {
      const request = { write, read: cases.map(({ path }) => path), dump };
      answers = askPython('gdal', new URL('tiff_gdal.py', import.meta.url), request);
    });
    cases.forEach(({ name, path }, i) =>
      test(name, () => expectSameAsGdal(path, answers[i], dump)),
    );
  });
}

for (const folder of ['tiff-variants', 'zonal', 'imagery']) {
  const names = readdirSync(dataFile(folder), { recursive: true }).filter((n) =>
    /\.tiff?$/.test(n),
  );
  compareWithGdal(
    folder,
    names.map((name) => ({ name, path: dataFile(folder, name) })),
  );
}

const INTEGERS = ['uint8', 'int8', 'uint16', 'int16', 'uint32', 'int32', 'uint64', 'int64'];
const FLOATS = ['float32', 'float64'];
const TILES = { tiled: true, blockxsize: 16, blockysize: 16 };
const STRIPS = { blockysize: 16 };
const LAYOUTS = [
  [1, STRIPS],
  [1, { ...TILES, bigtiff: 'yes' }],
  [3, { ...TILES, interleave: 'pixel' }],
  [2, { ...STRIPS, interleave: 'band' }],
];

function* everyLayout(dtype, options) {
  for (const endianness of ['little', 'big']) {
    for (const [count, layout] of LAYOUTS) {
      yield { dtype, count, options: { ...options, ...layout, endianness } };
    }
  }
}

function* writtenByGdal() {
  for (const dtype of [...INTEGERS, ...FLOATS]) {
    for (const compress of ['none', 'packbits', 'lzma']) yield* everyLayout(dtype, { compress });
    for (const compress of ['lzw', 'deflate', 'zstd']) {
      for (const predictor of FLOATS.includes(dtype) ? [1, 2, 3] : [1, 2]) {
        yield* everyLayout(dtype, { compress, predictor });
      }
    }
    for (const compress of dtype.endsWith('int64') ? [] : ['lerc', 'lerc_deflate', 'lerc_zstd']) {
      yield* everyLayout(dtype, { compress });
    }
    for (const nodata of [{}, { nodata: 7 }]) {
      yield { dtype, count: 2, ...nodata, options: { ...TILES, sparse_ok: true } };
    }
    for (const mask of ['internal', 'external']) yield { dtype, count: 2, mask, options: TILES };
  }
  for (const nbits of [1, 2, 4, 7, 9, 12, 15, 17, 24, 31]) {
    yield* everyLayout(nbits < 8 ? 'uint8' : nbits < 16 ? 'uint16' : 'uint32', {
      nbits,
      compress: 'lzw',
    });
  }
  for (const predictor of [1, 2, 3]) {
    yield* everyLayout('float32', { nbits: 16, compress: 'deflate', predictor });
  }
  for (const layout of [TILES, STRIPS]) {
    const picture = (count, options) => ({
      dtype: 'uint8',
      count,
      smooth: true,
      options: { ...layout, ...options },
    });
    for (const count of [1, 2, 3, 4, 5]) {
      yield picture(count, {
        compress: 'jpeg',
        interleave: count === 5 ? 'band' : 'pixel',
        alpha: 'no',
      });
    }
    yield picture(3, { compress: 'jpeg', photometric: 'minisblack' });
    yield picture(3, { compress: 'jpeg', photometric: 'ycbcr' });
    yield picture(3, { compress: 'jpeg', photometric: 'ycbcr', jpegtablesmode: 0 });
    for (const webp_lossless of [true, false]) {
      yield picture(3, { compress: 'webp', webp_lossless });
      yield picture(4, { compress: 'webp', webp_lossless, alpha: 'yes' });
    }
    for (const count of [2, 4]) {
      yield { ...picture(count, { compress: 'lerc', alpha: 'yes' }), alphas: [0, 255] };
      yield picture(count, { compress: 'lerc', alpha: 'yes' });
      yield picture(count, { alpha: 'yes', interleave: 'band' });
      yield { ...picture(count, { alpha: 'yes' }), nodata: 128 };
      for (const dtype of ['uint16', 'int16']) yield { ...picture(count, { alpha: 'yes' }), dtype };
    }
    yield {
      dtype: 'float32',
      count: 1,
      options: { ...layout, compress: 'lerc', max_z_error: 0.5 },
    };
  }
}

const matrix = [...writtenByGdal()].map((spec, i) => ({
  ...spec,
  name: JSON.stringify(spec),
  path: file(`matrix/${i}.tif`),
}));
compareWithGdal('written by GDAL', matrix, matrix);

let written = 0;
const NORTH_UP = [100, 2, 0, 50, 0, -2];

/** A file from our own writer, since GDAL would tidy these headers, with text files beside it. */
function oddFile(name, options, sidecars = {}) {
  const stem = `odd/${written++}`;
  for (const [extension, text] of Object.entries(sidecars)) file(stem + extension, text);
  const { bands = [Uint8Array.of(0, 1, 2, 255)] } = options;
  const defaults = { width: bands[0].length, height: 1, bands, transform: NORTH_UP };
  return { name, path: writeTiff(file(`${stem}.tif`), { ...defaults, ...options }) };
}

const LOWEST = -3.4028234663852886e38;
const AWKWARD = [
  0,
  1,
  2,
  -1,
  255,
  0.1,
  -9999,
  -9999.001,
  -9999.004,
  -9999.01,
  1e-45,
  1e30,
  -1e32,
  -3.4e38,
  LOWEST,
  -LOWEST,
  Infinity,
  -Infinity,
  NaN,
  -Number.MAX_VALUE,
];
const NODATA_TAGS = [
  '0',
  '1',
  '1.5',
  '-0.5',
  '-1',
  '255',
  '256',
  '0.1',
  '0,1',
  '-9999',
  ' -9999.0 ',
  '1e30',
  '-3.4e38',
  '-3.40282e+38',
  '-3.4028235e+38',
  '-3.402823466385289e+38',
  '-1e39',
  '-1.7976931348623157e+308',
  'inf',
  '-inf',
  '-1.#INF',
  'nan',
  '',
];
const sparse = {
  height: 2,
  rowsPerStrip: 1,
  editBlock: (bytes, i) => bytes.subarray(0, i ? 0 : undefined),
};

compareWithGdal('nodata tags', [
  ...[Uint8Array, Int16Array, Uint32Array, Float32Array, Float64Array].flatMap((Type) =>
    NODATA_TAGS.map((nodata) => {
      const bands = [Type.from([...AWKWARD, ...AWKWARD])];
      return oddFile(`${Type.name} '${nodata}'`, {
        ...sparse,
        width: AWKWARD.length,
        bands,
        nodata,
      });
    }),
  ),
  ...['-9999', '-10000', '0.1', '65504', '1e6'].map((nodata) =>
    oddFile(`float16 '${nodata}'`, {
      bands: [Uint16Array.of(0xf0e2, 0x2e66, 0x7bff, 0x7c00)],
      nodata,
      tags: { 339: ['short', [3]] },
    }),
  ),
  oddFile('the least int64', {
    bands: [BigInt64Array.of(-(2n ** 63n), 5n)],
    nodata: '-9223372036854775808',
  }),
  oddFile('the greatest uint64', {
    bands: [BigUint64Array.of(2n ** 64n - 1n, 5n)],
    nodata: '18446744073709551615',
  }),
  oddFile('a colour', {
    bands: [Uint8Array.of(1, 1, 0, 2), Uint8Array.of(2, 0, 2, 1)],
    tags: {
      42112: ['ascii', '<GDALMetadata><Item name="NODATA_VALUES">1 2</Item></GDALMetadata>'],
    },
  }),
  oddFile('alpha, with nodata out of range', {
    bands: [Uint8Array.of(1, 2), Uint8Array.of(0, 9)],
    alpha: true,
    nodata: -1,
  }),
  ...[false, true].map((bigEndian) =>
    oddFile(`24-bit floats, big-endian: ${bigEndian}`, {
      bands: [Uint32Array.of(0x3f803f, 0xc012c0, 0x004000, 0x41233e)],
      bits: 24,
      bigEndian,
      tags: { 339: ['short', [3]] },
    }),
  ),
]);

const WORLD = '2\r\n0.5\r\n0.25\r\n-3\r\n1000\r\n2000\r\n';
const aux = (xml) => ({ '.tif.aux.xml': `<PAMDataset>${xml}</PAMDataset>` });
const auxBand = (xml) => aux(`<PAMRasterBand band="1">${xml}</PAMRasterBand>`);
const unplaced = { transform: undefined };

compareWithGdal('georeferencing', [
  oddFile('none', unplaced),
  oddFile('rotated points', {
    transform: [10, 1, 0.3, 20, 0.2, -1],
    pixelIsPoint: true,
    epsg: 32611,
  }),
  oddFile('a tiepoint inside', { tags: { 33922: ['double', [2, 1, 0, 70, 80, 0]] } }),
  oddFile('a negative pixel height', { tags: { 33550: ['double', [2, -2, 0]] } }),
  ...['.tfw', '.TFW', '.tifw', '.wld'].map((extension) =>
    oddFile(extension, unplaced, { [extension]: WORLD }),
  ),
  oddFile('a world file with decimal commas', unplaced, { '.tfw': WORLD.replaceAll('.', ',') }),
  oddFile(
    'a world file and points',
    { ...unplaced, pixelIsPoint: true, epsg: 32611 },
    { '.tfw': WORLD },
  ),
  oddFile('tags against a world file', {}, { '.tfw': WORLD }),
  oddFile(
    '.aux.xml against tags',
    {},
    aux('<SRS>EPSG:32611</SRS><GeoTransform> 1e1, 2, 0, 3, 0, -4</GeoTransform>'),
  ),
  oddFile('nodata in .aux.xml', {}, auxBand('<NoDataValue>2.0E+00</NoDataValue>')),
  oddFile('nodata in both', { nodata: 1 }, auxBand('<NoDataValue>2</NoDataValue>')),
  oddFile('scale in .aux.xml', {}, auxBand('<Offset>3</Offset><Scale>0.5</Scale>')),
  oddFile('scale in both', { scale: 2, offset: 7 }, auxBand('<Scale>0.5</Scale>')),
  oddFile(
    'alpha in .aux.xml',
    { bands: [Uint8Array.of(1, 2), Uint8Array.of(0, 9)] },
    aux('<PAMRasterBand band="2"><ColorInterp>Alpha</ColorInterp></PAMRasterBand>'),
  ),
  ...[[], [4096, 0, 1, 5703]].map((vertical) =>
    oddFile(`a z scale, vertical CRS: ${vertical.length > 0}`, {
      tags: {
        33550: ['double', [2, 2, 0.5]],
        33922: ['double', [0, 0, 4, 70, 80, 100]],
        34735: [
          'short',
          [1, 1, 1, 2 + vertical.length / 4, 1024, 0, 1, 1, 3072, 0, 1, 32611, ...vertical],
        ],
      },
    }),
  ),
]);
