import { statSync } from 'node:fs';
import { RasterFrame } from 'geoframes';
import { describe, expect, test } from 'vitest';
import { resolveCrs } from '../../src/vector/crs/resolve.js';
import { createTransform } from '../../src/vector/crs/transform.js';
import { temporaryFiles } from '../support/files.js';
import { box, features, smallRaster, strictQueries } from '../support/frames.js';
import { seededRandom } from '../support/random.js';
import { writeTiff } from '../support/write-tiff.js';
import { expectPixels, filled, rasterOf, readBand, valuesOf } from './support.js';

const warnings = strictQueries();
const file = temporaryFiles();
const METHODS = ['nearest', 'bilinear', 'cubic', 'average', 'mode', 'sum'];

const blank = (width, height, transform, crs?) =>
  rasterOf(width, height, new Uint8Array(width * height), { transform, crs });
const total = (values) => values.reduce((sum, value) => sum + (value || 0), 0);
const placeOf = (t, column, row) => [
  t[0] + column * t[1] + row * t[2],
  t[3] + column * t[4] + row * t[5],
];

function noise(width, height, changes, seed = 1, gaps = 0.1) {
  const random = seededRandom(seed);
  const values = filled(Float64Array, width, height, () =>
    random() < gaps ? NaN : Math.floor(9 * random()),
  );
  return rasterOf(width, height, values, changes);
}

describe('on paper', () => {
  test.each([
    ['nearest', [6, 8, 14, 16]],
    ['average', [3.5, 5.5, 11.5, 13.5]],
    ['sum', [14, 22, 46, 54]],
    ['mode', [1, 3, 9, 11]],
  ])('halving by %s', async (method, expected) => {
    const half = await readBand(smallRaster().resample({ resolution: 2, method }));
    expect([half.transform, [...half.values]]).toEqual([[0, 2, 0, 4, 0, -2], expected]);
  });

  test('a size that does not divide: the grid covers everything, and a sum splits pixels', async () => {
    expect(await valuesOf(smallRaster().resample({ resolution: 3, method: 'sum' }))).toEqual([
      54, 24, 42, 16,
    ]);
    const row = rasterOf(3, 1, [2, 4, 8]);
    expect(await valuesOf(row.resample({ resolution: [1.5, 1], method: 'sum' }))).toEqual([4, 10]);
    expect(await valuesOf(row.resample({ resolution: [0.5, 1], method: 'sum' }))).toEqual([
      1, 1, 2, 2, 4, 4,
    ]);
  });

  test('missing pixels have no weight, and stay missing', async () => {
    const row = rasterOf(4, 1, [0, 8, null, 4]);
    const finer = await valuesOf(row.resample({ resolution: [0.5, 1], method: 'bilinear' }));
    expect(finer).toEqual([0, 2, 6, 8, NaN, NaN, 4, 4]);
    expect(await valuesOf(row.resample({ resolution: [2, 1], method: 'average' }))).toEqual([4, 4]);
  });

  test('cubic is exact on a parabola', async () => {
    const source = rasterOf(
      8,
      8,
      filled(Float64Array, 8, 8, (x, y) => x * x + 3 * y),
    );
    const like = blank(2, 1, [3.25, 1, 0, 4.5, 0, -1]);
    expectPixels(
      await valuesOf(source.resample({ like, method: 'cubic' })),
      [3.25 ** 2 + 10.5, 4.25 ** 2 + 10.5],
      1e-12,
    );
  });

  test('scale and offset are applied to each pixel of a sum', async () => {
    await smallRaster().write(file('g.tif'));
    const scaled = RasterFrame.read(file('g.tif'), { scale: 0.5, offset: 10 });
    expect(await valuesOf(scaled.resample({ resolution: 4, method: 'sum' }))).toEqual([228]);
    expect(await valuesOf(scaled.resample({ resolution: 4, method: 'average' }))).toEqual([14.25]);
  });

  test.each(METHODS)('south-up and turned grids, by %s', async (method) => {
    const onto = (transform) =>
      valuesOf(smallRaster({ transform }).resample({ like: smallRaster(), method }));
    expectPixels((await onto([0, 1, 0, 0, 0, 1])).slice(0, 5), [13, 14, 15, 16, 9], 1e-12);
    expectPixels((await onto([0, 0, 1, 4, -1, 0])).slice(0, 5), [1, 5, 9, 13, 2], 1e-12);
  });

  test('a resampled raster serves zonalStats', async () => {
    const finer = smallRaster().resample({ resolution: 0.25, method: 'sum' });
    const [row] = await features([box(0, 2, 2, 4)])
      .zonalStats(finer, ['count', 'sum'])
      .toRows();
    expect(row).toMatchObject({ count: 64, sum: 14 });
  });
});

