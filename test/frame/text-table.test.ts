import { expect, test } from 'vitest';
import { formatTable } from '../../src/frame/text-table.js';
import { tableFromRows } from '../../src/table/from-rows.js';
import { emptyTable } from '../../src/table/table.js';
import { tableFromGeometryRows } from '../../src/vector/formats/memory.js';

const lines = ({ schema, table }, more = false) => formatTable(schema, table, { more }).split('\n');

test('columns line up, with wide characters and decimal points', () => {
  const ring = [
    [0, 0],
    [1, 0],
    [1, 1],
    [0, 0],
  ];
  const rows = [
    {
      name: '北京',
      mean: 1 / 3,
      day: new Date(0),
      geometry: { type: 'Polygon', coordinates: [ring] },
    },
    {
      name: 'e\u0301😀',
      mean: 1234567.891,
      day: null,
      geometry: { type: 'Point', coordinates: [1.5, 2] },
    },
    { name: null, mean: 12, day: null, geometry: null },
  ];
  expect(lines(tableFromGeometryRows(rows, {}), true)).toEqual([
    'name              mean  day         geometry',
    'string          number  date        geometry',
    '──────  ──────────────  ──────────  ────────────────────',
    '北京          0.333333  1970-01-01  Polygon (4 vertices)',
    'e\u0301😀     1234567.89      null        Point (1.5, 2)',
    'null         12         null        null',
    '… more rows after these 3',
  ]);
});

test('a cell cannot steer the terminal or flood it', () => {
  const cells = ['a\n\x1b[2J\u202e', 'x'.repeat(41), '北'.repeat(1e6), 'y'.repeat(40)];
  const table = tableFromRows(
    cells.map((cell) => ({ cell })),
    'test',
  );
  expect(lines(table).slice(3)).toEqual([
    'a\\n\\u001b[2J\\u202e',
    `${'x'.repeat(39)}…`,
    `${'北'.repeat(19)}…`,
    'y'.repeat(40),
  ]);
});

test.each([
  [1.23456789e-7, '1.235e-7'],
  [1e21, '1e+21'],
  [1048560000000, '1048560000000'],
  [-Infinity, '-Infinity'],
  [new Date(1500), '1970-01-01 00:00:01.500Z'],
  [{ 1: 2 }, '{"1":2}'],
  [false, 'false'],
])('%j shows as %s', (value, text) => {
  expect(lines(tableFromRows([{ value }], 'test'))[3].trim()).toBe(text);
});

test('an empty table says so', () => {
  const schema = [{ name: 'n', type: 'number' }];
  expect(lines({ schema, table: emptyTable(schema) }).at(-1)).toBe('(no rows)');
});
