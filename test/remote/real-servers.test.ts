import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { configure, Dcel, Frame, RasterFrame, VectorFrame } from 'geoframes';
import { beforeEach, describe, expect, test } from 'vitest';
import { ALL, failureOf, noiseScene, sumOf } from '../network/scene.js';
import { isolatedRemote } from '../network/server.js';
import { dataFile, temporaryFiles } from '../support/files.js';
import { box, features, smallRaster } from '../support/frames.js';
import { credentials, nginx, seaweedFs } from './servers.js';

const web = nginx();
const s3 = seaweedFs();
isolatedRemote();
const file = temporaryFiles();

const useS3 = (more = {}) => configure({ s3: { endpoint: s3.endpoint, credentials, ...more } });
beforeEach(() => {
  useS3();
  configure({ threads: 2, onWarning: () => undefined });
});

async function upload(key, body) {
  expect((await s3.fetch(key, { method: 'PUT', body })).status).toBe(200);
}

/** Puts a file and its sidecars on both servers, and gives its locations there. */
async function publish(path) {
  const name = basename(path);
  for (const each of readdirSync(dirname(path)).filter(
    (other) => other.split('.')[0] === name.split('.')[0],
  )) {
    const bytes = readFileSync(join(dirname(path), each));
    writeFileSync(join(web.root, each), bytes);
    await upload(`private/${each}`, bytes);
  }
  return [`${web.origin}/${name}?sig=abc`, `${web.origin}/whole/${name}`, `s3://private/${name}`];
}

/** nginx's requests and bytes during `work`. */
async function trafficOf(work) {
  writeFileSync(web.log, '');
  await work();
  // It logs a request only after answering it, so another makes sure that all are in.
  await fetch(`${web.origin}/absent`);
  const lines = readFileSync(web.log, 'utf8')
    .trim()
    .split('\n')
    .filter((line) => !line.startsWith('404'));
  return {
    requests: lines.length,
    bytes: lines.reduce((sum, line) => sum + Number(line.split(' ')[1]), 0),
  };
}

const statsOf = (source, options?) =>
  RasterFrame.read(source, options).stats(['count', 'sum', 'max']).toRows();
const rowsOf = (source) => VectorFrame.read(source).toRows();

describe('remote files read as local ones', () => {
  test.each([
    ['tiff-variants/cogeo.tif', statsOf],
    ['tiff-variants/albers_cog.tif', statsOf],
    ['tiff-variants/all-nodata.tif', statsOf],
    ['tiff-variants/dem_sparse.tif', statsOf],
    ['tiff-variants/RGBA.uint16.tif', statsOf],
    ['zonal/zion/nlcd.tif', statsOf],
    ['imagery/netcdf/bcsd_obs_1999.nc', (source) => statsOf(source, { variable: 'pr' })],
    ['imagery/netcdf/bcsd_obs_1999_nc4.nc', (source) => statsOf(source, { variable: 'pr' })],
    ['zonal/luxembourg/lux.shp', rowsOf],
    ['zonal/north-carolina/nc.gpkg', rowsOf],
    ['vector/geodanet-streets.zip', rowsOf],
    ['vector/countries.fgb', rowsOf],
    ['vector/geoparquet/example-1.1.0.parquet', rowsOf],
    ['imagery/elkton/L8-Labels-Elkton-VA.geojson', rowsOf],
    ['tracks/newfoundland-animals.csv', (source) => Frame.read(source).toRows()],
  ])('%s', async (name, read) => {
    const local = JSON.stringify(await read(dataFile(name)));
    for (const location of await publish(dataFile(name)))
      expect(JSON.stringify(await read(location))).toBe(local);
  });
});

describe('requests to nginx', () => {
  test("a COG's metadata takes one, and a second run fetches no byte", async () => {
    const [url] = await publish(dataFile('tiff-variants/cogeo.tif'));
    expect(await trafficOf(() => RasterFrame.read(url).metadata().toRows())).toEqual({
      requests: 1,
      bytes: 65_536,
    });
    expect((await trafficOf(() => statsOf(url))).bytes).toBeGreaterThan(100_000);
    expect(await trafficOf(() => statsOf(url))).toEqual({ requests: 1, bytes: 0 });
  });

  test.each(['fgb', 'parquet'])(
    'one column or one corner of a large .%s costs a part of it',
    async (extension) => {
      const rows = Array.from({ length: 140_000 }, (_, id) => ({
        id,
        x: id % 400,
        y: Math.floor(id / 400),
        noise: Math.sin(id),
      }));
      const path = join(web.root, `points.${extension}`);
      await VectorFrame.fromRows(rows, { x: 'x', y: 'y', crs: 32633 }).write(path);
      const corner = (source) => VectorFrame.read(source, { bbox: [0, 0, 9.5, 9.5] }).count();
      const column = (source) =>
        Frame.read(source)
          .agg({ n: ['id', 'max'] })
          .toRows();
      const query = extension === 'fgb' ? corner : column;
      const local = await query(path);
      const { requests, bytes } = await trafficOf(async () =>
        expect(await query(`${web.origin}/points.${extension}`)).toEqual(local),
      );
      expect(bytes).toBeLessThan(readFileSync(path).length / 3);
      expect(requests).toBeLessThan(12);
    },
  );
});

