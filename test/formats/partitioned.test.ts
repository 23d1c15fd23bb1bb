import { readdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { Frame, RasterFrame, VectorFrame } from 'geoframes';
import { expect, test } from 'vitest';
import { temporaryFiles } from '../support/files.js';
import { box, features } from '../support/frames.js';

const file = temporaryFiles();
const options = { partitioned: true };

test('a large table goes into several parts, in order, and a later one replaces them all', async () => {
  const [path, side] = [file('large/pixels.parquet'), 1400];
  const b1 = Int32Array.from({ length: side * side }, (_, i) => i);
  const pixels = RasterFrame.fromArray({
    width: side,
    height: side,
    transform: [0, 1, 0, side, 0, -1],
    bands: { b1 },
  }).pixels();
  await pixels.write(path, { ...options, compression: 'none' });
  expect(readdirSync(path).slice(0, 3)).toEqual([
    '_SUCCESS',
    'part-000000.parquet',
    'part-000001.parquet',
  ]);
  const summary = (frame) =>
    frame
      .withRowIndex('row')
      .withColumn('weighted', 'b1 * (row % 7)')
      .agg({ rows: ['b1', 'count'], sum: ['weighted', 'sum'] })
      .toRows();
  expect(await summary(Frame.read(`${path}/*.parquet`))).toEqual(await summary(pixels));

  await features([box(0, 0, 1, 1)], 3857).write(path, options);
  expect(readdirSync(path)).toEqual(['_SUCCESS', 'part-000000.parquet']);
  expect(await VectorFrame.read(`${path}/*.parquet`).toRows()).toEqual([
    { id: 0, geometry: box(0, 0, 1, 1) },
  ]);
  expect(readdirSync(dirname(path))).toEqual(['pixels.parquet']);
});

test('a failed write leaves the old table, and other files are never replaced', async () => {
  const path = file('small/table.parquet');
  const one = Frame.fromRows([{ a: 1 }]);
  await one.filter('a > 5').write(path, options);
  expect((await Frame.read(`${path}/*.parquet`).schema()).columns).toEqual([
    { name: 'a', type: 'number' },
  ]);
  await one.write(path, options);
  await expect(one.filter(() => JSON.parse('{')).write(path, options)).rejects.toThrow();
  expect(readdirSync(dirname(path))).toEqual(['table.parquet']);
  writeFileSync(`${path}/notes.txt`, 'mine');
  await expect(one.write(path, options)).rejects.toThrow(/notes.txt/);
  await expect(one.write(file('plain.parquet', 'x'), options)).rejects.toThrow(/it is a file/);
  expect(await Frame.read(`${path}/*.parquet`).toRows()).toEqual([{ a: 1 }]);
});
