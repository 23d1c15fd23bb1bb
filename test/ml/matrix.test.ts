import { readFileSync } from 'node:fs';
import { configure, Frame } from 'geoframes';
import { describe, expect, test } from 'vitest';
import { useExecutor } from '../../src/frame/settings.js';
import { temporaryFiles } from '../support/files.js';
import { features, ONE_TO_SIXTEEN, point, smallRaster, strictQueries } from '../support/frames.js';

strictQueries();
const file = temporaryFiles();
const numbered = (count) =>
  Frame.fromRows(Array.from({ length: count }, (_, id) => ({ id, kind: id % 100 ? 'a' : 'b' })));
const ids = async (frame) => [...(await frame.toMatrix(['id'])).data];
const mixed = Frame.fromRows([
  { a: 0.1, flag: true, when: new Date(5), name: 'x' },
  { a: null, flag: false, when: null, name: 'y' },
]);

describe('toMatrix', () => {
  test('is row-major, in the order asked for, with NaN for missing', async () => {
    expect(await mixed.toMatrix(['flag', 'a', 'when'])).toEqual({
      data: Float32Array.of(1, 0.1, 5, 0, NaN, NaN),
      shape: [2, 3],
      columns: ['flag', 'a', 'when'],
    });
    const { data } = await mixed.toMatrix(['a', 'a'], { dtype: 'float64' });
    expect(data).toEqual(Float64Array.of(0.1, 0.1, NaN, NaN));
    expect((await mixed.limit(0).toMatrix(['a'])).shape).toEqual([0, 1]);
  });

  test('joins many blocks into an ordinary buffer', async () => {
    const { data, shape } = await numbered(70_000).toMatrix(Array(33).fill('id'));
    expect(shape).toEqual([70_000, 33]);
    expect(data.every((value, i) => value === Math.floor(i / 33))).toBe(true);
    expect([data.buffer.resizable, data.buffer.byteLength]).toEqual([false, data.byteLength]);
  });

  test('gives the pixels of a raster', async () => {
    const { data } = await smallRaster({ nodata: 2 }).toMatrix(['b1']);
    expect([...data]).toEqual(ONE_TO_SIXTEEN.with(1, NaN));
  });

  test.each([
    [['name'], {}, 'TYPE_MISMATCH', /'name' holds string/],
    [['nope'], {}, 'UNKNOWN_COLUMN', /'a', 'flag'/],
    ['a', {}, 'INVALID_ARGUMENT', /an array/],
    [['a'], { dtype: 'int8' }, 'INVALID_ARGUMENT', /float64/],
    [['a'], { signal: AbortSignal.abort() }, 'CANCELLED', /cancelled/],
  ])('refuses %j, %j', async (columns, options, code, message) => {
    await expect(mixed.toMatrix(columns, options)).rejects.toMatchObject({
      code,
      message: expect.stringMatching(message),
    });
  });
});

test('batches have their size across chunks, and can be looped over again', async () => {
  const batches = numbered(70_000).matrixBatches(['id'], { size: 30_000 });
  for (let epoch = 0; epoch < 2; epoch++) {
    const seen = [];
    for await (const { data, shape } of batches) {
      seen.push([shape[0], data[0], data.at(-1), data.buffer.byteLength / 4]);
    }
    expect(seen).toEqual([
      [30_000, 0, 29_999, 30_000],
      [30_000, 30_000, 59_999, 30_000],
      [10_000, 60_000, 69_999, 10_000],
    ]);
  }
});

test('a shuffle mixes all rows, by the seed alone', async () => {
  const frame = numbered(70_000);
  const order = await ids(frame.shuffle({ seed: 1 }));
  expect(order.toSorted((a, b) => a - b).every((id, i) => id === i)).toBe(true);
  // The mean of 1,000 uniform ids has a standard error of 640.
  expect(Math.abs(order.slice(0, 1000).reduce((a, b) => a + b) / 1000 - 35_000)).toBeLessThan(2500);
  expect(await ids(frame.shuffle({ seed: 2 }).limit(9))).not.toEqual(order.slice(0, 9));
  expect(await ids(frame.shuffle({ seed: 1 }).filter('id < 50'))).toEqual(
    order.filter((id) => id < 50),
  );
  useExecutor(undefined);
  configure({ threads: 2, memoryLimit: 1 });
  const rows = await frame.shuffle({ seed: 1 }).toRows();
  expect(rows.every(({ id }, i) => id === order[i])).toBe(true);
  expect(Object.keys(rows[0])).toEqual(['id', 'kind']);
});

describe('a stratified sample', () => {
  const counts = async (frame) =>
    (
      await frame
        .groupBy('kind')
        .agg({ n: ['id', 'count'] })
        .toRows()
    ).map(({ n }) => n);

  test('takes n, or a share, of each stratum, in row order', async () => {
    const frame = numbered(70_000);
    expect(await counts(frame.sample({ n: 800, by: 'kind' }))).toEqual([800, 700]);
    expect(await counts(frame.sample({ fraction: 0.1, by: ['kind'] }))).toEqual([6930, 70]);
    const shuffled = await ids(frame.shuffle({ seed: 4 }));
    const first = (isRare) => shuffled.filter((id) => (id % 100 === 0) === isRare).slice(0, 20);
    expect(await ids(frame.sample({ n: 20, by: 'kind', seed: 4 }))).toEqual(
      [...first(true), ...first(false)].sort((a, b) => a - b),
    );
  });

  test('gives each row the same chance', async () => {
    const hits = new Array(5).fill(0);
    for (let seed = 0; seed < 200; seed++) {
      for (const id of await ids(numbered(6).sample({ n: 1, by: 'kind', seed })))
        if (id) hits[id - 1]++;
    }
    for (const count of hits) expect(Math.abs(count - 40)).toBeLessThan(20);
  });
});

describe('.npy', () => {
  const written = async (frame, options?) => {
    const path = file('array.npy');
    await frame.write(path, options);
    const bytes = readFileSync(path);
    const start = 10 + bytes.readUInt16LE(8);
    expect(start % 64).toBe(0);
    const body = new Uint8Array(bytes.subarray(start)).buffer;
    return [/\((.*)\)/.exec(bytes.toString('latin1', 10, start))[1], [...new Float32Array(body)]];
  };

  test('holds rows, without the geometry', async () => {
    expect(await written(features([point(0, 0), null]))).toEqual(['2, 1', [0, 1]]);
    expect(await written(mixed, { columns: ['when', 'flag'] })).toEqual(['2, 2', [5, 1, NaN, 0]]);
    await expect(mixed.write(file('text.npy'))).rejects.toThrow(/'name' holds string/);
  });

  test('holds the bands of scenes on one grid', async () => {
    const raster = smallRaster().retile(3).withBand('twice', '2 * b1');
    const twice = ONE_TO_SIXTEEN.map((value) => 2 * value);
    expect(await written(raster)).toEqual(['2, 4, 4', [...ONE_TO_SIXTEEN, ...twice]]);
    expect((await written(raster.concat(raster), { columns: ['twice'] }))[0]).toBe('2, 1, 4, 4');
    const moved = smallRaster().concat(smallRaster({ transform: [9, 1, 0, 4, 0, -1] }));
    await expect(moved.write(file('moved.npy'))).rejects.toMatchObject({ code: 'GRID_MISMATCH' });
  });
});