describe('S3', () => {
  const zones = features([box(0, 0, 2, 2), box(1, 1, 3, 3)], 32633);

  test.each(['csv', 'geojson', 'parquet', 'gpkg', 'fgb', 'shp', 'zip', 'arrow'])(
    'writes .%s',
    async (extension) => {
      const [local, remote] = [file(`zones.${extension}`), `s3://private/a b+ü/zones.${extension}`];
      for (const path of [local, remote]) await zones.write(path);
      const read = /csv|arrow/.test(extension) ? (source) => Frame.read(source).toRows() : rowsOf;
      expect(await read(remote)).toEqual(await read(local));
    },
  );

  test('a Shapefile with no CRS does not inherit the .prj of the one it replaces', async () => {
    await zones.write('s3://private/replaced.shp');
    await features([box(500, 500, 502, 502)]).write('s3://private/replaced.shp');
    expect((await VectorFrame.read('s3://private/replaced.shp').schema()).crs).toBe(null);
  });

  test('writes rasters, raster tables and edge lists', async () => {
    const { bytes, sumIn } = noiseScene();
    await RasterFrame.read(file('noise.tif', bytes)).write('s3://private/out/noise.tif');
    await RasterFrame.read('s3://private/out/noise.tif').write(
      's3://private/out/references.parquet',
    );
    await RasterFrame.read(file('noise.tif')).write('s3://private/out/pixels.parquet');
    for (const name of ['noise.tif', 'references.parquet', 'pixels.parquet']) {
      expect(await sumOf(`s3://private/out/${name}`)).toBe(sumIn(ALL));
    }
    await zones.toDcel().write('s3://private/out/zones.dcel');
    expect(await Dcel.read('s3://private/out/zones.dcel').faces().toRows()).toEqual(
      await zones.toDcel().faces().toRows(),
    );
  });

  test('a table in parts is written by the tasks, and never among old objects', async () => {
    const write = () => zones.write('s3://private/a b/parts.parquet', { partitioned: true });
    await write();
    expect(await rowsOf('s3://private/a b/parts.parquet/*.parquet')).toEqual(await zones.toRows());
    expect((await s3.fetch('private/a b/parts.parquet/_SUCCESS')).status).toBe(200);
    expect((await failureOf(write())).message).toMatch(/holds objects already/);
  });

  test('a large file goes up in parts, and a failed write leaves the old object', async () => {
    const rows = Array.from({ length: 40_000 }, (_, id) => ({
      id,
      text: `${id}`.padEnd(500, 'x'),
    }));
    await Frame.fromRows(rows).write('s3://private/large.csv');
    await Frame.fromRows(rows).write(file('large.csv'));
    const failing = Frame.fromRows(rows).filter(({ id }) => id < 39_000 || expect.unreachable());
    await failureOf(failing.write('s3://private/large.csv'));
    const response = await s3.fetch('private/large.csv');
    expect(response.headers.get('etag')).toMatch(/-3"$/);
    expect(Buffer.from(await response.arrayBuffer()).equals(readFileSync(file('large.csv')))).toBe(
      true,
    );
    expect(await (await s3.fetch('private?uploads')).text()).not.toContain('<Upload>');
  });

  test('a glob over more keys than one page lists', async () => {
    for (let start = 0; start < 1000; start += 50) {
      await Promise.all(
        Array.from({ length: 50 }, (_, i) => upload(`private/many/${start + i}.txt`, '')),
      );
    }
    for (const name of ['0', 'z']) await smallRaster().write(`s3://private/many/${name}.tif`);
    const sources = await RasterFrame.read('s3://private/many/*.tif').select('source').toRows();
    expect(sources.map(({ source }) => source)).toEqual([
      's3://private/many/0.tif',
      's3://private/many/z.tif',
    ]);
  });

  test('an object that is replaced is read anew', async () => {
    for (const { bytes, sumIn } of [noiseScene(1), noiseScene(2)]) {
      await upload('private/changing.tif', bytes);
      expect(await sumOf('s3://private/changing.tif')).toBe(sumIn(ALL));
    }
  });

  test('access is asked for anew, even for what the cache holds', async () => {
    for (const bucket of ['public', 'private']) await upload(`${bucket}/a.csv`, 'a\n1\n');
    const count = (bucket, key = 'a.csv') => Frame.read(`s3://${bucket}/${key}`).count();
    expect(await count('private')).toBe(1);
    expect((await failureOf(count('private', 'absent.csv'))).code).toBe('FILE_NOT_FOUND');
    useS3({ anonymous: true });
    expect(await count('public')).toBe(1);
    await expect(count('private')).rejects.toThrow(/403 AccessDenied/);
    useS3({ credentials: { ...credentials, secretAccessKey: 'wrong' } });
    await expect(count('private')).rejects.toThrow(/403 SignatureDoesNotMatch/);
  });

  test('a static STAC catalog in a bucket', async () => {
    const { bytes, sumIn } = noiseScene();
    const item = { type: 'Feature', id: 'a', properties: {}, assets: { v: { href: '../v.tif' } } };
    await upload('private/stac/v.tif', bytes);
    await upload('private/stac/items/a.json', JSON.stringify(item));
    await upload(
      'private/stac/catalog.json',
      JSON.stringify({ type: 'Catalog', links: [{ rel: 'item', href: './items/a.json' }] }),
    );
    expect(
      await sumOf(RasterFrame.fromStac('s3://private/stac/catalog.json', { assets: ['v'] })),
    ).toBe(sumIn(ALL));
  });
});
