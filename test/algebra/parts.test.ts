import { RasterFrame } from 'geoframes';
import { describe, expect, test } from 'vitest';
import { temporaryFiles } from '../support/files.js';
import { box, features, strictQueries } from '../support/frames.js';
import { filled, valuesOf } from './support.js';

strictQueries();
const file = temporaryFiles();

const grid = (valueAt, changes = {}) =>
  RasterFrame.fromArray({
    width: 4,
    height: 4,
    transform: [0, 1, 0, 4, 0, -1],
    bands: { b1: filled(Float64Array, 16, valueAt) },
    ...changes,
  }).retile(2);
const counting = grid((i) => i + 1);
const zone = features([box(0, 0, 4, 4)]);

describe('a band made from a column that differs from tile to tile', () => {
  const anomaly = counting.withColumn('m', 'mean(b1)').withBand('b1', 'b1 - m');
  const same = grid((i) => [-2.5, -1.5, 1.5, 2.5][(i % 2) + 2 * ((i >> 2) % 2)]);
  const copy = ({ bands }) => bands.b1;
  const largest = ({ bands }) => bands.b1.map(() => Math.max(...bands.b1.filter(Number.isFinite)));

  test.each([
    ['focal', (raster) => raster.focal('max')],
    ['focal, twice', (raster) => raster.focal('max').withBand('b1', '-b1').focal('sum')],
    ['focal, after sort', (raster) => raster.withColumn('k', 'max(b1)').sort('k').focal('max')],
    ['focal, after a callback', (raster) => raster.filter(() => true).focal('max')],
    ['mapTiles, then focal', (raster) => raster.mapTiles(copy, { bands: ['b1'] }).focal('max')],
    ['mapTiles', (raster) => raster.mapTiles(largest, { bands: ['b1'], margin: 1 })],
    ['resample', (raster) => raster.resample({ resolution: 4, method: 'average' })],
    ['composite', (raster) => raster.composite('missing')],
    ['stack', (raster) => counting.stack(raster).withBand('b1', 'b1 * b1_2')],
  ])('is one raster to %s', async (_, verb) => {
    expect(await valuesOf(verb(anomaly))).toEqual(await valuesOf(verb(same)));
  });

  test('is one raster while the column is kept, too', async () => {
    const rows = await anomaly.focal('max').stats(['sum'], { by: 'm' }).toRows();
    expect(rows.map(({ sum }) => sum)).toEqual([10, 10, 10, 10]);
  });

  test('is one raster in a cache', async () => {
    const cached = await anomaly.cache();
    expect(await valuesOf(cached.focal('max'))).toEqual(await valuesOf(same.focal('max')));
  });

  test('is one raster to write, and as weights', async () => {
    await anomaly.write(file('anomaly.tif'));
    expect(await valuesOf(RasterFrame.read(file('anomaly.tif')))).toEqual(await valuesOf(same));
    const weights = anomaly.withBand('b1', 'abs(b1)');
    expect(await zone.zonalStats(counting, ['count'], { weights }).toRows()).toMatchObject([
      { count: 32 },
    ]);
  });
});

describe('a filter on tiles', () => {
  const peaks = counting.withColumn('peak', 'max(b1)');
  const sumOf = async (raster) => (await raster.stats('sum').toRows())[0].sum;

  test('hides pixels from a neighbourhood only if it comes first', async () => {
    // The windows of the top two rows hold 2, 3, 3 and 2 columns, and 2 or 3 rows.
    expect(await sumOf(peaks.filter('peak < 9').focal('count'))).toBe(10 * (2 + 2));
    expect(await sumOf(peaks.focal('count').filter('peak < 9'))).toBe(10 * (2 + 3));
    expect(await sumOf(peaks.sort('peak').focal('count').filter('peak < 9'))).toBe(10 * (2 + 3));
  });

  test('leaves a raster that can get new tiles', async () => {
    const top = peaks.filter('peak < 9').drop('peak');
    expect(await valuesOf(top.resample({ resolution: 4, method: 'sum' }))).toEqual([36]);
  });

  test('stays with its scene where a crop drops another', async () => {
    const far = grid(() => 1, { transform: [100, 1, 0, 4, 0, -1] });
    const cropped = far.concat(counting.filter('max(b1) < 7')).clip(zone, { crop: true });
    expect(await valuesOf(cropped)).toEqual([1, 2, 5, 6]);
  });

  test('drops weights', async () => {
    for (const weights of [counting.filter('max(b1) < 9'), peaks.filter('peak < 9')]) {
      const rows = await zone.zonalStats(counting, ['count', 'max'], { weights }).toRows();
      expect(rows).toMatchObject([{ count: 36, max: 8 }]);
    }
  });
});

test('first and last follow time in stats, as in zonalStats', async () => {
  const late = grid((i) => 101 + i, { time: '2020-02-01' });
  const both = late.concat(grid((i) => 1 + i, { time: '2020-01-01' }));
  const ends = [{ first: 1, last: 116 }];
  expect(await both.stats(['first', 'last']).toRows()).toEqual(ends);
  expect(await zone.zonalStats(both, ['first', 'last']).toRows()).toMatchObject(ends);
});

test('a raster without times gets them from concat and fillNull', async () => {
  const dated = (time) => grid((i) => i, { time });
  const mixed = counting.concat(dated('2020-01-01'), dated('2020-01-02'));
  expect(await mixed.mosaic().metadata().count()).toBe(3);
  const given = counting.fillNull({ time: new Date('2020-06-15') });
  expect(await given.stats('sum', { period: 'year' }).toRows()).toEqual([
    { time: new Date('2020-01-01'), sum: 136 },
  ]);
});
