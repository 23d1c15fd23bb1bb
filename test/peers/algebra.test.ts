import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { Frame, RasterFrame } from 'geoframes';
import { beforeAll, describe, expect, test } from 'vitest';
import { askPython, runPeer } from '../../scripts/peers.js';
import { valuesOf } from '../algebra/support.js';
import { dataFile, temporaryFiles } from '../support/files.js';

const file = temporaryFiles();
const ask = (cases) => askPython('gdal', new URL('algebra.py', import.meta.url), cases);

function expectSame(ours, theirs) {
  expect(ours.length).toBe(theirs.length);
  expect(theirs.some((value) => value !== null)).toBe(true);
  const agree = (a, b) =>
    a === null || b === null ? a === b : Math.abs(a - b) <= 1e-11 * Math.max(1, Math.abs(b));
  const faults = ours.flatMap((value, i) =>
    agree(value, theirs[i]) ? [] : [[i, value, theirs[i]]],
  );
  expect([faults.length, ...faults.slice(0, 5)]).toEqual([0]);
}

describe('real imagery, against rasterio and NumPy', () => {
  const elkton = (band, end = '') => dataFile('imagery/elkton', `L8-B${band}-Elkton-VA${end}.tiff`);
  const [red, nir, qa, pan, lonlat] = [
    elkton(4),
    elkton(5),
    elkton('QA'),
    elkton(8),
    elkton(4, '-4326'),
  ];
  const naip = dataFile('imagery/naip/m_3607717_sw_18_1_20160620_subset.tif');
  const dates = readdirSync(dataFile('imagery/modis-sinop'))
    .filter((name) => name.endsWith('.tif'))
    .sort()
    .map((name) => dataFile('imagery/modis-sinop', name));
  const parts = [file('a.tif'), file('b.tif')];
  let peer;
  beforeAll(() => {
    const cut = (from, to, window) =>
      runPeer('gdal', 'gdal_translate', [
        '-a_nodata',
        '0',
        '-srcwin',
        ...window.split(' '),
        from,
        to,
      ]);
    cut(red, parts[0], '60 50 100 100');
    cut(nir, parts[1], '0 0 90 80');
    peer = ask({
      landsat: { red, nir, qa, pan, lonlat },
      naip: { path: naip },
      modis: { paths: dates },
      mosaic: { paths: parts },
    });
  });

  test('Landsat: a QA mask, NDVI and its classes', async () => {
    const ndvi = RasterFrame.read({ red, nir, qa })
      .mask('bit(qa, 4)')
      .withBand('ndvi', '(nir - red) / (nir + red)');
    expectSame(await valuesOf(ndvi, 'ndvi'), peer.landsat.ndvi);
    const classes = ndvi.reclassify('ndvi', [
      { to: 0.2, value: 0 },
      [0.2, 0.4, 1],
      { from: 0.4, value: 2 },
    ]);
    expectSame(await valuesOf(classes, 'ndvi'), peer.landsat.classes);
  });

  test('Landsat: 30 m lines up on the 15 m band, and another CRS is reprojected', async () => {
    const sharpened = RasterFrame.read({ red, pan }).withBand('b1', 'pan - red');
    expectSame(await valuesOf(sharpened), peer.landsat.sharpened);
    expectSame(
      await valuesOf(RasterFrame.read(red).stack(RasterFrame.read(lonlat)), 'b1_2'),
      peer.landsat.lonlat,
    );
  });

  test('NAIP: statistics of the NDVI of 8-bit bands in one file', async () => {
    const ndvi = RasterFrame.read(naip)
      .withBand('ndvi', 'normalizedDifference(b4, b1)')
      .select('ndvi');
    const [row] = await ndvi.stats(['count', 'mean', 'std', 'median', 'p2.5']).toRows();
    expectSame(Object.values(row), peer.naip.stats);
  });

  test('MODIS: composites and a series of twelve dates', async () => {
    const series = RasterFrame.read(dates, { time: (path) => path.slice(-14, -4) });
    for (const stat of ['median', 'p90', 'mean', 'std', 'max'] as const) {
      expectSame(await valuesOf(series.composite(stat)), peer.modis[stat]);
    }
    const rows = await series.stats('mean', { period: 'month' }).toRows();
    expectSame(
      rows.map(({ mean }) => mean),
      peer.modis.byDate,
    );
  });

  test('a mosaic is that of rasterio.merge', async () => {
    expectSame(await valuesOf(RasterFrame.read(parts).mosaic()), peer.mosaic.mosaic);
  });
});

test.each([
  ['wildfire-risk', 'wildfire', 'risks.csv'],
  ['crop-yield', 'crops', 'yields.csv'],
  ['ndvi-by-month', 'monthly', 'monthly.csv'],
])('the example %s agrees with rasterio and NumPy', async (example, name, result) => {
  const folder = file(example);
  execFileSync(process.execPath, ['--import', 'tsx', `examples/${example}.ts`, folder]);
  const rows = await Frame.read(`${folder}/${result}`).toRows();
  const columns = Object.entries(ask({ [name]: { folder } })[name]);
  expect(columns.length).toBe(Object.keys(rows[0]).length - 1);
  for (const [column, expected] of columns)
    expectSame(
      rows.map((row) => row[column]),
      expected,
    );
});
