// Published STAC items. Their assets are not at hand, so every link is turned to the test server.
import { readdirSync, readFileSync } from 'node:fs';
import { RasterFrame } from 'geoframes';
import { expect, test } from 'vitest';
import { isolatedRemote, testServer } from '../network/server.js';
import { stacApi } from '../network/stac-api.js';
import { dataFile } from '../support/files.js';
import { strictQueries } from '../support/frames.js';
import { encodeTiff } from '../support/write-tiff.js';

const server = testServer();
isolatedRemote();
strictQueries();

const pixels = encodeTiff({
  width: 2,
  height: 1,
  bands: [Uint16Array.of(0, 2000)],
  transform: [0, 10, 0, 10, 0, -10],
  epsg: 32634,
  tile: 16,
});

function onLoopback(path) {
  server.put('/asset.tif', pixels);
  return JSON.parse(readFileSync(dataFile('stac', path), 'utf8'), (key, value) => {
    if (key === 'assets')
      for (const asset of Object.values(value)) asset.href = `${server.origin}/asset.tif`;
    return key === 'links' ? value.filter(({ href }) => href.startsWith('.')) : value;
  });
}

test.each([
  ['S2A_T34VEL_20240108_L2A', 1, 0.1, '2024-01-08T10:14:07.485Z'],
  ['S2A_T60CWS_20240109_L2A', 1, 0.1, '2024-01-09T18:47:54.430Z'],
  ['LC08_L2SP_047027_20201204_02_T1', 1, -0.145, '2020-12-04T19:02:11.194Z'],
  ['LC08_L2SP_028030_20200114_20200824_02_T1_SR', 2, 2000, '2020-01-14T17:05:46.732Z'],
])('the red band of %s', async (name, count, sum, time) => {
  const url = server.put('/item.json', onLoopback(`items/${name}.json`));
  const rows = await RasterFrame.fromStac(url, { assets: ['red'] })
    .stats(['count', 'sum'], { by: 'time' })
    .toRows();
  expect(rows).toEqual([{ time: new Date(time), count, sum: expect.closeTo(sum, 12) }]);
});

test('an item across the antimeridian is found from both sides, and not from afar', async () => {
  const url = server.put('/item.json', onLoopback('items/S2A_T60CWS_20240109_L2A.json'));
  const countNear = (x) =>
    RasterFrame.fromStac(url, { assets: ['red'], bbox: [x, -81, x + 0.5, -79] }).count();
  expect([await countNear(179), await countNear(-180), await countNear(0)]).toEqual([1, 1, 0]);
});

test.each(['GET', 'POST'])('a search by %s over Sentinel-2 items', async (method) => {
  const { features: items } = onLoopback('items/S2_35MNM_2020_jun_jul.json');
  stacApi(server, items, { method, page: 5, extension: 'query' });
  const options = {
    assets: { red: 'B04', nir: 'nir' },
    collections: ['sentinel-2-l2a'],
    datetime: '2020-07',
  };
  const rows = await RasterFrame.fromStac(server.origin, options)
    .filter('`eo:cloud_cover` < 1')
    .select('id', 's2:mgrs_tile', 'time')
    .toRows();
  const wanted = items.filter(
    ({ properties }) =>
      properties.datetime.startsWith('2020-07') && properties['eo:cloud_cover'] < 1,
  );
  expect(wanted.length).toBeGreaterThan(1);
  expect(rows).toEqual(
    wanted.map(({ id, properties }) => ({
      id,
      's2:mgrs_tile': '35MNM',
      time: new Date(properties.datetime),
    })),
  );
});

test('a static catalog of Landsat items', async () => {
  for (const name of readdirSync(dataFile('stac/catalog'), { recursive: true }) as string[]) {
    if (name.endsWith('.json')) server.put(`/${name}`, onLoopback(`catalog/${name}`));
  }
  const frame = RasterFrame.fromStac(`${server.origin}/catalog.json`, {
    assets: ['red'],
    datetime: '2018-06',
  });
  expect((await frame.toRows()).map(({ id }) => id)).toEqual([
    'LC80140332018166LGN00',
    'LC80300332018166LGN00',
  ]);
});
