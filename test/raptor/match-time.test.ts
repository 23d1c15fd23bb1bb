import { RasterFrame, VectorFrame } from 'geoframes';
import { beforeAll, describe, expect, test } from 'vitest';
import { temporaryFiles } from '../support/files.js';
import { box, ONE_TO_SIXTEEN, point, strictQueries } from '../support/frames.js';
import { seededRandom } from '../support/random.js';
import { writeTiff } from '../support/write-tiff.js';

strictQueries();
const file = temporaryFiles();
const june = (day) => new Date(Date.UTC(2020, 5, day));
const dayOf = (time) => time?.getUTCDate() ?? null;
const time = (path) => june(+/(\d+)\.tif$/.exec(path)[1]);
const frame = (rows) => VectorFrame.fromRows(rows, { crs: 32617 });
const quarter = box(0, 2, 2, 4);
const first = point(0.5, 3.5);

/** On June 1, 11 and 21: 1 to 16, plus 100 times the day. The first pixel is missing on the 11th. */
const series = () => RasterFrame.read(file('series/*.tif'), { time });
beforeAll(() => {
  for (const day of [1, 11, 21]) {
    const values = Int16Array.from(ONE_TO_SIXTEEN, (value) => value + 100 * day);
    if (day === 11) values[0] = -1;
    const grid = { width: 4, height: 4, transform: [0, 1, 0, 4, 0, -1], epsg: 32617 };
    writeTiff(file(`series/${day}.tif`), { ...grid, bands: [values], nodata: -1 });
  }
});

describe('the nearest scene', () => {
  const matchTime = { column: 'seen', toleranceDays: 10 };
  const sightings = () =>
    frame([
      { seen: june(12), geometry: point(1.5, 3.5) },
      { seen: june(12), geometry: first },
      { seen: june(6), geometry: point(1.5, 3.5) },
      { seen: june(31), geometry: first },
      { seen: june(32), geometry: first },
      { seen: null, geometry: first },
      { seen: june(1), geometry: point(9, 9) },
    ]);
  const expected = [
    [11, 1102],
    [21, 2101],
    [1, 102],
    [21, 2101],
    [null, null],
    [null, null],
    [null, null],
  ];

  test.each(['nearest', 'bilinear'])('has a valid pixel; ties go back (%s)', async (method) => {
    const rows = await sightings().extract(series(), { matchTime, method }).toRows();
    expect(rows.map((row) => [dayOf(row.time), row.b1])).toEqual(expected);
  });

  test('is the same in zonalStats and raptorJoin', async () => {
    const stats = await sightings().zonalStats(series(), ['sum', 'count'], { matchTime }).toRows();
    expect(stats.map((row) => [dayOf(row.time), row.sum])).toEqual(expected);
    expect(stats.map((row) => row.count)).toEqual([1, 1, 1, 1, 0, 0, 0]);
    const joined = await sightings().raptorJoin(series(), { matchTime, how: 'left' }).toRows();
    joined.sort((a, b) => a.zoneIndex - b.zoneIndex);
    expect(joined.map((row) => [dayOf(row.time), row.b1])).toEqual(expected);
  });

  test('does not depend on what is selected or filtered afterwards', async () => {
    const times = await sightings().extract(series(), { matchTime }).select('time').toRows();
    expect(times.map((row) => dayOf(row.time))).toEqual(expected.map(([day]) => day));
    const early = sightings().raptorJoin(series(), { matchTime });
    expect(await early.filter('time < limit', { limit: june(5) }).count()).toBe(1);
  });

  test('is found for each value of `by`', async () => {
    const raster = series().withColumn('late', 'time > limit', { limit: june(15) });
    const rows = await frame([12, 2].map((day) => ({ seen: june(day), geometry: quarter })))
      .zonalStats(raster, ['count'], { by: ['time', 'late'], matchTime })
      .toRows();
    expect(rows.map((row) => [row.late, dayOf(row.time), row.count])).toEqual([
      [false, 11, 3],
      [true, 21, 4],
      [false, 1, 4],
      [true, null, 0],
    ]);
  });

  test('of a raster with no scene left is none', async () => {
    const none = series().filter('year(time) < 2000');
    const rows = await sightings().extract(none, { matchTime }).toRows();
    expect(rows.map((row) => [row.time, row.b1])).toEqual(expected.map(() => [null, null]));
    expect(await sightings().raptorJoin(none, { matchTime }).count()).toBe(0);
  });
});