const UTM = { crs: 32633, transform: [400_000, 300, 0, 6_500_000, 0, -300] };
const DATELINE = { crs: 32660, transform: [690_000, 2000, 0, 5_600_000, 0, -2000] };
const POLAR = { crs: 3413, transform: [-900_000, 20_000, 0, 800_000, 0, -20_000] };
const TURNED = { crs: 32633, transform: [400_000, 240, 180, 6_500_000, 180, -240] };
const WORLD = { crs: 4326, transform: [0, 4, 0, 70, 0, -2] };

describe('between CRSs', () => {
  test.each([
    ['UTM', UTM, 4326],
    ['a turned grid', TURNED, 3035],
    ['the antimeridian', DATELINE, 4326],
    ['a pole', POLAR, 4326],
    ['longitudes 0 to 360', WORLD, 'ESRI:54009'],
  ])(
    '%s: each pixel is that of its exact place, in any window',
    async (_, place, crs) => {
      const source = rasterOf(
        90,
        70,
        filled(Int32Array, 90, 70, (x, y) => 90 * y + x),
        place,
      );
      const found = await readBand(source.toCrs(crs));
      const xy = Float64Array.from(
        [...found.values.keys()].flatMap((i) =>
          placeOf(found.transform, (i % found.width) + 0.5, Math.floor(i / found.width) + 0.5),
        ),
      );
      (await createTransform(found.crs, await resolveCrs(place.crs, ''), () => undefined))(xy);
      const [x0, a, b, y0, c, d] = place.transform;
      const expected = found.values.map((value, i) => {
        const x = place === WORLD ? (xy[2 * i] + 360) % 360 : xy[2 * i] - x0;
        const y = xy[2 * i + 1] - y0;
        const at = [(x * d - y * b) / (a * d - b * c), (y * a - x * c) / (a * d - b * c)];
        if (at.some((each) => Math.abs(each - Math.round(each)) < 1e-3)) return value;
        const [column, row] = at.map(Math.floor);
        return column >= 0 && column < 90 && row >= 0 && row < 70 ? 90 * row + column : NaN;
      });
      expectPixels(found.values, expected);
      expect(new Set(found.values).size).toBeGreaterThan(700);

      for (const method of METHODS) {
        const warped = noise(90, 70, place).toCrs(crs, { method });
        expectPixels(await valuesOf(warped, { size: [37, 19] }), await valuesOf(warped), 0, method);
      }
    },
    60_000,
  );

  test.each([
    [UTM, 4326, undefined, 1e-6],
    [TURNED, 32633, 1000, 1e-9],
    [TURNED, 32634, 170, 1e-6],
    [DATELINE, 4326, 0.1, 1e-6],
    [POLAR, 4326, 1, 1e-6],
    [WORLD, 6933, 500_000, 1e-3],
    [WORLD, 4326, 7, 1e-12],
    [WORLD, '+proj=sinu +R=6371007', 500_000, 1e-3],
    [WORLD, 'ESRI:54009', 500_000, 1e-3],
  ])('a sum conserves counts: %j to %s', async (place, crs, resolution, tolerance) => {
    const source = noise(90, 70, place);
    const after = total(await valuesOf(source.toCrs(crs, { method: 'sum', resolution })));
    expect(Math.abs(after / total(await valuesOf(source)) - 1)).toBeLessThan(tolerance);
  });

  test('a scene across the antimeridian stays in one piece, and reaches both ends of a world', async () => {
    const source = noise(90, 70, DATELINE, 1, 0);
    const { transform, width } = await readBand(source.toCrs(4326));
    expect([Math.floor(transform[0]), Math.floor(transform[0] + width * transform[1])]).toEqual([
      179, 182,
    ]);
    const like = blank(720, 1, [-180, 0.5, 0, 50, 0, -0.5], 4326);
    const values = await valuesOf(source.resample({ like }));
    expect([...values.keys()].filter((i) => !Number.isNaN(values[i]))).toEqual([0, 1, 2, 3, 719]);
  });

  test('a world is turned, and interpolated across its seam', async () => {
    const world = rasterOf(4, 1, [1, 2, 3, 5], { crs: 4326, transform: [0, 90, 0, 45, 0, -90] });
    const onto = (west, method) =>
      valuesOf(world.resample({ like: blank(4, 1, [west, 90, 0, 45, 0, -90], 4326), method }));
    expect(await onto(-180, 'nearest')).toEqual([3, 5, 1, 2]);
    for (const method of ['bilinear', 'average', 'sum']) {
      expectPixels(await onto(-135, method), [4, 3, 1.5, 2.5], 1e-9, method);
    }
  });

  test('a whole world fits Web Mercator', async () => {
    const world = blank(36, 18, [-180, 10, 0, 90, 0, -10], 4326);
    const { transform: t, width, height } = await readBand(world.toCrs(3857));
    expectPixels([t[0], t[3], height], [-20037508.34, 20037508.34, width], 1e-5);
  });
});

