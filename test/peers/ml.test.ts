import { RasterFrame } from 'geoframes';
import { expect, test } from 'vitest';
import { askPython } from '../../scripts/peers.js';
import { temporaryFiles } from '../support/files.js';

const file = temporaryFiles();
const plain = (values) => Array.from(values, (value) => (Number.isNaN(value) ? null : value));

test('NumPy and pyarrow read what we write, with equal values', async () => {
  const [a, b] = [1, -7].map((factor) =>
    Float64Array.from({ length: 30 * 20 }, (_, i) => (i % 11 === 0 ? NaN : (factor * i) / 3)),
  );
  const transform = [0, 10, 0, 200, 0, -10];
  const raster = RasterFrame.fromArray({ width: 30, height: 20, transform, bands: { a, b } });
  const columns = ['a', 'b', 'fold'];
  const samples = raster
    .samplePixels({ n: 99 })
    .withFolds({ folds: 3, blockSize: 50 })
    .select(...columns);
  const chips = raster.chips({ size: 10 }).select('a', 'b');
  const paths = ['raster.npy', 'rows.npy', 'rows.parquet', 'chips.npy', 'none.npy'].map((name) =>
    file(name),
  );
  await raster.write(paths[0], { dtype: 'float64' });
  await samples.write(paths[1]);
  await samples.write(paths[2]);
  await chips.write(paths[3]);
  await samples.limit(0).write(paths[4]);

  const values = (await samples.toRows()).flatMap((row) => columns.map((name) => row[name]));
  const cut = (await chips.toRows()).flatMap((chip) => [...chip.a, ...chip.b]);
  expect(askPython('gdal', new URL('ml.py', import.meta.url), paths)).toEqual([
    { dtype: 'float64', shape: [2, 20, 30], values: plain([...a, ...b]) },
    { dtype: 'float32', shape: [99, 3], values: values.map(Math.fround) },
    { dtype: 'float64', shape: [99, 3], values },
    { dtype: 'float32', shape: [6, 2, 10, 10], values: plain(cut) },
    { dtype: 'float32', shape: [0, 3], values: [] },
  ]);
});