describe('a range', () => {
  const matchTime = { from: 'sown', to: 'cut' };
  const fields = (geometry) =>
    frame([
      { sown: '2020-06-01', cut: '2020-06-11', geometry },
      { sown: '2020-06-12', cut: '2020-06-20', geometry },
      { sown: '2020-06-21T02:00+02:00', cut: '2021-01-01', geometry },
      { sown: '2020-06-01', cut: null, geometry },
    ]);

  test('pools its scenes, both ends included', async () => {
    const rows = await fields(quarter)
      .zonalStats(series(), ['count', 'max'], { matchTime })
      .toRows();
    expect(rows.map(({ count, max }) => [count, max])).toEqual([
      [7, 1106],
      [0, null],
      [4, 2106],
      [0, null],
    ]);
  });

  test('gives rows for its own times, or one empty row', async () => {
    const rows = await fields(first).extract(series(), { matchTime }).toRows();
    expect(rows.map((row) => [dayOf(row.time), row.b1])).toEqual([
      [1, 101],
      [11, null],
      [null, null],
      [21, 2101],
      [null, null],
    ]);
  });

  test('cuts a period short', async () => {
    const options = { matchTime, period: 'month' };
    const rows = await fields(quarter).zonalStats(series(), ['count'], options).toRows();
    expect(rows.map((row) => [dayOf(row.time), row.count])).toEqual([
      [1, 7],
      [null, 0],
      [1, 4],
      [null, 0],
    ]);
  });

  test('holds in a join that is fused with its aggregate', async () => {
    const totals = fields(quarter)
      .raptorJoin(series(), { matchTime })
      .groupBy('zoneIndex')
      .agg({ n: ['b1', 'count'] });
    expect(await totals.explain()).toContain('fused');
    expect(await totals.toRows()).toEqual([
      { zoneIndex: 0, n: 7 },
      { zoneIndex: 2, n: 4 },
    ]);
  });
});

test('zones across many tiles agree with a choice among the results by time', async () => {
  const random = seededRandom(4);
  const whole = (limit) => Math.floor(random() * limit);
  for (const day of [2, 5, 9, 14, 20]) {
    const values = Float32Array.from({ length: 64 * 64 }, () => whole(1000));
    const cloud = whole(40);
    values.fill(NaN, 64 * cloud, 64 * (cloud + 24));
    const grid = { width: 64, height: 64, transform: [0, 1, 0, 64, 0, -1], epsg: 32617 };
    writeTiff(file(`large/${day}.tif`), { ...grid, bands: [values], tile: 16 });
  }
  const raster = RasterFrame.read(file('large/*.tif'), { time });
  const given = Array.from({ length: 60 }, (_, id) => {
    const [x, y, day] = [60 * random(), 60 * random(), 1 + whole(22)];
    const geometry = box(x, y, x + 30 * random(), y + 12 * random());
    return { id, from: june(day), to: june(day + whole(9)), geometry };
  });
  const statsWith = (options) =>
    frame(given)
      .zonalStats(raster, ['count', 'median'], { rule: 'fraction', ...options })
      .toRows();
  const all = await statsWith({ by: 'time' });

  const ranged = await statsWith({ by: 'time', matchTime: { from: 'from', to: 'to' } });
  expect(ranged.filter((row) => row.time)).toEqual(
    all.filter((row) => row.from <= row.time && row.time <= row.to),
  );
  const gap = (row) => Math.abs(row.time - row.from) / 86_400_000;
  const nearest = given.map(
    (zone) =>
      all
        .filter((row) => row.id === zone.id && row.count > 0 && gap(row) <= 4)
        .sort((a, b) => gap(a) - gap(b))[0] ?? { ...zone, time: null, count: 0, median: null },
  );
  expect(await statsWith({ matchTime: { column: 'from', toleranceDays: 4 } })).toEqual(nearest);
});

test('mistakes are errors that say what to do', async () => {
  const rows = frame([{ a: june(9), b: june(1), n: 3, text: '9 June', geometry: first }]);
  const run = async (matchTime, raster = series()) => rows.extract(raster, { matchTime }).toRows();
  await expect(run({ column: 'a' })).rejects.toThrow(/toleranceDays must be a number/);
  await expect(run({ column: 'a', to: 'b' })).rejects.toThrow(/either/);
  await expect(run({ from: 'a', to: 'c' })).rejects.toThrow(/'c'.*'text'/);
  await expect(run({ from: 'a', to: 'n' })).rejects.toThrow(/'n' holds number/);
  await expect(run({ from: 'a', to: 'text' })).rejects.toThrow(/'9 June', which is not a date/);
  await expect(run({ from: 'a', to: 'b' })).rejects.toThrow(/row 0 runs from 2020-06-09/);
  const timeless = RasterFrame.read(file('series/1.tif'));
  await expect(run({ from: 'b', to: 'a' }, timeless)).rejects.toThrow(/option `time`/);
  const options = { period: 'month', matchTime: { column: 'a', toleranceDays: 1 } };
  expect(() => rows.zonalStats(series(), ['sum'], options)).toThrow(/nothing to group/);
});
