import { expect, test } from 'vitest';
import { temporaryFiles } from '../support/files.js';
import { collection, feature, point, read } from './support.js';
import { dbf, pointShape, shapefile } from './writers.js';

const file = temporaryFiles();
const json = (name, properties) => file(name, collection([feature(properties)]));

test('columns are united, and one with no values takes any type', async () => {
  json('set/1.geojson', { a: null, n: 1 });
  json('set/2.geojson', { b: true, a: 'x', n: 1.5 });
  file('set/3.csv', 'lon,lat,a\n1,2,y\n');
  const { rows, schema, bounds } = await read(file('set/*'));
  const blank = { a: null, n: null, b: null, lon: null, lat: null, geometry: point(1, 2) };
  expect(rows).toEqual([
    { ...blank, n: 1 },
    { ...blank, a: 'x', n: 1.5, b: true },
    { ...blank, a: 'y', lon: 1, lat: 2 },
  ]);
  expect([schema[1], bounds]).toEqual([{ name: 'n', type: 'number' }, undefined]);
});

test('a clash of types is refused until the caller chooses', async () => {
  const files = [json('number.json', { a: 1 }), json('text.json', { a: '01' })];
  await expect(read(files)).rejects.toThrow(/number in .*number.json but a string in .*text.json/);
  expect((await read(files, { types: { a: 'string' } })).rows.map(({ a }) => a)).toEqual([
    '1',
    '01',
  ]);
});

test('integers join bigints', async () => {
  const wide = file('wide.json', '{"type":"Feature","properties":{"a":9007199254740993}}');
  const { rows } = await read([json('narrow.json', { a: 1 }), wide], { int64: 'bigint' });
  expect(rows.map(({ a }) => a)).toEqual([1n, 9007199254740993n]);
});

test("files move to the first one's CRS, and all need one", async () => {
  const { shp, shx } = shapefile([pointShape(6378137 * (Math.PI / 2), 0)]);
  const parts = { shp, shx, dbf: dbf([], [[]]) };
  for (const [end, bytes] of Object.entries(parts)) file(`crs/b.${end}`, bytes);
  json('crs/a.geojson', {});
  await expect(read(file('crs/*'))).rejects.toThrow(/b.shp has no CRS.*option crs/);
  file('crs/b.prj', 'EPSG:3857');
  const { rows, bounds } = await read(file('crs/*'));
  expect(rows[1].geometry.coordinates[0]).toBeCloseTo(90, 9);
  expect(bounds).toBeUndefined();
});

test('the content decides where the name misleads', async () => {
  expect((await read(json('download', { a: 1 }))).rows[0].a).toBe(1);
  expect((await read(json('misnamed.gpkg', { a: 1 }))).rows[0].a).toBe(1);
  await expect(read(file('a.fgb', 'fgb\x03fgb\0'))).rejects.toMatchObject({ code: 'CORRUPT_FILE' });
  await expect(read(file('a.zip', '<!DOCTYPE html>'))).rejects.toThrow(/web page/);
  await expect(read(file('a.dbf', 'x'))).rejects.toThrow(/name the .shp/);
  await expect(read(file('absent.shp'))).rejects.toMatchObject({ code: 'FILE_NOT_FOUND' });
});
