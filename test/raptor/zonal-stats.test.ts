import { RasterFrame, VectorFrame } from 'geoframes';
import { describe, expect, test } from 'vitest';
import { temporaryFiles } from '../support/files.js';
import {
  box,
  features,
  line,
  ONE_TO_SIXTEEN,
  point,
  polygon,
  ring,
  smallRaster,
  strictQueries,
} from '../support/frames.js';
import { writeTiff } from '../support/write-tiff.js';

const warnings = strictQueries();
const file = temporaryFiles();
const codes = () => warnings.map(({ code }) => code);
const quarter = box(0, 2, 2, 4);
const whole = box(0, 0, 4, 4);

async function statsOf(geometry, raster, stats, options?, crs?) {
  const [row] = await features([geometry], crs)
    .zonalStats(raster, stats, options)
    .drop('id', 'geometry')
    .toRows();
  return row;
}

function smallFile(name, changes = {}) {
  const bands = [Int16Array.from(ONE_TO_SIXTEEN)];
  writeTiff(file(name), { width: 4, height: 4, transform: [0, 1, 0, 4, 0, -1], bands, ...changes });
  return file(name);
}

describe('statistics', () => {
  test('of 1 to 16', async () => {
    const stats = [
      'count',
      'missing',
      'sum',
      'mean',
      'min',
      'max',
      'variance',
      'std',
      'median',
      'p90',
      'p0',
      'p100',
      'p2.5',
      'variety',
      'first',
      'last',
    ];
    expect(await statsOf(whole, smallRaster(), stats)).toEqual({
      count: 16,
      missing: 0,
      sum: 136,
      mean: 8.5,
      min: 1,
      max: 16,
      variance: 21.25,
      std: Math.sqrt(21.25),
      median: 8.5,
      p90: 14.5,
      p0: 1,
      p100: 16,
      'p2.5': 1.375,
      variety: 16,
      first: 1,
      last: 16,
    });
  });

  test('of classes, where ties go to the smaller value', async () => {
    const b1 = Uint8Array.of(9, 9, 9, 9, 9, 4, 4, 4, 4, 4, 7, 7, 2, 2, 0, 0);
    const options = { classes: { low: [2, 4], nine: 9, absent: 1 } };
    const stats = ['mode', 'minority', 'histogram', 'fractions'];
    expect(await statsOf(whole, smallRaster({ bands: { b1 }, nodata: 0 }), stats, options)).toEqual(
      {
        mode: 4,
        minority: 2,
        histogram: { 2: 2, 4: 5, 7: 2, 9: 5 },
        fractions: { 2: 2 / 14, 4: 5 / 14, 7: 2 / 14, 9: 5 / 14 },
        low: 0.5,
        nine: 5 / 14,
        absent: 0,
      },
    );
  });

  test.each([box(10, 10, 11, 11), null, polygon(), box(0.1, 3.1, 0.3, 3.3)])(
    'of no values: %j',
    async (zone) => {
      const stats = [
        'count',
        'missing',
        'sum',
        'mean',
        'min',
        'std',
        'median',
        'mode',
        'variety',
        'histogram',
        'fractions',
        'last',
      ];
      expect(await statsOf(zone, smallRaster(), stats, { classes: { one: 1 } })).toEqual({
        count: 0,
        missing: 0,
        sum: null,
        mean: null,
        min: null,
        std: null,
        median: null,
        mode: null,
        variety: 0,
        histogram: {},
        fractions: {},
        last: null,
        one: null,
      });
    },
  );

  test('a sum does not overflow the cell type', async () => {
    const bands = { b1: new Uint16Array(4000 * 4000).fill(65535) };
    const raster = RasterFrame.fromArray({
      width: 4000,
      height: 4000,
      transform: [0, 1, 0, 4000, 0, -1],
      bands,
    });
    expect(await statsOf(box(0, 0, 4000, 4000), raster, ['sum'])).toEqual({
      sum: 1_048_560_000_000,
    });
  });

  test('variance is stable far from zero', async () => {
    const b1 = new Float32Array(1000 * 600).map((_, i) => 1e7 + (i % 2));
    const raster = RasterFrame.fromArray({
      width: 1000,
      height: 600,
      transform: [0, 1, 0, 600, 0, -1],
      bands: { b1 },
    });
    expect(await statsOf(box(0, 0, 1000, 600), raster, ['variance'])).toEqual({ variance: 0.25 });
  });

  test('infinity is a value', async () => {
    const b1 = Float32Array.from(ONE_TO_SIXTEEN).fill(Infinity, 0, 1);
    expect(
      await statsOf(quarter, smallRaster({ bands: { b1 } }), [
        'count',
        'max',
        'mean',
        'median',
        'std',
      ]),
    ).toEqual({
      count: 4,
      max: Infinity,
      mean: Infinity,
      median: 5.5,
      std: null,
    });
  });
});

