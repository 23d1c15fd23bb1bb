import { expect, test } from 'vitest';
import { openCsvVector } from '../../../src/vector/formats/csv/open.js';
import { temporaryFiles } from '../../support/files.js';
import { readCsv } from '../../table/csv/support.js';

const file = temporaryFiles();
let files = 0;

async function read(content, options = {}, name = `${files++}.csv`) {
  const result = await readCsv(file(name, content), options, { open: openCsvVector });
  const coordinates = result.rows.map((row) => row.at(-1)?.coordinates ?? null);
  return { ...result, coordinates, crs: result.schema.at(-1).crs?.id ?? null };
}

test.each([
  ['Lat,LONGITUDE', 'EPSG:4326'],
  ['latitude (°N),lng', 'EPSG:4326'],
  ['decimalLatitude,decimalLongitude', 'EPSG:4326'],
  ['location-lat,location-long', 'EPSG:4326'],
  ['Y,X', null],
  ['POINT_Y,POINT_X', null],
  ['Northing,Easting', null],
])('the header %s', async (header, crs) => {
  expect(await read(`${header},n\n50.5,4.25,1\n,,2\n`)).toMatchObject({
    names: [...header.split(','), 'n', 'geometry'],
    coordinates: [[4.25, 50.5], null],
    crs,
    warnings: [],
  });
});

test('decimal commas, and coordinates that look like ids', async () => {
  expect((await read('lon;lat\n4,25;50,125\n')).coordinates).toEqual([[4.25, 50.125]]);
  expect((await read('x,y\n007,"08"\n')).coordinates).toEqual([[7, 8]]);
});

test('values that cannot be degrees get no CRS', async () => {
  const { crs, warnings } = await read('lon,lat\n37,-122\n');
  expect([crs, ...warnings]).toEqual([null, expect.stringMatching(/option crs/)]);
  expect((await read('lon,lat\n1,2\n0,-999\n', { missing: ['-999'] })).crs).toBe('EPSG:4326');
});

test('options name the columns and the CRS, and so may a .prj', async () => {
  const options = { x: 'e', y: 'n', crs: 32633 };
  expect(await read('e,n,lon,lat,geometry\n5,6,1,2,round\n', options)).toMatchObject({
    names: ['e', 'n', 'lon', 'lat', 'geometry_2', 'geometry'],
    coordinates: [[5, 6]],
    crs: 'EPSG:32633',
  });
  file('beside.prj', 'EPSG:27700');
  expect((await read('x,y\n1,2\n', {}, 'beside.csv')).crs).toBe('EPSG:27700');
});

test('a WKT column becomes the geometry, whatever its name', async () => {
  expect(await read('shape,x,y\n,0,0\n"LINESTRING (1 2, 3 4)",0,0\n')).toMatchObject({
    names: ['x', 'y', 'geometry'],
    coordinates: [
      null,
      [
        [1, 2],
        [3, 4],
      ],
    ],
    crs: null,
  });
  expect((await read('geom\nSRID=3857;POINT(1 2)\n')).crs).toBe('EPSG:3857');
  expect((await read('geom\nSRID=3857;POINT(1 2)\nSRID=3857;POINT(3 4)\n')).rows).toHaveLength(2);
});

test('the hexadecimal that PostGIS exports is read too', async () => {
  const point = '0101000020E6100000000000000000F03F0000000000000040';
  expect(await read(`n,geom\n1,${point}\n`)).toMatchObject({
    coordinates: [[1, 2]],
    crs: 'EPSG:4326',
  });
  await expect(read(`n,geom\n1,${point.slice(0, -2)}\n`)).rejects.toThrow(/line 2.*cut short/);
});

test.each([
  ['POINT M (1 2 3)', 1],
  ['POINT (1 2 3 4)', 1],
  ['POINT Z (1 2 3)', 0],
  ['GEOMETRYCOLLECTION (POINT Z (1 2 3))', 0],
])('measures are not dropped silently: %s', async (text, count) => {
  expect((await read(`n,wkt\n1,${text}\n`)).warnings).toHaveLength(count);
});

test('half a point is missing, with a warning', async () => {
  const { coordinates, warnings } = await read('x,y\n1,\n');
  expect([...coordinates, ...warnings]).toEqual([null, expect.stringMatching(/only one of/)]);
});

test.each([
  ['a,b\n1,2\n', {}, /no geometry among its columns 'a', 'b'.*x and y, or wkt/],
  ['from_lon,from_lat,to_lon,to_lat\n1,2,3,4\n', {}, /any of 'from_lon', 'to_lon'/],
  ['x,y\n1,2\n', { x: 'x' }, /both/],
  ['x,y\n1,2\n', { x: 'X', y: 'y' }, /no column 'X' for the option x/],
  ['x,y\n1,2\n\n3,north\n', {}, /line 4: 'north' in 'y' is not a number/],
  ['x,y\n1,inf\n', {}, /line 2: a coordinate is infinite/],
  ['wkt,n\nPOINT (1 2),1\nPOINT (1),2\n', {}, /line 3: the well-known text/],
  ['wkt,n\nSRID=4326;POINT (1 2),1\nSRID=3857;POINT (1 2),2\n', {}, /line 3.*SRID 3857/],
])('refuses %j', (content, options, message) =>
  expect(read(content, options)).rejects.toThrow(message),
);
