import { expect, test } from 'vitest';
import { temporaryFiles } from '../support/files.js';
import { writeTiff } from '../support/write-tiff.js';
import { flatten, open, readBands, whole, withReader } from './support.js';

const file = temporaryFiles();
const row = (bands, options = {}, name = 'row.tif') =>
  writeTiff(file(name), {
    width: bands[0].length,
    height: 1,
    bands,
    transform: [0, 1, 0, 1, 0, -1],
    ...options,
  });

test.each([
  [Float32Array, -3.4028235e38, '-3.4028235e+38'],
  [Float32Array, -3.4028235e38, '-3.40282e+38'],
  [Float32Array, 0.1, '0.1'],
  [Float32Array, -9999.001, '-9999'],
  [Float32Array, -Infinity, '-inf'],
  [Float32Array, -Infinity, '-1.#INF'],
  [Float32Array, NaN, undefined],
  [Float64Array, Math.fround(-3.4e38), '-3.4e38'],
  [Int16Array, -9999, '-9999.0'],
  [Uint32Array, 2 ** 32 - 1, '4294967295'],
])('%o: %d is missing under the tag %s', async (Type, value, nodata) => {
  expect(await readBands(row([Type.of(value, 2)], { nodata }))).toEqual([[null, 2]]);
});

test.each(['-1', '256', 'nan', '-nan'])('no byte is missing under the tag %s', async (nodata) => {
  const path = row([Uint8Array.of(0, 255)], { nodata });
  expect(await readBands(path)).toEqual([[0, 255]]);
  expect((await open(path)).tiff.bands[0].nodata).toBeNull();
});

test('a tag that is not a number is ignored, with a warning', async () => {
  const path = row([Uint8Array.of(0, 1)], { nodata: 'none' });
  expect(await readBands(path)).toEqual([[0, 1]]);
  expect((await open(path)).warnings).toMatchObject([{ code: 'REPAIRED_INPUT' }]);
});

test('each band keeps its own nodata value', async () => {
  const band = (n, value) =>
    `<PAMRasterBand band="${n}"><NoDataValue>${value}</NoDataValue></PAMRasterBand>`;
  file('own.tif.aux.xml', `<PAMDataset>${band(1, 1000)}${band(2, 5)}</PAMDataset>`);
  const near = Math.fround(1000.0001);
  const path = row([Float32Array.of(near, 5), Float32Array.of(near, 5)], {}, 'own.tif');
  expect(await readBands(path)).toEqual([
    [null, 5],
    [near, null],
  ]);
});

test.each([
  [undefined, 0],
  [-9999, null],
  [NaN, null],
])('a sparse strip with nodata %s reads as %s', async (nodata, value) => {
  const editBlock = (bytes, index) => (index === 0 ? new Uint8Array(0) : bytes);
  const options = { width: 1, height: 2, rowsPerStrip: 1, nodata, editBlock };
  expect(await readBands(row([Float32Array.of(1, 2)], options))).toEqual([[value, 2]]);
});

test.each([
  [Uint8Array, [0, 255]],
  [Int8Array, [-128, -1]],
  [Uint16Array, [0, 65535]],
  [Int16Array, [-32768, -1]],
  [Uint32Array, [0, 2 ** 32 - 1]],
  [Int32Array, [-(2 ** 31), -1]],
  [Float32Array, [0, -1]],
])('a mask on %o takes no value away', async (Type, values) => {
  const path = row([Type.of(1, ...values)], { mask: Uint8Array.of(0, 1, 1) });
  expect(await readBands(path)).toEqual([[null, ...values]]);
});

test('a mask widens the type only where it hides pixels and there is no nodata', async () => {
  const typeIn = async (nodata, column) => {
    const { tiff } = await open(row([Uint8Array.of(1, 2)], { nodata, mask: Uint8Array.of(0, 1) }));
    const pixels = await withReader(tiff, (r) =>
      r.read(0, { column, row: 0, width: 1, height: 1 }),
    );
    return pixels.values.constructor;
  };
  expect([await typeIn(undefined, 0), await typeIn(undefined, 1), await typeIn(9, 0)]).toEqual([
    Int16Array,
    Uint8Array,
    Uint8Array,
  ]);
});

test('a mask and nodata both hide pixels', async () => {
  const path = row([Uint8Array.of(1, 2, 3)], { nodata: 2, mask: Uint8Array.of(0, 1, 1) });
  expect(await readBands(path)).toEqual([[null, null, 3]]);
});

test('an external mask, which must fit', async () => {
  row([Uint8Array.of(255, 0)], {}, 'masked.tif.msk');
  expect(await readBands(row([Int16Array.of(1, 2)], {}, 'masked.tif'))).toEqual([[1, null]]);
  await expect(open(row([Int16Array.of(1)], {}, 'masked.tif'))).rejects.toThrow(/msk is 2 × 1 × 1/);
});

test('alpha hides pixels of the other bands, unless they have nodata', async () => {
  const bands = [Uint8Array.of(1, 2, 3), Uint8Array.of(0, 1, 255)];
  expect(await readBands(row(bands, { alpha: true }))).toEqual([
    [null, 2, 3],
    [0, 1, 255],
  ]);
  expect((await readBands(row(bands, { alpha: true, nodata: 3 })))[0]).toEqual([1, 2, null]);
  expect((await readBands(row(bands)))[0]).toEqual([1, 2, 3]);
});

test.each([true, false])(
  'reading through alpha leaves lent alpha values alone (planar: %s)',
  async (planar) => {
    const bands = [Uint8Array.of(1, 2), Uint8Array.of(9, 0)];
    const { tiff } = await open(
      row(bands, { width: 1, height: 2, rowsPerStrip: 1, alpha: true, planar }),
    );
    const top = whole({ width: 1, height: 1 });
    await withReader(tiff, async (reader) => {
      const alpha = await reader.read(1, top);
      expect(flatten(await reader.read(0, { ...top, row: 1 }), top)[0]).toBeNaN();
      expect(alpha.values[0]).toBe(9);
    });
  },
);

test('64-bit integers are exact up to 2^53, and an error beyond', async () => {
  const limit = 2n ** 53n;
  expect(await readBands(row([BigInt64Array.of(-limit, -1n, limit)]))).toEqual([
    [-(2 ** 53), -1, 2 ** 53],
  ]);
  for (const value of [limit + 1n, -limit - 1n]) {
    await expect(readBands(row([BigInt64Array.of(0n, value)]))).rejects.toMatchObject({
      code: 'INT64_OVERFLOW',
      message: expect.stringContaining('row.tif, band 1, column 1, row 0'),
    });
  }
});

test('a 64-bit nodata value is matched by all its digits', async () => {
  const nodata = String(2n ** 64n - 1n);
  expect(await readBands(row([BigUint64Array.of(2n ** 64n - 1n, 1n)], { nodata }))).toEqual([
    [null, 1],
  ]);
  await expect(readBands(row([BigUint64Array.of(2n ** 64n - 2n)], { nodata }))).rejects.toThrow(
    /2\^53/,
  );
  const justBeyond = { nodata: String(2n ** 53n + 1n) };
  expect(await readBands(row([BigInt64Array.of(2n ** 53n + 1n, 2n ** 53n)], justBeyond))).toEqual([
    [null, 2 ** 53],
  ]);
});
