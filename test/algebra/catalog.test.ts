import { statSync } from 'node:fs';
import { Frame, RasterFrame, VectorFrame } from 'geoframes';
import { describe, expect, test } from 'vitest';
import { temporaryFiles } from '../support/files.js';
import { box, features, strictQueries } from '../support/frames.js';
import { filled, tiffFiles, valuesOf, withBytes } from './support.js';

const warnings = strictQueries();
const tiff = tiffFiles();
const file = temporaryFiles();

const flat = (value, options = {}) => tiff(2, 2, new Uint16Array(4).fill(value), options);
const HERE = [500_000, 3_999_980, 500_020, 4_000_000];
const AWAY = [700_000, 3_999_980, 700_020, 4_000_000];
// Opening a file of the second row would fail.
const rows = [
  { red: flat(1), nir: flat(3), date: '2020-06-03', cloud: 5, extent: HERE },
  { red: 'absent.tif', nir: 'absent.tif', date: '2020-07-01', cloud: 90, extent: AWAY },
];
const options = { bands: ['red', 'nir'], time: 'date' } as const;
const catalog = RasterFrame.fromCatalog(rows, options);
const ndvi = catalog.withBand('ndvi', 'normalizedDifference(nir, red)').select('ndvi');

describe('fromCatalog', () => {
  test('has the columns of the catalog, and needs no file for its schema', async () => {
    const { columns } = await catalog.schema();
    expect(columns.map(({ name }) => name).join()).toBe(
      'source,time,crs,extent,date,cloud,red,nir',
    );
    await expect(catalog.count()).rejects.toMatchObject({ code: 'FILE_NOT_FOUND' });
  });

  test.each([
    ['a column', ndvi.filter('cloud < limit', { limit: 20 })],
    ['time', ndvi.filter("time < '2020-07-01'")],
    ['a derived column', ndvi.withColumn('month', 'month(time)').filter('month == 6')],
    ['one side of a condition', ndvi.filter('mean(ndvi) > 0 and cloud < 20')],
    ['extent', ndvi.filter('intersects(extent, area)', { area: HERE })],
    ['extent, as numbers', ndvi.filter('intersects(extent, 0, 0, 600000, 5000000)')],
    ['the key of a composite', ndvi.composite('max', { by: 'cloud' }).filter('cloud < 20')],
    ['the month of a mosaic', ndvi.mosaic({ period: 'month' }).filter("time == '2020-06-01'")],
  ])('decides a filter on %s before a file opens', async (_, raster) => {
    expect(await raster.stats(['mean', 'count']).toRows()).toEqual([{ mean: 0.5, count: 4 }]);
    expect(await raster.count()).toBe(1);
  });

  test('opens only the rows near the zones', async () => {
    const zones = features([box(500_000, 3_999_990, 500_020, 4_000_000)], 32617);
    const index = VectorFrame.fromRows(
      rows.map(({ extent: [w, s, e, n], ...row }) => ({ ...row, geometry: box(w, s, e, n) })),
      { crs: 32617 },
    );
    const sources = [
      RasterFrame.fromCatalog(
        rows.map((row) => ({ ...row, crs: 'EPSG:32617' })),
        options,
      ),
      RasterFrame.fromCatalog(index.toCrs(4326), options),
    ];
    for (const source of sources) {
      const sums = zones.zonalStats(source.withBand('x', 'red + nir').select('x'), ['sum']);
      expect(await sums.toRows()).toMatchObject([{ sum: 8 }]);
    }
  });

  test('gives the groups of far rows without opening them', async () => {
    const placed = RasterFrame.fromCatalog(
      rows.map((row) => ({ ...row, crs: 'EPSG:32617' })),
      options,
    );
    const raster = placed.withBand('x', 'red + nir').select('x');
    const zones = features([box(...HERE)], 32617);
    const weights = RasterFrame.read(rows[0].nir);
    const [june, july] = [new Date('2020-06-01'), new Date('2020-07-01')];
    const monthly = zones.zonalStats(raster, ['count', 'mean'], { period: 'month', weights });
    expect(await monthly.toRows()).toMatchObject([
      { time: june, count: 12, mean: 4 },
      { time: july, count: 0, mean: null },
    ]);
    const named = raster.withColumn('month', 'month(time)').filter('cloud > 1');
    expect(await zones.zonalStats(named, ['count'], { by: 'month' }).toRows()).toMatchObject([
      { month: 6, count: 4 },
      { month: 7, count: 0 },
    ]);
    const point = features([{ type: 'Point', coordinates: [500_005, 3_999_995] }], 32617);
    expect(await point.extract(raster).toRows()).toMatchObject([{ x: 4 }, { x: null }]);
    expect(warnings).toEqual([]);
    // Only its pixels can tell whether the far row makes a group.
    await expect(
      zones.zonalStats(raster.filter('max(x) > 0'), ['count'], { by: 'time' }).toRows(),
    ).rejects.toMatchObject({ code: 'FILE_NOT_FOUND' });
  });

  test('takes a frame, and finds one scene among a million', async () => {
    const csv = file('scenes.csv', `red,nir,date\n${rows[0].red},,2020-06-03\n`);
    const listed = RasterFrame.fromCatalog(Frame.read(csv), options);
    expect(await valuesOf(listed, 'red')).toEqual([1, 1, 1, 1]);
    expect(await valuesOf(listed, 'nir')).toEqual([null, null, null, null]);

    const many = Array.from({ length: 1e6 }, (_, id) => ({ id, red: 'absent.tif' }));
    many[765_432].red = rows[0].red;
    const one = RasterFrame.fromCatalog(many, { bands: ['red'] }).filter('id == 765432');
    expect(await one.stats('sum').toRows()).toEqual([{ sum: 4 }]);
  });

  test('a filter that leaves nothing gives no rows', async () => {
    const none = ndvi.filter('cloud < 0');
    expect(await none.composite('median').pixels().count()).toBe(0);
    expect(await none.stats(['count', 'mean']).toRows()).toEqual([{ count: 0, mean: null }]);
    expect(await RasterFrame.fromCatalog([] as typeof rows, options).count()).toBe(0);
  });

  test.each([
    [[{ red: 'a.tif' }], { bands: ['nir'] }, /no column 'nir'.*'red'/],
    [[{ red: 7 }], { bands: ['red'] }, /row 0.*'red' must hold paths/],
    [[{ red: 'a.tif', d: '3 June' }], { bands: ['red'], time: 'd' }, /row 0, column 'd'/],
    [[{ red: 'a.tif', d: 2020 }], { bands: ['red'], time: 'd' }, /dates or ISO text/],
  ])('refuses %j', async (given, options, message) => {
    await expect(RasterFrame.fromCatalog(given as never, options as never).count()).rejects.toThrow(
      message,
    );
  });
});