describe('rules', () => {
  test('a centre on the east or south edge is in, on the west or north edge out', async () => {
    const zone = box(0.5, 0.5, 2.5, 2.5);
    expect(await statsOf(zone, smallRaster(), ['count', 'sum'])).toEqual({ count: 4, sum: 50 });
  });

  test.each([
    [[0, 1, 0, 4, 0, -1]],
    [[0, 1, 0, 0, 0, 1]],
    [[4, -1, 0, 4, 0, -1]],
    [[0, 0, 1, 0, 1, 0]],
    [[4, 0, -1, 4, -1, 0]],
    [[0, 0, 1, 4, -1, 0]],
  ])('that holds on the ground under the transform %j', async (transform) => {
    const rows = await features([box(0.5, 0.5, 2.5, 2.5)])
      .raptorJoin(smallRaster({ transform }))
      .toRows();
    expect(rows.map(({ pixelX, pixelY }) => `${pixelX} ${pixelY}`).sort()).toEqual([
      '1.5 0.5',
      '1.5 1.5',
      '2.5 0.5',
      '2.5 1.5',
    ]);
  });

  test('rounding noise does not move an edge off a pixel border or centre', async () => {
    const raster = smallRaster({ transform: [0.1, 0.1, 0, 0.7, 0, -0.1] });
    expect(await statsOf(box(0.2, 0.4, 0.4, 0.6), raster, ['count'], { rule: 'touched' })).toEqual({
      count: 4,
    });
    expect(await statsOf(box(0.15, 0.35, 0.35, 0.55), raster, ['sum'])).toEqual({ sum: 50 });
  });

  test('a zone smaller than a pixel', async () => {
    const zone = box(0.1, 3.1, 0.3, 3.3);
    expect(await statsOf(zone, smallRaster(), ['count'], { rule: 'touched' })).toEqual({
      count: 1,
    });
    expect(await statsOf(zone, smallRaster(), ['count', 'mean'], { rule: 'fraction' })).toEqual({
      count: expect.closeTo(0.04, 14),
      mean: 1,
    });
  });

  test.each(['center', 'touched', 'fraction'])(
    "'%s' on zones that follow pixel borders",
    async (rule) => {
      const sumOf = (zone) => statsOf(zone, smallRaster(), ['count', 'sum'], { rule });
      expect(await sumOf(quarter)).toEqual({ count: 4, sum: 14 });
      expect(await sumOf(box(-5, 2, 2, 9))).toEqual({ count: 4, sum: 14 });
      expect(await sumOf(box(-1e12, -1e12, 1e12, 1e12))).toEqual({ count: 16, sum: 136 });
      expect(await sumOf(polygon(ring(0, 0, 4, 4), ring(1, 1, 3, 3)))).toEqual({
        count: 12,
        sum: 102,
      });
      const overlapping = {
        type: 'MultiPolygon',
        coordinates: [[ring(0, 2, 2, 4)], [ring(1, 2, 3, 4)]],
      };
      expect(await sumOf(overlapping)).toEqual({ count: 6, sum: 24 });
    },
  );

  test('fractions of overlapping parts and of a bow-tie count once', async () => {
    const areaOf = async (zone) =>
      (await statsOf(zone, smallRaster(), ['count'], { rule: 'fraction' })).count;
    const parts = {
      type: 'MultiPolygon',
      coordinates: [[ring(0, 0, 0.5, 1)], [ring(0.25, 0, 0.75, 1)]],
    };
    expect(await areaOf(parts)).toBe(0.75);
    expect(
      await areaOf(
        polygon([
          [0, 0],
          [3, 3],
          [3, 0],
          [0, 3],
          [0, 0],
        ]),
      ),
    ).toBe(4.5);
  });

  test('a line is weighed by its length, in pixel widths', async () => {
    const raster = smallRaster({ transform: [0, 2, 0, 16, 0, -4] });
    expect(
      await statsOf(line([1, 15], [4, 15], [4, 12]), raster, ['count', 'sum'], {
        rule: 'fraction',
      }),
    ).toEqual({ count: 3, sum: 0.5 + 2 + 4.5 });
  });

  test('a weighted quantile is the smallest value whose weight reaches the share', async () => {
    const row = await statsOf(
      box(0.5, 3, 3.5, 4),
      smallRaster(),
      ['median', 'p51', 'p0', 'mode', 'missing'],
      { rule: 'fraction' },
    );
    expect(row).toEqual({ median: 2, p51: 3, p0: 1, mode: 2, missing: 0 });
  });
});

