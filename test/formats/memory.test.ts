import { runInNewContext } from 'node:vm';
import { expect, test } from 'vitest';
import { tableFromRows } from '../../src/table/from-rows.js';
import { tableFromGeoJSON, tableFromGeometryRows } from '../../src/vector/formats/memory.js';
import { feature, point, rowsOf, SHAPES } from './support.js';

const rows = ({ schema, table }) => rowsOf(schema, table);

test.each([
  [[1, undefined, NaN, 2.5], 'number', [1, null, null, 2.5]],
  [[true, null], 'boolean', [true, null]],
  [[runInNewContext('new Date(5)'), new Date(NaN)], 'date', [new Date(5), null]],
  [[1n, 2, NaN], 'bigint', [1n, 2n, null]],
  [['a', 1, true, NaN], 'string', ['a', '1', 'true', null]],
  [[[1], 'a', { b: 2 }], 'object', [[1], 'a', { b: 2 }]],
])('the type of column %#', (values, type, expected) => {
  const built = tableFromRows([...values.map((v) => ({ v })), {}], 'test');
  expect(built.schema[0].type).toBe(type);
  expect(rows(built).map(({ v }) => v)).toEqual([...expected, null]);
});

test('rows are a snapshot, and must be data', () => {
  const source = JSON.parse('[{"__proto__": [1]}]');
  const built = tableFromRows(source, 'test');
  source[0]['__proto__'].push(2);
  expect(Object.entries(rows(built)[0])).toEqual([['__proto__', [1]]]);
  const loop = [];
  loop.push(loop);
  expect(() => tableFromRows([{ loop }], 'test')).toThrow(/row 0, column 'loop': it holds itself/);
  expect(() => tableFromRows([{ f() {} }], 'test')).toThrow(/function/);
  expect(() => tableFromRows([{}, null], 'test')).toThrow(/Row 1/);
});

test('GeoJSON objects', () => {
  const features = SHAPES.map((shape, id) => feature({ geometry: 'g' }, shape, { id }));
  const crs = { type: 'EPSG', properties: { code: 3857 } };
  const built = tableFromGeoJSON({ type: 'FeatureCollection', features, crs });
  expect(rows(built)).toEqual(SHAPES.map((geometry, id) => ({ id, geometry_2: 'g', geometry })));
  expect(built.crs).toBe('EPSG:3857');
  expect(rows(tableFromGeoJSON(point(1, 2)))).toEqual([{ geometry: point(1, 2) }]);
  expect(() => tableFromGeoJSON([feature({}), feature({}, point(1, NaN))])).toThrow(/feature 1/);
  expect(() => tableFromGeoJSON('{}')).toThrow(/parsed GeoJSON/);
});

test('rows with x and y, or well-known text', () => {
  const source = [
    { x: 1, y: '2', shape: 'POINT (1 2)' },
    { x: null, y: '3', shape: null },
  ];
  for (const options of [{ x: 'x', y: 'y' }, { wkt: 'shape' }]) {
    const geometries = rows(tableFromGeometryRows(source, options)).map((row) => row.geometry);
    expect(geometries).toEqual([point(1, 2), null]);
  }
  expect(() => tableFromGeometryRows(source, {})).toThrow(/no field 'geometry'.*x and y/);
  expect(() => tableFromGeometryRows(source, { x: 'shape', y: 'y' })).toThrow(/row 0: 'shape'/);
});
