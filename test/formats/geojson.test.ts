import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { ByteCursor } from '../../src/vector/formats/byte-cursor.js';
import { fileContent } from '../../src/vector/formats/content.js';
import { openGeoJson } from '../../src/vector/formats/geojson/open.js';
import { geoJsonText } from '../../src/vector/formats/geojson/write.js';
import { tableFromGeometryRows } from '../../src/vector/formats/memory.js';
import { temporaryFiles } from '../support/files.js';
import { testJob } from '../support/job.js';
import { seededRandom } from '../support/random.js';
import { collection, collectRows, feature, point, read, SHAPES, square } from './support.js';

const file = temporaryFiles();
let count = 0;
const readText = (text, options?, more?) => read(file(`${count++}.geojson`, text), options, more);
const column = async (values, options?) => {
  const features = values.map((v) => `{"type":"Feature","properties":{"v":${v}},"geometry":null}`);
  const result = await readText(features.join('\n'), options);
  return { ...result, values: result.rows.map(({ v }) => v) };
};
const sortedKeys = (value) =>
  JSON.stringify(value, (_, v) =>
    v?.constructor === Object
      ? Object.fromEntries(Object.entries(v).sort(([a], [b]) => (a < b ? -1 : 1)))
      : v,
  );

test('numbers are rounded exactly as Number rounds them', () => {
  const random = seededRandom(1);
  const digits = (n) => Array.from({ length: n }, () => Math.floor(random() * 10)).join('');
  const texts = [
    '9007199254740993',
    '9007199254740993.0000001',
    '4503599627370496.5',
    '-0',
    '1E-7',
  ];
  for (let i = 0; i < 40_000; i++) {
    texts.push(String((random() - 0.5) * 10 ** (random() * 30 - 10)));
    texts.push(`${digits(1 + (i % 17))}.${digits(i % 23)}`);
    // Halfway between two doubles, or a last digit away.
    texts.push(`${2 ** 50 + Math.floor(random() * 2 ** 32)}.${['125', '3749', '6251'][i % 3]}`);
  }
  const wrong = texts.filter(
    (text) => !Object.is(new ByteCursor(Buffer.from(text)).number(text.length), Number(text)),
  );
  expect(wrong).toEqual([]);
});

