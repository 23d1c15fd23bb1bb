import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { RasterFrame } from 'geoframes';
import { expect, onTestFinished, it } from 'vitest';
import { box, features, smallRaster, strictQueries } from '../support/frames.js';

strictQueries();

it('finds a class whose value scaling has rounded, and no neighbour of it', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'classes-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const path = join(folder, 'codes.tif');
  await smallRaster().write(path);
  const zones = features([box(0, 0, 4, 4)]);
  const shareOf = async (scaling, a) => {
    const raster = RasterFrame.read(path, scaling);
    return (await zones.zonalStats(raster, ['count'], { classes: { a } }).toRows())[0].a;
  };
  expect(await shareOf({ scale: 0.1 }, 0.3)).toBe(1 / 16);
  expect(await shareOf({ scale: 0.1 }, 0.3001)).toBe(0);
  expect(await shareOf({ scale: Math.fround(0.1) }, 1)).toBe(1 / 16);
  expect(await shareOf({ scale: 0.1, offset: -0.3 }, 0)).toBe(1 / 16);
  expect(await shareOf({ offset: 1e12 }, 1e12 + 3)).toBe(1 / 16);
});