describe('missing pixels and scale', () => {
  const withFirst = (value) => [Float32Array.from(ONE_TO_SIXTEEN).fill(value, 0, 1)];

  test.each([
    [-3.4028235e38, '-3.4028235e+38'],
    [-3.4028235e38, '-3.40282e+38'],
    [-9999.001, '-9999'],
    [-9998.997, '-9999'],
    [-Infinity, '-inf'],
    [NaN, undefined],
  ])('%d with the tag %s', async (value, nodata) => {
    const raster = RasterFrame.read(smallFile('float.tif', { bands: withFirst(value), nodata }));
    expect(await statsOf(quarter, raster, ['count', 'sum'])).toEqual({ count: 3, sum: 13 });
  });

  test.each([
    [-3.4028235e38, -3.40282e38],
    [0.1, 0.1],
  ])('%d with the option %d', async (value, nodata) => {
    expect(
      await statsOf(quarter, smallRaster({ bands: { b1: withFirst(value)[0] }, nodata }), ['sum']),
    ).toEqual({ sum: 13 });
  });

  test("the option adds to the file's nodata, and one out of range matches nothing", async () => {
    const path = smallFile('nodata.tif', { nodata: 1 });
    const stats = ['count', 'sum', 'missing'];
    expect(await statsOf(quarter, RasterFrame.read(path, { nodata: 2 }), stats)).toEqual({
      count: 2,
      sum: 11,
      missing: 2,
    });
    expect(await statsOf(quarter, RasterFrame.read(path, { nodata: 65538 }), stats)).toEqual({
      count: 3,
      sum: 13,
      missing: 1,
    });
  });

  test('scale and offset apply once, after nodata', async () => {
    const path = smallFile('scaled.tif', { nodata: 1, scale: 0.5, offset: 10 });
    const stats = ['count', 'sum', 'min', 'median', 'first'];
    expect(await statsOf(quarter, RasterFrame.read(path), stats)).toEqual({
      count: 3,
      sum: 36.5,
      min: 11,
      median: 12.5,
      first: 11,
    });
    expect(await statsOf(quarter, RasterFrame.read(path, { raw: true }), ['sum'])).toEqual({
      sum: 13,
    });
    expect(
      await statsOf(quarter, RasterFrame.read(path, { scale: -2 }), ['min', 'max', 'variance']),
    ).toEqual({ min: -2, max: 6, variance: expect.closeTo(104 / 9, 12) });
  });

  test.each([
    [Int16Array, 2],
    [Float32Array, 3],
  ])('big-endian %o with predictor %d', async (Type, predictor) => {
    const path = smallFile('big.tif', {
      bands: [Type.from(ONE_TO_SIXTEEN)],
      bigEndian: true,
      predictor,
      compression: 'deflate',
    });
    expect(await statsOf(quarter, RasterFrame.read(path), ['sum'])).toEqual({ sum: 14 });
  });
});

