import { cpSync, readFileSync, renameSync, rmSync, statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { Frame, RasterFrame } from 'geoframes';
import { expect, test } from 'vitest';
import { noiseScene, sumOf, ALL, failureOf } from '../network/scene.js';
import { isolatedRemote, testServer } from '../network/server.js';
import { temporaryFiles } from '../support/files.js';
import { box, features, smallRaster, strictQueries } from '../support/frames.js';
import { encodeTiff } from '../support/write-tiff.js';

const file = temporaryFiles();
const server = testServer();
isolatedRemote();
const warnings = strictQueries();
const { bytes, sumIn } = noiseScene();

/** Every pixel, with all that the frame says of it. */
const pixelsOf = (raster, crs?) =>
  features([box(0, 0, 4, 4)], crs)
    .raptorJoin(raster)
    .toRows();
const square = (side, value, options = {}) =>
  encodeTiff({
    width: side,
    height: side,
    transform: [0, 4 / side, 0, 4, 0, -4 / side],
    bands: [Int16Array.from({ length: side * side }, (_, i) => value + i)],
    ...options,
  });
async function roundTrip(raster, name = 'table.parquet') {
  await raster.write(file(name));
  return RasterFrame.read(file(name));
}

test('references stay references, with their options and catalog columns', async () => {
  const rows = [1, 2].map((n) => ({
    fine: file(`fine${n}.tif`, square(4, n, { scale: 0.5, offset: 1, epsg: 32633 })),
    coarse: n === 1 ? file('coarse.tif', square(2, 100, { nodata: 101, epsg: 32633 })) : null,
    time: new Date(Date.UTC(2024, n)),
    tags: ['a', n],
    big: 2n ** 60n + BigInt(n),
    name: `scene ${n}`,
  }));
  const raster = RasterFrame.fromCatalog(rows, { bands: ['fine', 'coarse'], nodata: 5 });
  const back = await roundTrip(raster);
  expect(await back.schema()).toEqual(await raster.schema());
  expect(await back.toRows()).toEqual(await raster.toRows());
  expect(await pixelsOf(back, 32633)).toEqual(await pixelsOf(raster, 32633));
  const plain = await Frame.read(file('table.parquet')).select('fine', 'coarse').toRows();
  expect(plain).toEqual(Array(2).fill({ fine: null, coarse: null }));

  // Only the files of the chosen rows and bands are opened.
  rmSync(rows[0].fine);
  expect(await back.filter('name == "scene 2"').count()).toBe(1);
  expect((await pixelsOf(back.select('coarse'), 32633)).length).toBe(12);
  expect((await failureOf(back.toRows())).code).toBe('FILE_NOT_FOUND');
});

test.each([
  Uint8Array,
  Int8Array,
  Uint16Array,
  Int32Array,
  Uint32Array,
  Float32Array,
  Float64Array,
])('pixels in memory are stored exactly, as %o', async (type) => {
  const raster = smallRaster({
    bands: { v: type.from({ length: 16 }, (_, i) => i * 1.1) },
    nodata: 0,
    time: '2020-01-02',
  });
  const pixels = await pixelsOf(await roundTrip(raster));
  expect(pixels).toEqual(await pixelsOf(raster));
  expect(pixels.length).toBe(15);
});

test('a large raster is stored in many row groups, and filtered tiles stay out', async () => {
  const [width, height] = [1700, 1300];
  const v = Uint8Array.from({ length: width * height }, (_, i) => (i * 7) % 251);
  const raster = RasterFrame.fromArray({
    width,
    height,
    transform: [0, 1, 0, height, 0, -1],
    crs: 32633,
    bands: { v },
  });
  const zone = [100, 3, 1650, 1290];
  expect(await sumOf(await roundTrip(raster), zone)).toBe(await sumOf(raster, zone));
  const some = raster.filter((row) => row.v.pixelRow > 0);
  const back = await roundTrip(some);
  expect(await back.count()).toBe(await some.count());
  expect(await sumOf(back, zone)).toBe(await sumOf(some, zone));
});

test('a reference costs no pixel, and follows its table to another folder or a server', async () => {
  await RasterFrame.read(file('old/data/a b.tif', bytes)).write(file('old/table.parquet'));
  expect(statSync(file('old/table.parquet')).size).toBeLessThan(bytes.length / 50);
  renameSync(file('old'), file('new'));
  expect(await sumOf(file('new/table.parquet'))).toBe(sumIn(ALL));
  server.put('/data/a b.tif', bytes);
  expect(await sumOf(server.put('/table.parquet', readFileSync(file('new/table.parquet'))))).toBe(
    sumIn(ALL),
  );

  file('new/data/a b.tif', square(4, 0));
  await expect(sumOf(file('new/table.parquet'))).rejects.toThrow(
    /not the file that the table was written from/,
  );
});

test('no signature is stored, and `sign` gives a new one', async () => {
  server.intercept = ({ url }, response) =>
    !url.searchParams.has('sig') && response.writeHead(403).end();
  const path = file('signed.parquet');
  await RasterFrame.read(`${server.put('/a.tif', bytes)}?sig=hunter2`).write(path, {
    compression: 'none',
  });
  expect(readFileSync(path).includes('hunter2')).toBe(false);
  expect(warnings[0].message).toMatch(/option `sign`/);
  await expect(sumOf(path)).rejects.toThrow(/403/);
  expect(await sumOf(RasterFrame.read(path, { sign: (url) => `${url}?sig=new` }))).toBe(sumIn(ALL));

  // Without its query string this URL would name no file, so the pixels are stored.
  await RasterFrame.read(`${server.put('/download', bytes)}?sig=hunter2`).write(path, {
    compression: 'none',
  });
  expect(readFileSync(path).includes('hunter2')).toBe(false);
  expect(await sumOf(path)).toBe(sumIn(ALL));
});

test('several tables, no rows, and chosen bands', async () => {
  const two = smallRaster({
    bands: { a: new Uint8Array(16).fill(1), b: new Uint8Array(16).fill(2) },
  });
  for (const name of ['parts/1.parquet', 'parts/2.parquet']) await two.write(file(name));
  const b = RasterFrame.read(file('parts/*.parquet'), { bands: ['b'] });
  expect((await pixelsOf(b)).map((row) => row.a ?? row.b)).toEqual(Array(32).fill(2));
  await expect(RasterFrame.read(file('parts/1.parquet'), { bands: ['c'] }).count()).rejects.toThrow(
    /'a', 'b'/,
  );
  expect(await (await roundTrip(two.filter(() => false))).count()).toBe(0);
});

const fixture = fileURLToPath(new URL('fixtures', import.meta.url));

test('a table of version 1 opens', async () => {
  const rows = await pixelsOf(RasterFrame.read(`${fixture}/*.parquet`), 32633);
  expect(rows.map(({ v }) => v)).toEqual([
    ...Array.from({ length: 15 }, (_, i) => i + 2),
    ...[1, 2, 3, 4].map((stored) => stored * 0.5 + 10),
  ]);
  expect([rows[0].time, rows[15].time]).toEqual([new Date('2024-01-01'), new Date('2024-02-01')]);
});

test('other versions, other tables and damage are refused', async () => {
  cpSync(fixture, file('copy'), { recursive: true });
  const changed = (name, from, to) =>
    RasterFrame.read(
      file(
        'copy/changed.parquet',
        Buffer.from(
          readFileSync(`${fixture}/${name}.parquet`, 'latin1').replaceAll(from, to),
          'latin1',
        ),
      ),
    );
  await expect(changed('pixels-v1', '"version":1', '"version":2').count()).rejects.toThrow(
    /version 2.*Update/,
  );
  await expect(changed('pixels-v1', '"width":4', '"width":0').count()).rejects.toThrow(/damaged/);
  await expect(pixelsOf(changed('pixels-v1', '"width":4', '"width":3'), 32633)).rejects.toThrow(
    /3 × 4 pixels/,
  );
  await Frame.fromRows([{ a: 1 }]).write(file('plain.parquet'));
  await expect(RasterFrame.read(file('plain.parquet')).count()).rejects.toThrow(/fromCatalog/);

  // From a server, the path that a table holds is never opened.
  await RasterFrame.read(file('local.tif', bytes)).write(file('local.parquet'), {
    compression: 'none',
  });
  const absolute = readFileSync(file('local.parquet'), 'latin1').replaceAll(
    '"relative"',
    '"whatever"',
  );
  await expect(sumOf(server.put('/t.parquet', Buffer.from(absolute, 'latin1')))).rejects.toThrow(
    /only to remote/,
  );
});

test('a table with bands is not written in parts, and the message says what to do', async () => {
  await expect(smallRaster().write(file('parts.parquet'), { partitioned: true })).rejects.toThrow(
    /Leave out `partitioned`/,
  );
});