describe('a file for each band', () => {
  const fine = tiff(4, 2, Uint8Array.of(1, 2, 3, 4, 5, 6, 7, 8));
  const coarse = tiff(2, 1, Uint8Array.of(10, 20), { size: 20 });

  test('lines 20 m up on 10 m, whichever comes first or is used', async () => {
    for (const files of [
      { fine, coarse },
      { coarse, fine },
    ]) {
      const raster = RasterFrame.read(files);
      const sum = raster.withBand('sum', 'fine + coarse');
      expect(await valuesOf(sum, 'sum')).toEqual([11, 12, 23, 24, 15, 16, 27, 28]);
      expect(await valuesOf(raster, 'coarse')).toEqual([10, 10, 20, 20, 10, 10, 20, 20]);
    }
  });

  test('finds the finest band of each row, whatever the first row has', async () => {
    const wide = tiff(1, 1, Uint8Array.of(1), { size: 30 });
    const countsOf = async (listed) => {
      const raster = RasterFrame.fromCatalog(
        listed.map((row, id) => ({ id, ...row })),
        { bands: ['fine', 'coarse'] },
      );
      const counts = await raster.stats({ n: ['coarse', 'count'] }, { by: 'id' }).toRows();
      return counts.map(({ n }) => n);
    };
    const whole = { fine, coarse };
    expect(await countsOf([{ fine: null, coarse }, whole])).toEqual([2, 8]);
    expect(await countsOf([{ fine, coarse: null }, whole])).toEqual([0, 8]);
    expect(await countsOf([{ fine: wide, coarse: wide }, whole])).toEqual([1, 8]);
    expect(warnings).toEqual([]);
    expect(await countsOf([whole, { fine: 'absent.tif', coarse }, whole])).toEqual([8, 2, 8]);
    expect(warnings).toMatchObject([{ code: 'GUESSED_INPUT' }]);
  });

  test('takes grids that differ by noise for one', async () => {
    const noisy = tiff(4, 2, Uint8Array.of(1, 2, 3, 4, 5, 6, 7, 8), { at: [1e-8, -1e-8] });
    const raster = RasterFrame.read({ fine, noisy }).withBand('gap', 'fine - noisy');
    expect(await valuesOf(raster, 'gap')).toEqual(new Array(8).fill(0));
    expect(await RasterFrame.read([fine, noisy]).mosaic().metadata().toRows()).toMatchObject([
      { width: 4, height: 2 },
    ]);
    expect(warnings).toEqual([]);
  });

  test('refuses files that do not line up, and lists of unequal length', async () => {
    const shifted = tiff(4, 2, new Uint8Array(8), { at: [3, 0] });
    await expect(RasterFrame.read({ fine, shifted }).toRows()).rejects.toThrow(
      /fine.*shifted.*`method`/,
    );
    expect(await RasterFrame.read({ fine, shifted }, { method: 'nearest' }).toRows()).toHaveLength(
      1,
    );
    await expect(RasterFrame.read({ a: [fine, fine], b: fine }).count()).rejects.toThrow(
      /'a' has 2 files but 'b' has 1/,
    );
  });

  test('warns that it reads only the first band of a file', async () => {
    const two = tiff(1, 1, [Uint8Array.of(1), Uint8Array.of(2)]);
    expect(await valuesOf(RasterFrame.read({ two }), 'two')).toEqual([1]);
    expect(warnings).toMatchObject([{ code: 'DROPPED_DATA' }]);
  });
});