describe('grids and places', () => {
  const world = (west) =>
    RasterFrame.fromArray({
      width: 360,
      height: 180,
      transform: [west, 1, 0, 90, 0, -1],
      crs: 4326,
      bands: { b1: new Uint8Array(360 * 180) },
    });
  const countOf = async (zone, raster, rule?) =>
    (await statsOf(zone, raster, ['count'], { rule }, 4326)).count;

  test('south up', async () => {
    expect(
      await statsOf(quarter, smallRaster({ transform: [0, 1, 0, 0, 0, 1] }), ['count', 'sum']),
    ).toEqual({ count: 4, sum: 46 });
  });

  test.each([0, -180, -360, 20])('a world that starts at longitude %d', async (west) => {
    const split = {
      type: 'MultiPolygon',
      coordinates: [[ring(170, 0, 180, 10)], [ring(-180, 0, -170, 10)]],
    };
    for (const rule of ['center', 'touched', 'fraction']) {
      for (const zone of [box(-10, 0, 10, 10), box(170, 0, 190, 10), box(350, 0, 370, 10), split]) {
        expect(await countOf(zone, world(west), rule)).toBe(200);
      }
      expect(await countOf(box(-180, -90, 180, 90), world(west), rule)).toBe(64_800);
      expect(await countOf(box(-170, 0, 170, 10), world(west), rule)).toBe(3400);
    }
    for (const x of [-180, 0, 180, 20]) expect(await countOf(point(x, 5), world(west))).toBe(1);
    expect(warnings).toEqual([]);
  });

  test('an edge that jumps the antimeridian goes the short way, with a warning', async () => {
    expect(await countOf(box(170, 0, -170, 10), world(-180))).toBe(200);
    expect(await countOf(polygon(ring(170, 0, -170, 10), ring(-178, 2, -176, 4)), world(0))).toBe(
      196,
    );
    expect(await countOf(line([178, 0.5], [-178, 0.5]), world(-180), 'fraction')).toBe(4);
    expect(warnings[0]).toMatchObject({
      code: 'ANTIMERIDIAN',
      message: expect.stringContaining('rows 0'),
    });
  });

  test.each([0, 1e-5])('so does a detailed outline, with vertices %d from it', async (gap) => {
    const [east, west] = [180 - gap, gap - 180];
    // prettier-ignore
    const outline = [[175, 0], [east, 0], [west, 0], [-175, 0], [-175, 2], [west, 2], [east, 2], [175, 2], [175, 0]];
    expect(await statsOf(polygon(outline), world(-180), ['count'], {}, 4326)).toEqual({
      count: 20,
    });
    const track = line(...outline.slice(0, 4));
    const length = await statsOf(track, world(-180), ['count'], { rule: 'fraction' }, 4326);
    expect(length.count).toBeCloseTo(10, 9);
  });

  test.each([
    ['a band', ring(-180, 0, 180, 2), 720],
    ['a rounded band', ring(-179.9999, 0, 179.9999, 2).reverse(), 720],
    // prettier-ignore
    ['a cap', [[-180, -80], [-90, -80], [0, -80], [90, -80], [180, -80], [180, -90], [-180, -90], [-180, -80]], 3600],
  ])('an edge right across the map is meant in %s', async (_, outline, count) => {
    expect(await statsOf(polygon(outline), world(-180), ['count'], {}, 4326)).toEqual({ count });
    expect(warnings).toEqual([]);
  });

  test('holes stay holes in a zone round the pole, wherever their rings start', async () => {
    const circle = (start, step, y) =>
      [0, 1, 2, 3, 4, 5, 6].map((i) => [((start + i * step + 900) % 360) - 180, y]);
    const zone = polygon(circle(10, 60, 70), circle(-100, -60, 85), ring(5, 72, 15, 74));
    for (const west of [-180, 0]) {
      const stats = await statsOf(zone, world(west), ['count'], {}, 4326);
      expect(stats).toEqual({ count: 360 * 15 - 20 });
    }
  });

  test('a projected zone round the pole, or across the antimeridian', async () => {
    // 85° S is 543,593 m from the pole in EPSG:3031.
    const circle = Array.from({ length: 721 }, (_, i) => [
      543_593 * Math.cos((i * Math.PI) / 360),
      543_593 * Math.sin((i * Math.PI) / 360),
    ]);
    expect(await statsOf(polygon(circle), world(-180), ['count'], {}, 3031)).toEqual({
      count: 5 * 360,
    });
    // EPSG:3832 is a Mercator centred on 150° E.
    const degree = 111_319.490793;
    expect(
      await statsOf(box(28 * degree, 0, 33 * degree, 2 * degree), world(-180), ['count'], {}, 3832),
    ).toEqual({ count: 10 });
  });

  test('zones far from a projected raster do not fold onto it', async () => {
    const raster = smallRaster({ transform: [500_000, 1000, 0, 4_000_000, 0, -1000], crs: 32617 });
    const zones = [
      box(-180, -90, 180, 90),
      box(0, -89, 179, 89),
      polygon(ring(-180, -90, 180, 90), ring(-85, 30, -75, 40)),
      box(270, 30, 290, 40),
    ];
    const rows = await features(zones, 4326).zonalStats(raster, ['count']).toRows();
    expect(rows.map(({ count }) => count)).toEqual([16, 0, 0, 16]);
  });

  test('a CRS on one side only is an error that names the option', async () => {
    const error = { code: 'MISSING_CRS', message: expect.stringContaining('`crs`') };
    await expect(statsOf(quarter, smallRaster(), ['sum'], {}, 4326)).rejects.toMatchObject(error);
    await expect(statsOf(quarter, smallRaster({ crs: 4326 }), ['sum'])).rejects.toMatchObject(
      error,
    );
  });

  test('GeoJSON in metres with no CRS is refused', async () => {
    const zones = VectorFrame.fromGeoJSON({
      type: 'FeatureCollection',
      features: [{ type: 'Feature', properties: {}, geometry: point(500000, 4100000) }],
    });
    await expect(zones.count()).rejects.toThrow(/longitude/);
  });

  test('if no zone meets the raster, a warning gives both extents', async () => {
    expect(await statsOf(box(10, 10, 11, 11), smallRaster(), ['count'])).toEqual({ count: 0 });
    expect(codes()).toEqual(['NO_OVERLAP']);
    expect(warnings[0].message).toMatch(/\[10, 10, 11, 11\].*\[0, 0, 4, 4\]/);
  });
});

