import { expect, it, vi } from 'vitest';
import { WGS84 } from '../../src/vector/crs/crs.js';
import { crsFromGeoKeys } from '../../src/vector/crs/geokeys.js';
import { PRJ, resolve } from './support.js';

vi.mock('../../src/engine/package-files.js', () => ({
  packageFile() {
    throw new Error('The table was opened.');
  },
}));

it('resolves WGS 84 in any spelling without the table', async () => {
  const ellipsoid = { semi_major_axis: 6378137, inverse_flattening: 298.257223563 };
  const spellings = [
    4326,
    'EPSG:4326',
    'WGS84',
    'CRS84',
    'OGC:CRS84',
    'urn:ogc:def:crs:OGC:1.3:CRS84',
    'http://www.opengis.net/def/crs/OGC/1.3/CRS84',
    '+proj=longlat +datum=WGS84 +no_defs',
    PRJ[4326],
    {
      type: 'GeographicCRS',
      datum_ensemble: { name: 'World Geodetic System 1984 ensemble', ellipsoid },
    },
  ];
  for (const spelling of spellings) expect(await resolve(spelling)).toBe(WGS84);
  const keys = new Map([
    [1024, 2],
    [2048, 4326],
    [2054, 9102],
    [2057, 6378137],
    [2059, 298.257223563],
  ]);
  expect(await crsFromGeoKeys(keys, 'a.tif')).toBe(WGS84);
  await expect(resolve(32617)).rejects.toThrow('The table was opened.');
});
