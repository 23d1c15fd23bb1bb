// What the join reads, in bytes. Tiles are uncompressed, and far larger than the file's tables.
import { configure, RasterFrame, VectorFrame } from 'geoframes';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { temporaryFiles } from '../support/files.js';
import { box, features, line, point, polygon, ring } from '../support/frames.js';
import { writeTiff } from '../support/write-tiff.js';

const file = temporaryFiles();
const TILE = 256;
const SIDE = 6 * TILE;
const day = (path) => new Date(Date.UTC(2020, 0, +/(\d)\.tif$/.exec(path)[1]));

/** 6 × 6 tiles, with a tile to the unit and y downwards. */
function write(name, bandCount, options = {}) {
  const bands = Array.from({ length: bandCount }, (_, band) =>
    new Uint8Array(SIDE * SIDE).fill(band + 1),
  );
  const transform = [0, 1 / TILE, 0, 0, 0, 1 / TILE];
  writeTiff(file(name), { width: SIDE, height: SIDE, bands, transform, tile: TILE, ...options });
}

beforeAll(() => {
  for (const name of ['day1.tif', 'day2.tif', 'day3.tif']) write(name, 1);
  write('chunky.tif', 2);
  write('planar.tif', 2, { planar: true });
});
afterAll(() => configure({ threads: undefined }));

const single = () => RasterFrame.read(file('day1.tif'));
const series = () => RasterFrame.read(file('day*.tif'), { time: day });

async function tilesRead(frame) {
  let bytes = 0;
  await frame.toRows({ onProgress: ({ bytesRead }) => (bytes = bytesRead) });
  return Math.floor(bytes / TILE ** 2);
}

describe.each([1, 2])('on %d threads', (threads) => {
  beforeAll(() => configure({ threads }));

  // Its box covers all 36 tiles, and its hole the middle 16.
  const frame = polygon(ring(0.5, 0.5, 5.5, 5.5), ring(1, 1, 5, 5));
  const diagonal = line([0.5, 0.25], [5.5, 5.25]);
  const stack = Array.from({ length: 30 }, (_, i) => box(0.9, 0.9, 1.1, 1.1 + i / 100));

  test.each([
    ['a zone with a hole', [frame], 20],
    ['a diagonal line', [diagonal], 11],
    ['a zone that is one tile exactly', [box(2, 2, 3, 3)], 1],
    ['zones that overlap', stack, 4],
    ['points', [point(0.5, 0.5), point(0.6, 0.6), point(5, 5), point(9, 9)], 2],
  ])('%s needs its own tiles, once each', async (_, geometries, tiles) => {
    for (const rule of ['center', 'touched', 'fraction']) {
      const stats = features(geometries).zonalStats(single(), ['std', 'median', 'last'], { rule });
      expect(await tilesRead(stats), rule).toBe(tiles);
    }
  });

  test('so does a join, fused or not', async () => {
    const join = features([diagonal, ...stack.slice(0, 2)]).raptorJoin(single());
    expect(await tilesRead(join)).toBe(12);
    expect(await tilesRead(join.groupBy('id').agg({ n: ['b1', 'sum'] }))).toBe(12);
  });

  test('bands stored together are read together, and others only if they are wanted', async () => {
    const zones = features(stack);
    const [chunky, planar] = ['chunky.tif', 'planar.tif'].map((n) => RasterFrame.read(file(n)));
    expect(await tilesRead(zones.zonalStats(chunky, ['sum']))).toBe(8);
    expect(await tilesRead(zones.zonalStats(planar, ['sum']))).toBe(8);
    expect(await tilesRead(zones.zonalStats(planar, ['sum']).select('b2_sum'))).toBe(4);
  });

  const oneTile = () => features([box(2.25, 2.25, 2.75, 2.75)]);
  const chunky = () => RasterFrame.read(file('chunky.tif'));
  const ratio = () => chunky().withBand('ratio', '(b2 - b1) / (b2 + b1)').select('ratio');

  test.each([
    ['map algebra', ratio, 1 / 3, 2],
    ['a mask', () => chunky().mask('b1 > 1').select('b2'), 2, 2],
    ['a composite', () => series().withBand('b1', 'b1 * 4').composite('sum'), 12, 3],
    ['a mosaic', () => RasterFrame.read(file('day*.tif')).mosaic(), 1, 1],
    ['a focal sum', () => single().focal('sum', { size: 3 }), 9, 3],
  ])('%s is computed only under the zones', async (_, derive, mean, mostTiles) => {
    const stats = oneTile().zonalStats(derive(), ['mean', 'count']);
    expect(await stats.toRows()).toMatchObject([
      { mean: expect.closeTo(mean, 6), count: 128 ** 2 },
    ]);
    expect(await tilesRead(stats)).toBeLessThanOrEqual(mostTiles);
  });

  test('so are derived weights', async () => {
    const raster = RasterFrame.read(file('planar.tif'));
    const weights = raster.withBand('w', 'b2 / 8').select('w');
    const stats = oneTile().zonalStats(raster.select('b1'), ['count'], { weights });
    expect(await stats.toRows()).toMatchObject([{ count: 128 ** 2 / 4 }]);
    expect(await tilesRead(stats)).toBe(2);
  });

  test('a scene is read only under the features of its date', async () => {
    const visits = VectorFrame.fromRows([
      { from: day('1.tif'), to: day('2.tif'), geometry: point(0.5, 0.5) },
      { from: day('3.tif'), to: day('3.tif'), geometry: point(1.5, 0.5) },
    ]);
    const nearest = { column: 'from', toleranceDays: 0.5 };
    expect(await tilesRead(visits.extract(series()))).toBe(6);
    expect(
      await tilesRead(visits.extract(series(), { matchTime: { from: 'from', to: 'to' } })),
    ).toBe(3);
    expect(await tilesRead(visits.extract(series(), { matchTime: nearest }))).toBe(2);
  });
});
