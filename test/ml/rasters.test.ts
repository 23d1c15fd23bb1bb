import { writeFileSync } from 'node:fs';
import { configure, RasterFrame, VectorFrame } from 'geoframes';
import { describe, expect, test } from 'vitest';
import { useExecutor } from '../../src/frame/settings.js';
import { temporaryFiles } from '../support/files.js';
import { box, point, polygon, smallRaster, strictQueries } from '../support/frames.js';

const warnings = strictQueries();
const file = temporaryFiles();

const [WIDTH, HEIGHT] = [700, 90];
const filled = (valueAt) =>
  Float32Array.from({ length: WIDTH * HEIGHT }, (_, i) =>
    valueAt(i % WIDTH, Math.floor(i / WIDTH)),
  );
const redAt = (x, y) => (x >= WIDTH || y >= HEIGHT || (x + y) % 17 === 0 ? NaN : x + 1000 * y);
const scene = RasterFrame.fromArray({
  width: WIDTH,
  height: HEIGHT,
  transform: [500_000, 10, 0, 900, 0, -10],
  crs: 32633,
  bands: { red: filled(redAt), nir: filled((x) => x % 3) },
});
const triangle = polygon([
  [503_003, 103],
  [506_507, 211],
  [505_001, 877],
  [503_003, 103],
]);
const fields = VectorFrame.fromRows(
  [
    { code: 7, cover: 'crop', geometry: triangle },
    { code: 9, cover: 'water', geometry: box(500_010, 860, 500_040, 890) },
  ],
  { crs: 32633 },
);

describe('chips', () => {
  test('hold the bands, the mask and the footprint', async () => {
    const labels = VectorFrame.fromRows([{ code: 5, geometry: box(1, 2, 3, 3) }]);
    const chips = smallRaster({ nodata: 4 }).chips({ size: 2, labels, value: 'code' });
    const rows = await chips.toRows();
    expect(rows).toHaveLength(4);
    expect(rows[1]).toMatchObject({
      pixelCol: 2,
      pixelRow: 0,
      b1: Float32Array.of(3, NaN, 7, 8),
      validShare: 0.75,
      label: Float32Array.of(0, 0, 5, 0),
      labelShare: 0.25,
      geometry: polygon([
        [2, 4],
        [2, 2],
        [4, 2],
        [4, 4],
        [2, 4],
      ]),
    });
    const tensor = await chips.filter('labelShare > 0').toMatrix(['b1', 'label']);
    expect(tensor.shape).toEqual([2, 2, 2, 2]);
    expect([...tensor.data]).toEqual([1, 2, 5, 6, 0, 0, 0, 5, 3, NaN, 7, 8, 0, 0, 5, 0]);
    await expect(chips.toMatrix(['b1', 'pixelCol'])).rejects.toThrow(/differ in shape/);
  });

  test.each([
    [32, 32, 'drop', 21 * 2],
    [32, 32, 'pad', 22 * 3],
    [40, 25, 'drop', 27 * 3],
    [40, 25, 'pad', 28 * 3],
    [8, 100, 'pad', 7],
  ])(
    'of %i every %i, edge %s, match the raster and rasterize',
    async (size, stride, edge, count) => {
      const burnt = fields.rasterize({ like: scene, value: 'code', fill: -1 });
      const mask = new Float32Array(WIDTH * HEIGHT);
      for (const p of await burnt.pixels().toRows()) mask[p.pixelRow * WIDTH + p.pixelCol] = p.code;
      const labels = fields.toCrs(4326);
      const rows = await scene
        .chips({ size, stride, edge, labels, value: 'code', fill: -1 })
        .toRows();
      expect(new Set(rows.map(({ pixelCol, pixelRow }) => `${pixelCol} ${pixelRow}`)).size).toBe(
        count,
      );
      const wrong = rows.filter(({ pixelCol, pixelRow, red, label }) =>
        red.some((value, i) => {
          const [x, y] = [pixelCol + (i % size), pixelRow + Math.floor(i / size)];
          const code = x < WIDTH && y < HEIGHT ? mask[y * WIDTH + x] : -1;
          return !Object.is(value, redAt(x, y)) || label[i] !== code;
        }),
      );
      expect([rows.length, wrong.length]).toEqual([count, 0]);
    },
  );

  test('go through the table verbs, and into folds', async () => {
    const chips = scene.chips({ size: 30 }).withFolds({ folds: 3, blockSize: 900 }).shuffle();
    const { shape } = await chips.filter('fold >= 0').rename({ red: 'r' }).toMatrix(['r', 'nir']);
    expect(shape).toEqual([69, 2, 30, 30]);
  });

  test('of scenes in two CRSs have footprints in the first', async () => {
    const at = (crs) => smallRaster({ crs, transform: [500_000, 10, 0, 40, 0, -10] });
    const rows = await at(32633).concat(at(32634)).chips({ size: 4 }).toCrs(4326).toRows();
    expect(rows.map(({ geometry }) => +geometry.coordinates[0][0][0].toFixed(6))).toEqual([15, 21]);
  });

  test('warn of a raster that is too small, and refuse bad options', async () => {
    expect(await smallRaster().chips({ size: 5 }).count()).toBe(0);
    expect(warnings[0].message).toMatch(/edge: 'pad'/);
    expect(() => scene.chips({ size: 0 })).toThrow(/size/);
    expect(() => scene.chips({ size: 2, value: 3 })).toThrow(/needs the option `labels`/);
    expect(() => scene.chips({ size: 2, labels: scene })).toThrow(/VectorFrame/);
    const named = scene.chips({ size: 2, labels: fields, value: 'cover' });
    await expect(named.count()).rejects.toThrow(/column of codes/);
  });
});