describe('many files', () => {
  const dated = (path) => /\d{4}-\d\d-\d\d/.exec(path)[0];
  const series = () => {
    for (const [i, day] of ['2020-06-03', '2020-06-20', '2021-06-01'].entries()) {
      smallFile(`series/${day}.tif`, {
        bands: [Int16Array.from(ONE_TO_SIXTEEN, (value) => value + 100 * i)],
        epsg: 32617,
      });
    }
    return RasterFrame.read(file('series/*.tif'), { time: dated });
  };

  test('are pooled, with a warning where they overlap', async () => {
    const paths = ['a.tif', 'b.tif'].map((name) => smallFile(name, { epsg: 32617 }));
    expect(await statsOf(quarter, RasterFrame.read(paths), ['count'], {}, 32617)).toEqual({
      count: 8,
    });
    expect(codes()).toEqual(['OVERLAPPING_FILES']);
    expect(warnings[0].message).toContain('mosaic()');
    expect(await statsOf(quarter, RasterFrame.read(paths).mosaic(), ['count'], {}, 32617)).toEqual({
      count: 4,
    });
    expect(warnings).toHaveLength(1);
  });

  test('side by side, a zone across twenty gets one exact median', async () => {
    const paths = Array.from({ length: 20 }, (_, i) =>
      smallFile(`side${i}.tif`, {
        transform: [4 * i, 1, 0, 4, 0, -1],
        epsg: 32617,
        bands: [Float32Array.from(ONE_TO_SIXTEEN, (value) => value + 16 * i)],
      }),
    );
    const rows = await features([box(0, 0, 80, 4), box(41, 0, 42, 4)], 32617)
      .zonalStats(RasterFrame.read(paths), ['count', 'median'])
      .toRows();
    expect(rows).toMatchObject([
      { count: 320, median: 160.5 },
      { count: 4, median: 168 },
    ]);
    expect(warnings).toEqual([]);
  });

  test('by time, every zone has a row for each date', async () => {
    const rows = await features([quarter, null], 32617)
      .zonalStats(series(), ['sum'], { by: 'time' })
      .toRows();
    expect(rows.map(({ id, time, sum }) => [id, time.toISOString().slice(0, 10), sum])).toEqual([
      [0, '2020-06-03', 14],
      [0, '2020-06-20', 414],
      [0, '2021-06-01', 814],
      [1, '2020-06-03', null],
      [1, '2020-06-20', null],
      [1, '2021-06-01', null],
    ]);
    expect(warnings).toEqual([]);
  });

  test.each([
    ['month', ['2020-06-01', '2021-06-01']],
    ['year', ['2020-01-01', '2021-01-01']],
    ['week', ['2020-06-01', '2020-06-15', '2021-05-31']],
  ])('by %s', async (period, starts) => {
    const rows = await features([quarter], 32617)
      .zonalStats(series(), ['count'], { period })
      .toRows();
    expect(rows.map(({ time }) => time)).toEqual(starts.map((day) => new Date(day)));
  });

  test('first and last follow time, not the order of the list', async () => {
    series();
    const raster = RasterFrame.read(
      [file('series/2021-06-01.tif'), file('series/2020-06-03.tif')],
      { time: dated },
    );
    expect(await statsOf(quarter, raster, ['first', 'last'], {}, 32617)).toEqual({
      first: 1,
      last: 206,
    });
  });

  test('by a column that a verb added, after a filter by callback', async () => {
    const raster = series()
      .withColumn('year', 'year(time)')
      .filter((tile) => tile.time.getUTCDate() < 10);
    const rows = await features([quarter], 32617)
      .zonalStats(raster, ['sum'], { by: ['year'] })
      .toRows();
    expect(rows).toMatchObject([
      { year: 2020, sum: 14 },
      { year: 2021, sum: 814 },
    ]);
  });

  test('extract gives a row for each point and time', async () => {
    const rows = await features([point(1.5, 3.5)], 32617)
      .extract(series())
      .toRows();
    expect(rows.map(({ time, b1 }) => [time.getUTCFullYear(), b1])).toEqual([
      [2020, 2],
      [2020, 102],
      [2021, 202],
    ]);
  });
});