describe('layouts', () => {
  const features = SHAPES.map((shape, n) => feature({ n, text: `é"\\${n}` }, shape));
  const rows = features.map(({ properties, geometry }) => ({ ...properties, geometry }));
  const lines = features.map((item) => JSON.stringify(item));
  test.each([
    ['a collection', collection(features)],
    [
      'indented, with CRLF',
      JSON.stringify(JSON.parse(collection(features)), null, '\t').replaceAll('\n', '\r\n'),
    ],
    ['sorted keys', sortedKeys({ type: 'FeatureCollection', features })],
    ['a byte order mark', `\ufeff${collection(features)}`],
    ['UTF-16', Buffer.from(`\ufeff${collection(features)}`, 'utf16le')],
    ['gzip', gzipSync(collection(features))],
    ['lines', `${lines.join('\n\n')}\n`],
    ['record separators', lines.map((line) => `\x1e${line}\n`).join('')],
    [
      'types in capitals',
      collection(features).replace(/"type":"\w+"/g, (m) => `"type"${m.slice(6).toUpperCase()}`),
    ],
    ['trailing commas', collection(features).replace(/([\d\]"])([\]}])/g, '$1,$2')],
    ['a bare list', JSON.stringify(features)],
    ['two collections', collection(features.slice(0, 3)) + collection(features.slice(3))],
    ["a collection's own members", `{"id":1,"properties":{"a":1},"features":[${lines},]}`],
  ])('%s', async (_, text) => {
    const result = await readText(text);
    expect(result.rows).toEqual(rows);
    expect([result.crs.id, result.bounds, result.warnings]).toEqual([
      'EPSG:4326',
      [0, -2, 9, 9],
      [],
    ]);
  });

  test('a bare feature, a bare geometry, nothing', async () => {
    expect((await readText(lines[3])).rows).toEqual([rows[3]]);
    expect((await readText(sortedKeys(SHAPES[8]))).rows).toEqual([{ geometry: SHAPES[8] }]);
    expect((await readText(collection([]))).rows).toEqual([]);
    expect((await read(file('none.geojsonl', ''))).rows).toEqual([]);
  });
});

test('any cut into pieces gives the same rows, though text and properties look like features', async () => {
  const decoy = feature({ n: -1 });
  const features = Array.from({ length: 24 }, (_, n) =>
    feature(
      { n, text: '}{},{"type":"Feature"}', inner: n % 2 ? [decoy, decoy] : [] },
      SHAPES[n % 10],
    ),
  );
  const expected = features.map(({ properties, geometry }) => ({ ...properties, geometry }));
  const texts = [
    collection(features, { bbox: [0, 0, 1, 1] }),
    features.map(sortedKeys).join('\n'),
    sortedKeys(features),
  ];
  for (const text of texts) {
    const content = await fileContent(file(`${count++}.json`, text));
    for (const [pieceBytes, bytes] of [
      [61, 0],
      [257, 1e9],
      [1000, 0],
    ]) {
      const { job } = testJob();
      const layer = await openGeoJson(
        content,
        { options: {}, job, keepBudget: { bytes } },
        pieceBytes,
      );
      expect(layer.pieces.length).toBeGreaterThan(3);
      expect((await collectRows(job, layer.schema, layer.pieces)).rows).toEqual(expected);
    }
  }
});

test('a feature larger than a piece, and pruning when the file is parsed twice', async () => {
  const text = collection([feature({ a: 'x'.repeat(3e6), b: 1 }), feature({ a: 'y', b: 2 })]);
  const { rows, tables } = await readText(text, {}, { only: ['b'], memoryLimit: 1000 });
  expect(rows).toEqual([{ b: 1 }, { b: 2 }]);
  expect(tables.map(({ columns }) => [...columns.keys()])).toEqual([['b'], ['b']]);
});

describe('properties', () => {
  test('take the one type that holds all values', async () => {
    expect((await column([1, 'NaN', 2.5, '-Infinity'])).values).toEqual([1, null, 2.5, -Infinity]);
    expect((await column([1, '[1,{"a":NaN}]', '"x"'])).values).toEqual([1, [1, { a: null }], 'x']);
    expect((await column(['"2020-01-02"', '"2020-01-02T10:00+02:00"'])).values).toEqual([
      new Date('2020-01-02'),
      new Date('2020-01-02T08:00Z'),
    ]);
    expect((await column(['"2020-01-02"', '"2020-02-30"'])).types.v).toBe('string');
    const mixed = await column([1, '"01001"', true]);
    expect(mixed.values).toEqual(['1', '01001', 'true']);
    expect(mixed.warnings).toEqual([expect.stringContaining('several types')]);
  });

  test('take a declared type, or say which value does not fit', async () => {
    const types = { v: 'number' };
    expect((await column(['"1.5"', '""', 2], { types })).values).toEqual([1.5, null, 2]);
    await expect(column([1, '"n/a"'], { types })).rejects.toThrow(/feature 1, column 'v': 'n\/a'/);
    await expect(column([1], { types: { w: 'string' } })).rejects.toThrow(/no column 'w'/);
  });

  test('beyond 2^53 need int64', async () => {
    const values = ['9007199254740993', 1];
    await expect(column(values)).rejects.toThrow(/9007199254740993.*int64/);
    expect((await column(values, { int64: 'bigint' })).values).toEqual([9007199254740993n, 1n]);
    expect((await column(values, { int64: 'string' })).values).toEqual(['9007199254740993', '1']);
    expect((await column(['[9007199254740993]'])).warnings[0]).toMatch(/rounded/);
  });

  test('may have any name', async () => {
    const text =
      '{"type":"Feature","id":"a","geometry":null,"properties":{"id":7,"geometry":1,"__proto__":2,"\\u00e9":3}}';
    const { schema, rows } = await readText(text);
    expect(schema.map(({ name }) => name)).toEqual([
      'id_2',
      'id',
      'geometry_2',
      '__proto__',
      'é',
      'geometry',
    ]);
    expect(Object.values(rows[0])).toEqual(['a', 7, 1, 2, 3, null]);
  });

  test('an id is a column unless it repeats the property', async () => {
    const idsOf = async (properties) =>
      (await readText(collection([feature(properties, null, { id: 5 })]))).rows;
    expect(await idsOf(null)).toEqual([{ id: 5, geometry: null }]);
    expect(await idsOf({ id: 5 })).toEqual([{ id: 5, geometry: null }]);
  });

  test('in Windows-1252 are read with a warning', async () => {
    const { rows, warnings } = await readText(
      Buffer.from(collection([feature({ ü: 'Zürich \x80' })]), 'latin1'),
    );
    expect([rows[0].ü, warnings.length]).toEqual(['Zürich €', 1]);
  });
});

test('coordinates that are not degrees need a CRS', async () => {
  const features = [feature({}, point(500000, 4100000))];
  await expect(readText(collection(features))).rejects.toMatchObject({ code: 'MISSING_CRS' });
  const crs = { type: 'name', properties: { name: 'urn:ogc:def:crs:EPSG::32633' } };
  expect((await readText(collection(features, { crs }))).crs.id).toBe('EPSG:32633');
  expect((await readText(collection(features, { crs }), { crs: 3857 })).crs.id).toBe('EPSG:3857');
  expect((await readText(JSON.stringify(point(359, 0)))).crs.id).toBe('EPSG:4326');
});

test('a fourth ordinate is dropped with a warning', async () => {
  const { rows, warnings } = await readText(JSON.stringify(point(1, 2, 3, 4)));
  expect([rows[0].geometry, warnings]).toEqual([
    point(1, 2, 3),
    [expect.stringContaining('M values')],
  ]);
});

test.each([
  ['', /is empty/],
  [' \n', /is empty/],
  [collection([feature({}), feature({})]).slice(0, -30), /feature 1.*truncated/],
  [`{"features":[${JSON.stringify(feature({}))},`, /truncated/],
  [collection([feature({}), feature({}, point('1', 2))]), /feature 1.*finite numbers/],
  [collection([feature({}, { type: 'Polygon', coordinates: square(0, 0, 1) })]), /not nested/],
  [collection([feature({}, { type: 'Circle', coordinates: [] })]), /'Circle'/],
  ['{"type":"Topology","objects":{}}', /the topology has no objects/],
  ['{"geometryType":"esriGeometryPoint","features":[]}', /Esri JSON/],
  ['[{"lon":1,"lat":2}]', /not GeoJSON/],
  [`{"type":"Feature","properties":{"a":${'['.repeat(1e5)}`, /100 levels/],
  ['{"type":"GeometryCollection","geometries":['.repeat(1e4), /32 levels/],
])('bad file %#', async (text, message) => {
  await expect(readText(text)).rejects.toThrow(message);
});

describe('writing', () => {
  async function written(rows, lines = false, warn = expect.unreachable) {
    const { schema, table } = tableFromGeometryRows(rows, {});
    let text = '';
    for await (const piece of geoJsonText(schema, [table, table], { lines }, warn)) text += piece;
    return text;
  }

  test.each([false, true])('reads back the same (lines: %s)', async (lines) => {
    const rows = SHAPES.map((geometry, i) => ({
      'a"b': i ? `\n${i}` : null,
      big: 2 ** 60 * i,
      exact: 2n ** 60n + BigInt(i),
      at: i ? new Date(i) : null,
      nested: { list: [i] },
      flag: i > 3,
      geometry,
    }));
    expect((await readText(await written(rows, lines), { int64: 'bigint' })).rows).toEqual([
      ...rows,
      ...rows,
    ]);
  });

  test('closes rings, winds them as RFC 7946 asks, and warns of infinity', async () => {
    const warnings = [];
    const coordinates = [square(0, 0, 9).slice(0, 4), square(1, 1, 1).reverse()];
    const rows = [{ v: Infinity, geometry: { type: 'Polygon', coordinates } }];
    const [first] = JSON.parse(await written(rows, false, (code) => warnings.push(code))).features;
    expect(first.geometry.coordinates).toEqual([square(0, 0, 9).reverse(), square(1, 1, 1)]);
    expect([first.properties.v, warnings[0]]).toEqual([null, 'DROPPED_DATA']);
  });
});
