// While a task waits for a download, its thread runs others. None may disturb what another holds.
import { readFileSync } from 'node:fs';
import { configure, RasterFrame, VectorFrame } from 'geoframes';
import { beforeAll, beforeEach, expect, test } from 'vitest';
import { writeHdf5 } from '../netcdf/support.js';
import { temporaryFiles } from '../support/files.js';
import { box, features, point, polygon } from '../support/frames.js';
import { seededRandom } from '../support/random.js';
import { noiseScene, SIDE } from './scene.js';
import { isolatedRemote, testServer } from './server.js';

const server = testServer();
isolatedRemote();
const file = temporaryFiles();

const NAMES = ['1.tif', '2.tif', '3.tif'];
const zones = features(
  [
    box(3.5, 7.2, 300, 280),
    polygon([
      [20, 500],
      [505, 470],
      [260, 9],
      [20, 500],
    ]),
  ],
  32633,
);
const series = (at) =>
  RasterFrame.read(NAMES.map(at), { time: (path) => new Date(2020, +path.at(-5), 1) });
const summed = (raster) => zones.zonalStats(raster, ['count', 'sum', 'std']).toRows();

beforeAll(async () => {
  const mask = Uint8Array.from({ length: SIDE * SIDE }, (_, i) => +(i % 7 > 0));
  const layouts = [{ compression: 'deflate', predictor: 2 }, { mask }, { bigEndian: true }];
  NAMES.forEach((name, i) => file(name, noiseScene(i + 1, layouts[i]).bytes));
  const random = seededRandom(4);
  const axis = Float64Array.from({ length: 256 }, (_, i) => 2 * i + 1);
  writeHdf5(file('cube.nc'), (add) => {
    const data = Float32Array.from({ length: 256 * 256 }, random);
    add('x', axis);
    add('y', axis);
    add('packed', data, { shape: [256, 256], chunks: [32, 32], compression: 'gzip' });
    add('plain', data, { shape: [256, 256] });
  });
  const points = features(
    Array.from({ length: 3000 }, () => point(SIDE * random(), SIDE * random())),
    32633,
  );
  for (const name of ['a.parquet', 'b.parquet', 'a.fgb', 'b.fgb', 'a.gpkg', 'b.gpkg'])
    await points.filter(`id % 2 == ${+(name[0] === 'a')}`).write(file(name));
});

beforeEach(() => {
  configure({ threads: 1, http: { readAhead: 4096 } });
  server.delay = 5;
});

const pointsOf = (extension) => (at) =>
  VectorFrame.read([at(`a.${extension}`), at(`b.${extension}`)]).toRows();
const cube = (variable) => (at) =>
  summed(RasterFrame.read(at('cube.nc'), { variable, crs: 32633 }).retile(64));

test.each(
  Object.entries({
    'weighted zonal statistics': (at) =>
      zones
        .zonalStats(series(at), ['mean', 'median'], {
          rule: 'fraction',
          weights: RasterFrame.read(at('2.tif')),
        })
        .toRows(),
    'matches of two bands': (at) =>
      zones
        .raptorJoin(RasterFrame.read({ a: at('1.tif'), b: at('2.tif') }))
        .agg({ a: ['a', 'sum'], b: ['b', 'sum'] })
        .toRows(),
    composites: (at) => summed(series(at).composite(['median', 'mean'])),
    'a focal mean of algebra': (at) =>
      summed(
        RasterFrame.read({ a: at('1.tif'), b: at('2.tif') })
          .withBand('c', 'a / (a + b)')
          .select('c')
          .focal('mean'),
      ),
    'a warp': (at) =>
      summed(
        RasterFrame.read(at('2.tif')).resample({ resolution: 1.7, method: 'bilinear' }).retile(64),
      ),
    'NetCDF in chunks': cube('packed'),
    'NetCDF in rows': cube('plain'),
    GeoParquet: pointsOf('parquet'),
    FlatGeobuf: pointsOf('fgb'),
    GeoPackage: pointsOf('gpkg'),
  }),
)('%s: the same bits as from disk', async (_, query) => {
  const local = await query((name) => file(name));
  expect(await query((name) => server.put(`/${name}`, readFileSync(file(name))))).toEqual(local);
  expect(server.mostAtOnce).toBeGreaterThan(1);
});

test("the chunks of a NetCDF file's tiles are asked for together", async () => {
  const url = server.put('/cube.nc', readFileSync(file('cube.nc')));
  const [{ count }] = await RasterFrame.read(url, { variable: 'packed' }).stats(['count']).toRows();
  expect(count).toBe(256 * 256);
  expect(Math.max(...server.log.map(({ bytes }) => bytes))).toBeGreaterThan(200_000);
});