describe('weights', () => {
  const weights = (values, changes?) => smallRaster({ bands: { people: values }, ...changes });
  const people = [1, 3, 0, 0, null, 4, ...new Array(10).fill(1)];

  test('from a raster, where a missing weight drops the pixel', async () => {
    const stats = ['count', 'sum', 'mean', 'median', 'mode', 'histogram', 'variance', 'variety'];
    expect(await statsOf(quarter, smallRaster(), stats, { weights: weights(people) })).toEqual({
      count: 8,
      sum: 31,
      mean: 3.875,
      median: 2,
      mode: 6,
      histogram: { 1: 1, 2: 3, 6: 4 },
      variance: 157 / 8 - 3.875 ** 2,
      variety: 3,
    });
  });

  test('multiply the coverage', async () => {
    expect(
      await statsOf(box(0.5, 3, 2, 4), smallRaster(), ['count', 'sum'], {
        weights: weights(people),
        rule: 'fraction',
      }),
    ).toEqual({ count: 3.5, sum: 6.5 });
  });

  test('by area, on the ellipsoid', async () => {
    const raster = smallRaster({ transform: [0, 0.25, 0, 61, 0, -0.25], crs: 4326 });
    const { count } = await statsOf(
      box(0, 60, 1, 61),
      raster,
      ['count'],
      { weights: 'area' },
      4326,
    );
    expect(count / 6123e6).toBeCloseTo(1, 4);
  });

  test('on another grid, or negative, are errors', async () => {
    const shifted = weights(people, { transform: [0.5, 1, 0, 4, 0, -1] });
    await expect(
      statsOf(quarter, smallRaster(), ['sum'], { weights: shifted }),
    ).rejects.toMatchObject({
      code: 'GRID_MISMATCH',
      message: expect.stringContaining('resample'),
    });
    await expect(
      statsOf(quarter, smallRaster(), ['sum'], { weights: weights(people.with(0, -9999)) }),
    ).rejects.toThrow(/-9999.*nodata/);
  });

  test('on a grid that differs by rounding noise are on the same grid', async () => {
    const noisy = weights(people, { transform: [1e-9, 1, 0, 4, 0, -1] });
    expect(await statsOf(quarter, smallRaster(), ['sum'], { weights: noisy })).toEqual({ sum: 31 });
  });
});