describe('overviews', () => {
  async function shrunk(path, options) {
    let bytes = 0;
    const raster = RasterFrame.read(path).resample({ resolution: 8, ...options });
    const zones = features([box(0, 0, 256, 256)]).zonalStats(raster, 'mean');
    const [{ mean }] = await zones.toRows({ onProgress: ({ bytesRead }) => (bytes = bytesRead) });
    return { mean, share: bytes / statSync(path).size };
  }

  test('are read when shrinking, where they suit the method', async () => {
    const random = seededRandom(4);
    const values = filled(Int32Array, 512, 512, () => 1e9 * random());
    await rasterOf(512, 512, values).write(file('mean.tif'), { tileSize: 32 });
    await rasterOf(512, 512, values).write(file('near.tif'), {
      tileSize: 32,
      overviews: 'nearest',
    });
    const [quick, full] = [
      await shrunk(file('mean.tif'), { method: 'average' }),
      await shrunk(file('mean.tif'), { method: 'average', overviews: false }),
    ];
    expect(Math.abs(quick.mean - full.mean)).toBeLessThan(1);
    expect(quick.share).toBeLessThan(full.share / 2);
    const isQuick = async (name, method) =>
      (await shrunk(file(name), { method })).share < full.share / 2;
    expect(await isQuick('near.tif', 'nearest')).toBe(true);
    expect(await isQuick('near.tif', 'average')).toBe(false);
    for (const method of ['nearest', 'mode', 'sum'])
      expect(await isQuick('mean.tif', method)).toBe(false);
  });

  describe('in an .ovr', () => {
    /** A file of ones, whose overview holds other values, so that a test can tell which was read. */
    function withOvr(name, full = {}, reduced = {}) {
      const transform = [0, 1, 0, 4, 0, -1];
      const bands = [new Int16Array(16).fill(1)];
      const path = writeTiff(file(name), { width: 4, height: 4, bands, transform, ...full });
      const small = { width: 2, height: 2, bands: [Int16Array.of(2, 4, 6, 8)] };
      writeTiff(`${path}.ovr`, { ...small, ...reduced });
      return path;
    }
    async function halved(path, options = {}, resampling = {}) {
      const raster = RasterFrame.read(path, options);
      const rows = await raster
        .resample({ resolution: 2, ...resampling })
        .pixels()
        .toRows();
      return rows.map(({ b1 }) => b1);
    }

    test('have the nodata and the scale of their file', async () => {
      const path = withOvr('scaled.tif', { nodata: 4, scale: 10 });
      expect(await halved(path)).toEqual([20, null, 60, 80]);
      expect(await halved(path, {}, { overviews: false })).toEqual([10, 10, 10, 10]);
      expect(await halved(path, { nodata: 7 })).toEqual([10, 10, 10, 10]);
    });

    test('are read with their own mask, and passed over without one', async () => {
      const mask = Uint8Array.from({ length: 16 }, (_, i) => Number(i >= 8));
      const masked = withOvr('masked.tif', { mask }, { mask: Uint8Array.of(0, 0, 1, 1) });
      expect(await halved(masked)).toEqual([null, null, 6, 8]);
      expect(await halved(withOvr('bare.tif', { mask }))).toEqual([null, null, 1, 1]);
    });
  });
});

describe('bad input', () => {
  test.each([
    [{}, /either `resolution` or `like`/],
    [{ resolution: 0 }, /above 0/],
    [{ resolution: [1, 2, 3] }, /above 0, or two/],
    [{ resolution: 1, method: 'lanczos' }, /'nearest', 'bilinear'/],
    [{ like: 'a.tif' }, /like must be a RasterFrame/],
    [{ resolution: 2, method: 'sum', overviews: true }, /overviews/],
  ])('%j', (options, message) => {
    expect(() => smallRaster().resample(options)).toThrow(message);
  });

  test('grids and CRSs', async () => {
    const [plain, degrees] = [smallRaster(), smallRaster({ crs: 4326 })];
    await expect(plain.toCrs(3857).count()).rejects.toThrow(/no CRS.*`crs` option/);
    await expect(plain.resample({ like: degrees }).count()).rejects.toMatchObject({
      code: 'MISSING_CRS',
    });
    await expect(degrees.toCrs('EPSG:1').count()).rejects.toMatchObject({ code: 'INVALID_CRS' });
    await expect(degrees.resample({ resolution: 30 }).count()).rejects.toThrow(/30 is in degrees/);
    await expect(degrees.toCrs(3857, { resolution: 1e-4 }).count()).rejects.toThrow(
      /units of the CRS/,
    );
    await degrees.resample({ like: blank(1, 1, [50, 1, 0, 50, 0, -1], 4326) }).count();
    expect(warnings.map(({ code }) => code)).toEqual(['NO_OVERLAP']);
  });
});
