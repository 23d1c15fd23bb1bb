// The table of definitions in the manual, which was worked out on paper.
import { readFileSync } from 'node:fs';
import { RasterFrame } from 'geoframes';
import { expect, test } from 'vitest';
import { expectClose } from '../support/close.js';
import { box, features, strictQueries } from '../support/frames.js';

strictQueries();
const manual = readFileSync(new URL('../../docs/statistics.md', import.meta.url), 'utf8');
const ROW = /^\| `(\w+)` +\|[^|]+\| `(.+?)` +\| `(.+?)` +\| `(.+?)` +\|$/gm;
const table = [...manual.matchAll(ROW)].map(([, name, ...examples]) => ({ name, examples }));

test.each([
  ['whole', 0, box(0, 0, 3, 2), 'center'],
  ['weighted', 1, box(0.5, 0, 3, 2), 'fraction'],
  ['empty', 2, null, 'center'],
])('the statistics of the %s zone are as documented', async (_, column, zone, rule) => {
  const bands = { b1: Float32Array.of(1, 2, 2, 5, 10, NaN) };
  const transform = [0, 1, 0, 2, 0, -1];
  const raster = RasterFrame.fromArray({ width: 3, height: 2, transform, bands });
  expect(table).toHaveLength(17);
  // One by one, since each statistic takes the path that it alone needs.
  for (const { name, examples } of table) {
    const [row] = await features([zone]).zonalStats(raster, [name], { rule }).toRows();
    expectClose(row[name], JSON.parse(examples[column]), 1e-6, name);
  }
});