describe('samplePixels', () => {
  test('draws complete pixels of each class of the labels, as points', async () => {
    const sample = scene.samplePixels({ labels: fields.toCrs(4326), by: 'cover', n: 50, seed: 1 });
    const rows = await sample.toRows();
    expect((await sample.schema()).crs).toBe('EPSG:32633');
    const count = (cover) => rows.filter((row) => row.cover === cover).length;
    expect([count('crop'), count('water')]).toEqual([50, 9]);
    for (const { pixelCol: x, pixelRow: y, red, nir, geometry } of rows) {
      expect([red, nir, geometry]).toEqual([
        redAt(x, y),
        x % 3,
        point(500_005 + 10 * x, 895 - 10 * y),
      ]);
    }
    const inside = sample.spatialJoin(fields, { predicate: 'within' }).filter('code == code_2');
    expect(await inside.count()).toBe(59);
    expect([...(await sample.toMatrix(['red'])).data]).toEqual(rows.map(({ red }) => red));
  });

  test('takes strata from a band, or none', async () => {
    const rows = await scene.samplePixels({ by: 'nir', n: 200 }).toRows();
    expect([0, 1, 2].map((nir) => rows.filter((row) => row.nir === nir).length)).toEqual([
      200, 200, 200,
    ]);
    expect(rows.every(({ red }) => red !== null)).toBe(true);
    expect(await scene.samplePixels({ n: 7 }).count()).toBe(7);
    await expect(scene.samplePixels({ n: 7, by: 'nope' }).count()).rejects.toThrow(/'red', 'nir'/);
  });

  test('finds its own columns where the labels have the same names', async () => {
    const labels = fields.withColumn('red', '1').withColumn('pixelX', '1');
    const rows = await scene.samplePixels({ labels, n: 300 }).toRows();
    expect(rows.every((row) => row.red_2 !== null && row.geometry.coordinates[0] > 5e5)).toBe(true);
  });
});

describe('predict', () => {
  const wrongIn = async (raster, band, expected) => {
    const rows = await raster.pixels().toRows();
    expect(rows).toHaveLength(WIDTH * HEIGHT);
    return rows.filter((row) => !Object.is(row[band] ?? NaN, expected(row.pixelCol, row.pixelRow)))
      .length;
  };
  const difference = (x, y) => (x % 3) - redAt(x, y);

  test('gives the model batches of complete pixels, with the bands in order', async () => {
    const sizes = [];
    const model = async ({ data, shape, columns }) => {
      expect([columns, shape[1], data.some(Number.isNaN)]).toEqual([['nir', 'red'], 2, false]);
      sizes.push(shape[0]);
      return Array.from({ length: shape[0] }, (_, i) => data[2 * i] - data[2 * i + 1]);
    };
    const result = scene.select('nir', 'red').predict(model, { batchSize: 5000 });
    expect(await wrongIn(result, 'prediction', difference)).toBe(0);
    expect(Math.max(...sizes)).toBe(5000);
    await result.write(file('result.tif'));
    expect(await wrongIn(RasterFrame.read(file('result.tif')), 'b1', difference)).toBe(0);
  });

  test.each([
    ['flat', (values) => Float32Array.from(values.flatMap((v) => [v, -v]))],
    ['64-bit', (values) => BigInt64Array.from(values.flatMap((v) => [BigInt(v), BigInt(-v)]))],
    ['in rows', (values) => values.map((v) => [v, -v])],
    ['by name', (values) => ({ down: values.map((v) => -v), up: values })],
  ])('takes several bands %s', async (_, shaped) => {
    const result = smallRaster({ nodata: 1 }).predict(({ data }) => shaped([...data]), {
      bands: ['up', 'down'],
    });
    const { data } = await result.toMatrix(['up', 'down']);
    expect([...data.subarray(0, 6)]).toEqual([NaN, NaN, 2, -2, 3, -3]);
  });

  test('keeps incomplete pixels if asked', async () => {
    const second = ({ data }) => data.filter((_, i) => i % 2 === 1);
    expect(
      await wrongIn(scene.predict(second, { missing: 'keep' }), 'prediction', (x) => x % 3),
    ).toBe(0);
  });

  test("runs a module's function on the threads", async () => {
    const module = file('model.mjs');
    writeFileSync(
      module,
      `export const linear = ({ data, shape }, [a, b]) =>
         Array.from({ length: shape[0] }, (_, i) => a * data[2 * i] + b * data[2 * i + 1]);`,
    );
    const result = scene
      .select('nir', 'red')
      .predict({ module, export: 'linear', params: [1, -1] });
    expect(await wrongIn(result, 'prediction', difference)).toBe(0);
    useExecutor(undefined);
    configure({ threads: 2 });
    expect(await wrongIn(result, 'prediction', difference)).toBe(0);
    await expect(scene.predict({ module }).count()).rejects.toThrow(/^predict: .* 'linear'/);
  });

  test.each([
    [() => [1, 2], /16 pixels.* gave 2 values/],
    [() => undefined, /no array/],
    [() => Array(16).fill('forest'), /type string/],
    [() => Array(16).fill([1, 2]), /2 values in a row/],
  ])('refuses a wrong answer', async (model, message) => {
    await expect(smallRaster().predict(model).stats('sum').toRows()).rejects.toThrow(message);
  });
});