describe('bytes read', () => {
  const large = () =>
    tiff(
      1024,
      1024,
      filled(Uint16Array, 2 ** 20, (i) => i % 999),
      { tile: 256 },
    );
  const files = { red: large(), nir: large(), swir: large() };
  const raster = RasterFrame.read(files);
  const FILE = statSync(files.red).size;
  const filesRead = async (frame, terminal?) => (await withBytes(frame, terminal)).bytes / FILE;
  // In sixteenths of a file, which is one tile. The headers come to less than that.
  const tilesRead = async (frame, terminal?) => {
    const headers = await filesRead(raster.metadata());
    return Math.round(16 * ((await filesRead(frame, terminal)) - headers)) + 0;
  };

  test('metadata() and count() read no pixel', async () => {
    expect(await filesRead(raster.metadata())).toBeLessThan(0.1);
    expect(
      await filesRead(raster.withBand('x', 'red + 1').composite('median'), 'count'),
    ).toBeLessThan(0.1);
    expect(await raster.metadata().toRows()).toMatchObject([
      { width: 1024, pixelWidth: 10, tiles: 16, crs: 'EPSG:32617', bands: ['red', 'nir', 'swir'] },
    ]);
  });

  test('a band is read once if it is used, and else not at all', async () => {
    const derived = raster
      .mask('red == 0')
      .withBand('ndvi', '(nir - red) / (nir + red)')
      .withBand('unused', 'swir * 2');
    expect(await tilesRead(derived.stats({ a: ['ndvi', 'mean'], b: ['red', 'max'] }))).toBe(32);
    expect(await tilesRead(raster.withColumn('r', 'max(red) - min(red)').select('r'))).toBe(16);
    const broken = RasterFrame.read({ red: files.red, nir: 'absent.tif' }).select('red');
    expect(await broken.stats('max').toRows()).toEqual([{ max: 998 }]);
  });

  test('only the tiles under a zone or a box are computed', async () => {
    const derived = raster.withBand('x', 'red + nir').select('x');
    const zone = features([box(500_000, 3_997_440, 502_560, 4_000_000)], 32617);
    expect(
      await tilesRead(zone.zonalStats(derived.composite('median'), ['mean'])),
    ).toBeLessThanOrEqual(3);
    const corner = derived.filter('intersects(extent, 500000, 3997440, 502560, 4000000)');
    expect(await tilesRead(corner.stats('mean'))).toBeLessThanOrEqual(3);
  });

  test('a mosaic stops reading where it is full, and a cache reads nothing', async () => {
    expect(
      await filesRead(RasterFrame.read([files.red, files.nir]).mosaic().stats('sum')),
    ).toBeLessThan(1.2);
    const cached = await raster.select('red').cache();
    expect(await filesRead(cached.withBand('x', 'red + 1').stats('sum'))).toBe(0);
  });
});
