import { zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { temporaryFiles } from '../support/files.js';
import { seededRandom } from '../support/random.js';
import { point, read, square } from './support.js';
import { dbf, doubles, partsShape, pointShape, shapefile } from './writers.js';

const file = temporaryFiles();
let count = 0;
function readParts(parts, options?, more?) {
  const name = `layer${count++}`;
  for (const [end, content] of Object.entries(parts)) if (content) file(`${name}.${end}`, content);
  return read(file(`${name}.shp`), options, more);
}
const layer = (fields, rows, options?) => ({
  ...shapefile(rows.map((_, i) => pointShape(i, 0))),
  dbf: dbf(fields, rows, options),
});
const cellsOf = async (field, cells, options?) =>
  (
    await readParts(
      layer(
        [['v', ...field]],
        cells.map((cell) => [cell]),
      ),
      options,
    )
  ).rows.map(({ v }) => v);
const polygonOf = async (rings) =>
  (await readParts(shapefile([partsShape(5, rings)]))).rows[0].geometry;
const hole = (x, y, side) => square(x, y, side).reverse();

describe('text', () => {
  const latin = Buffer.from('Zürich \x80', 'latin1');
  const gbk = Buffer.from('b1b1bea9', 'hex');
  test.each([
    [latin, undefined, 0, 'Zürich €', 1],
    [latin, undefined, 0x57, 'Zürich €', 0],
    [latin, 'ANSI 1252\r\n', 0, 'Zürich €', 0],
    [latin, '88591', 0, 'Zürich €', 0],
    ['Zürich', undefined, 0, 'Zürich', 0],
    ['Zürich', undefined, 0x57, 'Zürich', 0],
    ['Zürich', '\ufeffUTF-8', 0x4d, 'Zürich', 0],
    ['Zürich', 'System', 0, 'Zürich', 1],
    [Buffer.from('Zü').subarray(0, 2), 'utf8', 0, 'Z\ufffd', 1],
    [gbk, 'GBK', 0, '北京', 0],
    [gbk, '936', 0, '北京', 0],
    [gbk, undefined, 0x4d, '北京', 0],
    [Buffer.from([0x5a, 0x81]), undefined, 0x02, 'Zü', 0],
  ])('case %#', async (cell, cpg, driver, text, warningCount) => {
    const { rows, warnings } = await readParts({
      ...layer([['v', 'C', 20]], [[cell]], { driver }),
      cpg,
    });
    expect([rows[0].v, warnings.length]).toEqual([text, warningCount]);
  });

  test('the option encoding wins', async () => {
    const parts = { ...layer([['v', 'C', 20]], [[gbk]]), cpg: 'UTF-8' };
    expect((await readParts(parts, { encoding: 'gbk' })).rows[0].v).toBe('北京');
    await expect(readParts(parts, { encoding: 'klingon' })).rejects.toThrow(/option encoding/);
  });
});

test('values of each type', async () => {
  expect(await cellsOf(['C', 6], ['01001', '', 'a\0b'])).toEqual(['01001', null, 'a']);
  expect(await cellsOf(['N', 8, 2], ['  -1.50', '', '********', '1,5', '1e3', 'nan'])).toEqual([
    -1.5,
    null,
    null,
    1.5,
    1000,
    null,
  ]);
  expect(await cellsOf(['L', 1], ['T', 'n', '?', ''])).toEqual([true, false, null, null]);
  expect(await cellsOf(['D', 8], ['20200229', '00000000', ''])).toEqual([
    new Date('2020-02-29'),
    null,
    null,
  ]);
  await expect(cellsOf(['D', 8], ['', '20210229'])).rejects.toThrow(/record 2, column 'v'.*types/);
  expect(await cellsOf(['D', 8], ['20210229', '20210228'], { types: { v: 'string' } })).toEqual([
    '20210229',
    '2021-02-28',
  ]);
});

test('text wider than 255 bytes does not shift the next column', async () => {
  const parts = layer(
    [
      ['a', 'C', 300],
      ['b', 'N', 2],
    ],
    [['x'.repeat(300), '12']],
  );
  expect((await readParts(parts)).rows[0]).toMatchObject({ a: 'x'.repeat(300), b: 12 });
});

test('a coordinate that is not finite is refused, in rings of any length', async () => {
  for (const length of [4, 100]) {
    for (const bad of [NaN, Infinity, -Infinity]) {
      const ring = Array.from({ length }, (_, i) => [i, i === 2 ? bad : 0]);
      await expect(polygonOf([ring])).rejects.toThrow(/record 1: a coordinate is not/);
    }
  }
  await expect(readParts(shapefile([pointShape(1, NaN)]))).rejects.toThrow(/not a finite/);
});

test('points that an edit has moved keep their rows', async () => {
  const { rows } = await readParts(
    shapefile(
      [0, 1, 2, 3].map((x) => pointShape(x, 0)),
      [0, 2, 1, 3],
    ),
  );
  expect(rows.map(({ geometry }) => geometry.coordinates[0])).toEqual([0, 1, 2, 3]);
});

test('only the columns that need int64 take it', async () => {
  const parts = layer(
    [
      ['id', 'N', 18],
      ['n', 'N', 18],
    ],
    [['9007199254740993', '1']],
  );
  await expect(readParts(parts)).rejects.toMatchObject({ code: 'INT64_OVERFLOW' });
  expect((await readParts(parts, {}, { only: ['n'] })).rows).toEqual([{ n: 1 }]);
  expect((await readParts(parts, { int64: 'bigint' })).rows[0]).toMatchObject({
    id: 9007199254740993n,
    n: 1,
  });
  expect((await readParts(parts, { int64: 'string' })).rows[0].id).toBe('9007199254740993');
});

test('deleted rows go, null shapes stay, moved records keep their row, and names are made distinct', async () => {
  const fields = [
    ['a', 'N', 2],
    ['a', 'N', 2],
    ['geometry', 'C', 2],
  ];
  const { rows, warnings, crs } = await readParts({
    ...shapefile([pointShape(0, 0), pointShape(1, 1), null, pointShape(3, 3)], [1, 3, 2, 0]),
    dbf: dbf(
      fields,
      ['0', '1', '2', '3'].map((n) => [n, '9', 'g']),
      { deleted: [1] },
    ),
  });
  const row = (a, geometry) => ({ a, a_2: 9, geometry_2: 'g', geometry });
  expect(rows).toEqual([row(0, point(0, 0)), row(2, null), row(3, point(3, 3))]);
  expect([warnings.length, crs]).toEqual([2, null]);
});

test('missing and mismatched parts', async () => {
  const parts = layer([['v', 'N', 2]], [['1'], ['2']]);
  expect((await readParts({ ...parts, shx: undefined })).rows).toEqual(
    (await readParts(parts)).rows,
  );
  expect((await readParts({ ...parts, dbf: undefined })).warnings).toEqual([
    expect.stringContaining('no .dbf'),
  ]);
  await expect(readParts({ ...parts, dbf: dbf([], [[]]) })).rejects.toThrow(
    /2 shapes but its .dbf has 1/,
  );
  for (const shx of [parts.shx, undefined]) {
    await expect(readParts({ ...parts, shx, shp: parts.shp.subarray(0, 128) })).rejects.toThrow(
      /truncated/,
    );
  }
  await expect(readParts({ ...parts, prj: 'nonsense' })).rejects.toThrow(/\.prj/);
  expect((await readParts({ ...parts, prj: 'nonsense' }, { crs: 4326 })).crs.id).toBe('EPSG:4326');
  expect((await readParts(layer([['v', 'N', 2]], []))).rows).toEqual([]);
});

test('Z is kept, and M is dropped with a warning', async () => {
  const shapesOf = (shape) => readParts({ ...shapefile([shape]), dbf: dbf([], [[]]) });
  expect(await shapesOf(pointShape(1, 2, 3, -1e39))).toMatchObject({
    rows: [{ geometry: point(1, 2, 3) }],
    warnings: [],
  });
  const line = [
    [0, 0],
    [1, 1],
  ];
  expect(await shapesOf(partsShape(23, [line], doubles([5, 6, 5, 6])))).toMatchObject({
    rows: [{ geometry: { type: 'LineString', coordinates: line } }],
    warnings: [expect.stringContaining('M values')],
  });
});

describe('holes', () => {
  test.each([2, 40])('find their shells in any order (%i lakes)', async (lakes) => {
    const random = seededRandom(lakes);
    const polygons = Array.from({ length: 3 * lakes }, (_, i) => {
      const [x, inset] = [20 * (i % lakes), 3 * Math.floor(i / lakes)];
      return [
        square(x + inset, inset, 19 - 2 * inset),
        hole(x + inset + 1, inset + 1, 17 - 2 * inset),
      ];
    });
    const rings = polygons
      .flat()
      .map((ring) => [random(), ring])
      .sort(([a], [b]) => a - b)
      .map(([, ring]) => ring);
    expect((await polygonOf(rings)).coordinates.sort()).toEqual(polygons.sort());
  });

  test('are not claimed by a smaller shell whose box holds them', async () => {
    const bay = [
      [0, 0],
      [0, 10],
      [1, 10],
      [1, 1],
      [10, 1],
      [10, 0],
      [0, 0],
    ];
    const [island, pond] = [square(2, 2, 8), hole(2, 4, 1)];
    expect((await polygonOf([pond, bay, island])).coordinates).toEqual([[bay], [island, pond]]);
  });

  test('are told by nesting where the winding is wrong', async () => {
    const [shell, inner, apart] = [hole(0, 0, 9), square(1, 1, 1), hole(20, 0, 1)];
    expect((await polygonOf([inner, shell, apart])).coordinates).toEqual([[shell, inner], [apart]]);
  });
});

describe('zips', () => {
  const { shp, shx, dbf: table } = layer([['v', 'N', 2]], [['7']]);
  const members = (stem) => ({
    [`${stem}.SHP`]: shp,
    [`${stem}.shx`]: shx,
    [`${stem}.DBF`]: table,
  });
  const rows = [{ v: 7, geometry: point(0, 0) }];

  test('in a folder, in capitals, beside the files that macOS adds', async () => {
    const extras = { '__MACOSX/data/._a.SHP': shx, 'about.json': Buffer.from('{}') };
    expect(
      (await read(file('mac.zip', zipSync({ ...extras, ...members('data/a') })))).rows,
    ).toEqual(rows);
  });

  test('with two layers', async () => {
    const path = file(
      'two.zip',
      zipSync({ ...members('roads'), ...members('x/rivers') }, { level: 0 }),
    );
    await expect(read(path)).rejects.toThrow(/2 layers: 'roads', 'rivers'.*layer/);
    expect((await read(path, { layer: 'rivers' })).rows).toEqual(rows);
    await expect(read(path, { layer: 'lakes' })).rejects.toThrow(/no layer 'lakes'/);
  });

  test('that are altered, cut short or too large', async () => {
    const zip = () => Buffer.from(zipSync(members('a'), { level: 0 }));
    const [altered, huge] = [zip(), zip()];
    altered[150] ^= 1;
    huge.writeUInt32LE(2 ** 31, huge.indexOf('PK\x01\x02') + 24);
    await expect(read(file('altered.zip', altered))).rejects.toThrow(/checksum/);
    await expect(read(file('short.zip', zip().subarray(0, 200)))).rejects.toThrow(/truncated/);
    await expect(read(file('huge.zip', huge))).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
  });
});