describe('names', () => {
  const twoBands = () =>
    smallRaster({ bands: { red: ONE_TO_SIXTEEN, nir: ONE_TO_SIXTEEN.map((value) => 2 * value) } });

  test('follow the bands, the prefix, or the caller', async () => {
    expect(await statsOf(quarter, twoBands(), ['sum'], { classes: { two: 2 } })).toEqual({
      red_sum: 14,
      red_two: 0.25,
      nir_sum: 28,
      nir_two: 0.25,
    });
    expect(await statsOf(quarter, twoBands().select('nir'), ['sum'], { prefix: 'x_' })).toEqual({
      x_sum: 28,
    });
    expect(
      await statsOf(quarter, twoBands(), { top: ['nir', 'max'], low: ['red', 'min'] }),
    ).toEqual({ top: 12, low: 1 });
  });

  test('that clash, or are unknown, are errors that say what to do', async () => {
    const zones = VectorFrame.fromRows([{ mean: 1, geometry: quarter }]);
    await expect(zones.zonalStats(smallRaster(), ['mean']).toRows()).rejects.toMatchObject({
      code: 'NAME_CLASH',
      message: expect.stringContaining('prefix'),
    });
    await expect(statsOf(quarter, twoBands(), { x: ['blue', 'sum'] })).rejects.toThrow(
      /'red', 'nir'/,
    );
    expect(() => zones.zonalStats(smallRaster(), ['average'])).toThrow(/'mean'/);
    expect(() => zones.zonalStats(smallRaster(), ['p101'])).toThrow(/p100/);
    expect(() => zones.zonalStats(smallRaster(), ['mean'], { allTouched: true })).toThrow(/'rule'/);
    expect(() => zones.zonalStats('elevation.tif', ['mean'])).toThrow(/RasterFrame/);
  });

  test('no zones give no rows, and the full schema', async () => {
    const frame = features([quarter]).filter('id > 0').zonalStats(smallRaster(), ['mean']);
    expect(await frame.toRows()).toEqual([]);
    expect((await frame.schema()).columns.map(({ name }) => name)).toEqual([
      'id',
      'mean',
      'geometry',
    ]);
  });
});

describe('extract', () => {
  const valuesAt = async (points, raster, method?) =>
    (await features(points).extract(raster, { method }).toRows()).map(({ b1 }) => b1);

  test('takes the pixel that holds the point', async () => {
    const points = [point(0.2, 3.9), point(1, 3), point(4, 2), point(9, 9), null];
    expect(await valuesAt(points, smallRaster())).toEqual([1, 6, null, null, null]);
  });

  test('blends valid neighbours, but not into a missing pixel or off the raster', async () => {
    const points = [
      point(1, 3),
      point(0.75, 3.5),
      point(0.1, 3.9),
      point(-0.1, 3.5),
      point(2.25, 1.5),
      point(1.75, 1.5),
    ];
    expect(await valuesAt(points, smallRaster({ nodata: 11 }), 'bilinear')).toEqual([
      3.5,
      1.25,
      1,
      null,
      null,
      10,
    ]);
  });

  test('refuses other shapes', async () => {
    await expect(valuesAt([point(1, 1), quarter], smallRaster())).rejects.toThrow(
      /row 1 .*zonalStats/,
    );
  });
});
