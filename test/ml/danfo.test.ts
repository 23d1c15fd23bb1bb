import { createRequire } from 'node:module';
import { Frame, VectorFrame } from 'geoframes';
import { expect, test } from 'vitest';
import { requireOptional } from '../../src/engine/optional-package.js';
import { box, features, point, smallRaster, strictQueries } from '../support/frames.js';

strictQueries();
const { DataFrame, Series } = createRequire(import.meta.url)('danfojs-node');

const rows = [
  { id: 1, real: null, fips: null, flag: null, when: null, tags: null, big: null },
  {
    id: 2,
    real: 0.1,
    fips: '08001',
    flag: true,
    when: new Date(1e12),
    tags: ['a'],
    big: 2n ** 60n,
  },
  { id: 3, real: 2 ** 40, fips: '', flag: false, when: new Date(0), tags: [], big: 1n },
];

test('types and nulls survive a real DataFrame', async () => {
  const frame = Frame.fromRows(rows);
  const df = await frame.toDanfo();
  expect(df).toBeInstanceOf(DataFrame);
  expect(df.dtypes.slice(0, 5)).toEqual(['int32', 'float32', 'string', 'boolean', 'datetime']);
  expect(df.values).toEqual(rows.map(Object.values));
  expect([df.id.sum(), df.real.count(), df.fips.isNa().values]).toEqual([
    6,
    2,
    [true, false, false],
  ]);
  expect(await Frame.fromDanfo(df).toRows()).toEqual(rows);
  expect(await Frame.fromDanfo(df).schema()).toEqual(await frame.schema());
});

test.each([0, 1])('columns with no value keep their types: %i rows', async (count) => {
  const frame = Frame.fromRows(rows).drop('tags', 'big').limit(count);
  const back = Frame.fromDanfo(await frame.toDanfo());
  expect([await back.schema(), await back.count()]).toEqual([await frame.schema(), count]);
});

test("danfo's own gaps are missing, and later changes do not reach the frame", async () => {
  const df = new DataFrame({ a: [1, NaN, undefined], b: [NaN, 'x', null] });
  const frame = Frame.fromDanfo(df);
  df.values[0][0] = 9;
  expect(await frame.toRows()).toEqual([
    { a: 1, b: null },
    { a: null, b: 'x' },
    { a: null, b: null },
  ]);
  expect(() => Frame.fromDanfo(new Series([1]))).toThrow(/a DataFrame of danfo/);
  expect(() => Frame.fromDanfo(undefined)).toThrow(/a DataFrame of danfo/);
});

test('geometry goes as text, and comes from text or coordinates', async () => {
  const shapes = features([null, point(0.1, 1 / 3), box(0, 0, 1, 1)], 32633);
  for (const frame of [shapes, shapes.limit(1), shapes.limit(0)]) {
    const back = VectorFrame.fromDanfo(await frame.toDanfo(), { crs: 32633 });
    expect([await back.toRows(), await back.schema()]).toEqual([
      await frame.toRows(),
      await frame.schema(),
    ]);
  }
  const located = VectorFrame.fromDanfo(new DataFrame({ e: [1, NaN], n: [2, 3] }), {
    x: 'e',
    y: 'n',
  });
  expect((await located.toRows()).map(({ geometry }) => geometry)).toEqual([point(1, 2), null]);
  await expect(smallRaster().toDanfo()).rejects.toThrow(/pixels\(\)/);
});

test('a missing package is named with the command that installs it', () => {
  expect(() => requireOptional('@geoframes/absent', 'toDanfo')).toThrow(
    expect.objectContaining({
      code: 'MISSING_PACKAGE',
      message: expect.stringMatching(/^toDanfo needs .*: npm install @geoframes\/absent$/),
    }),
  );
});
