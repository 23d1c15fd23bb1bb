import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { encode } from '../../src/engine/encoding.js';
import { WGS84 } from '../../src/vector/crs/crs.js';
import { temporaryFiles } from '../support/files.js';
import { writeTiff } from '../support/write-tiff.js';
import { open } from './support.js';

const file = temporaryFiles();
const NORTH_UP = [100, 2, 0, 50, 0, -2];
let count = 0;

function openWith(options, sidecars = {}, openOptions = {}) {
  const stem = `image${count++}`;
  for (const [extension, text] of Object.entries(sidecars)) file(stem + extension, text);
  const image = { width: 2, height: 1, bands: [Uint8Array.of(1, 2)], ...options };
  return open(writeTiff(file(`${stem}.tif`), image), openOptions);
}

test.each([[NORTH_UP], [[0, 1, 0, 0, 0, 1]], [[10, 1, 0.5, 20, 0.25, -1]]])(
  'the transform %j',
  async (transform) => {
    const { tiff, warnings } = await openWith({ transform, epsg: 32611 });
    expect(tiff.grid).toMatchObject({ transform, crs: { id: 'EPSG:32611' } });
    expect(warnings).toEqual([]);
  },
);

test('PixelIsPoint moves the corner by half a pixel, whatever the CRS', async () => {
  const tags = { 33922: ['double', [0, 0, 0, 100, 50, 0]] };
  const options = { transform: NORTH_UP, epsg: 1, pixelIsPoint: true, tags };
  const { tiff } = await openWith(options, {}, { crs: WGS84 });
  expect(tiff.grid).toMatchObject({ transform: [99, 2, 0, 51, 0, -2], crs: WGS84 });
});

test('the crs option gets past broken GeoKeys', async () => {
  const options = {
    transform: NORTH_UP,
    tags: { 34735: ['short', [1, 1, 0, 1, 2057, 34736, 1, 5]] },
  };
  await expect(openWith(options)).rejects.toThrow(/GeoKey 2057 .* crs option/);
  expect((await openWith(options, {}, { crs: WGS84 })).tiff.grid.crs).toBe(WGS84);
});

test('a world file and a .prj, saved on Windows', async () => {
  const prj =
    'GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]]';
  const { tiff } = await openWith(
    {},
    {
      '.TFW': '\ufeff2,0\r\n0\r\n0\r\n-2\r\n101\r\n49\r\n',
      '.prj': Buffer.from(`\ufeff${prj}`, 'utf16le'),
    },
  );
  expect(tiff.grid).toMatchObject({ transform: NORTH_UP, crs: { id: 'EPSG:4326' } });
});

test('.aux.xml overrides the tags', async () => {
  const xml = `<?xml version="1.0"?>
    <PAMDataset>
      <SRS dataAxisToSRSAxisMapping="2,1">GEOGCS[&quot;WGS 84&quot;,DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]]</SRS>
      <GeoTransform>  1.0e+01,  1,  0,  20,  0, -1</GeoTransform>
      <PAMRasterBand band="1"><NoDataValue>2.0E+00</NoDataValue><Scale>0.5</Scale></PAMRasterBand>
    </PAMDataset>`;
  const { tiff } = await openWith(
    { transform: NORTH_UP, epsg: 32611, nodata: 1 },
    { '.tif.aux.xml': xml },
  );
  expect(tiff.grid).toMatchObject({ transform: [10, 1, 0, 20, 0, -1], crs: { id: 'EPSG:4326' } });
  expect(tiff.bands).toMatchObject([{ nodata: 2, scale: 0.5, offset: 0 }]);
});

test('scale and offset from the tags', async () => {
  const { tiff } = await openWith({ scale: 0.0001, offset: -0.1 });
  expect(tiff.bands).toMatchObject([
    { cellType: 'uint8', nodata: null, scale: 0.0001, offset: -0.1 },
  ]);
});

test.each([{}, { 33550: ['double', [2, 2, 0]] }])(
  'no georeferencing gives a warning: %j',
  async (tags) => {
    const { tiff, warnings } = await openWith({ tags });
    expect(tiff.grid).toMatchObject({ transform: [0, 1, 0, 0, 0, 1], crs: null });
    expect(warnings).toMatchObject([{ code: 'NO_GEOREFERENCING' }]);
  },
);

test.each([
  [
    { tags: { 33922: ['double', [0, 0, 0, 5, 5, 0, 1, 0, 0, 6, 5, 0]] } },
    {},
    /control points.*gdalwarp/,
  ],
  [
    { transform: NORTH_UP },
    { '.tif.aux.xml': '<PAMDataset><GCPList></GCPList></PAMDataset>' },
    /control points/,
  ],
  [{ tags: { 50844: ['double', new Float64Array(92)] } }, {}, /RPC/],
  [{ transform: [0, 1, 1, 0, 1, 1] }, {}, /no finite area/],
  [{ transform: [NaN, 1, 0, 0, 0, -1] }, {}, /no finite area/],
  [{}, { '.tfw': '1\n0\n0\n-1\n' }, /\.tfw is damaged: it has 4 numbers/],
  [{}, { '.tfw': '1 0 0 -1 east 0' }, /\.tfw is damaged.*'east'/],
  [{}, { '.tif.aux.xml': '<PAMDataset><SRS>EPSG' }, /aux\.xml is damaged/],
])('refuses %j with %j', async (options, sidecars, message) => {
  await expect(openWith(options, sidecars)).rejects.toThrow(message);
});

test('a second page is reported', async () => {
  const path = writeTiff(file('pages.tif'), {
    width: 1,
    height: 1,
    bands: [Uint8Array.of(1)],
    transform: NORTH_UP,
    mask: Uint8Array.of(0),
  });
  const bytes = readFileSync(path);
  const maskType = Buffer.of(254, 0, 4, 0, 1, 0, 0, 0, 4);
  bytes[bytes.indexOf(maskType) + 8] = 2;
  const { tiff, warnings } = await open(file('pages.tif', bytes));
  expect(tiff.mask).toBeNull();
  expect(warnings).toMatchObject([{ code: 'DROPPED_DATA' }]);
});

test('the header stays small however many strips there are', async () => {
  const { tiff } = await openWith({
    width: 1,
    height: 5000,
    rowsPerStrip: 1,
    bands: [new Uint8Array(5000)],
  });
  expect(encode(tiff).length).toBeLessThan(1500);
});
