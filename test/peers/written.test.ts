import { deepStrictEqual } from 'node:assert';
import { readdirSync } from 'node:fs';
import { configure, Frame, VectorFrame } from 'geoframes';
import { beforeAll, expect, test } from 'vitest';
import { askPython } from '../../scripts/peers.js';
import { SHAPES } from '../formats/support.js';
import { dataFile, temporaryFiles } from '../support/files.js';
import { features, point, polygon, ring } from '../support/frames.js';

const file = temporaryFiles();
const ask = (...requests) => askPython('gdal', new URL('written.py', import.meta.url), requests);
const FORMATS = ['parquet', 'arrow', 'gpkg', 'fgb', 'shp', 'zip'];
const warnings = [];
beforeAll(() => configure({ onWarning: ({ message }) => warnings.push(message) }));

const plain = (rows) =>
  rows.map((row) =>
    Object.fromEntries(
      Object.entries(row).map(([name, value]) => [
        name,
        value instanceof Date ? { time: +value } : value,
      ]),
    ),
  );
const byId = (rows) => rows.toSorted((a, b) => a.id - b.id);

test('GDAL and GeoPandas read what we write, and search our indexes', async () => {
  const rows = Array.from({ length: 3000 }, (_, id) => {
    const [x, y] = [id % 80, Math.floor(id / 80)];
    const shape = polygon(
      ring(x, y, x + 0.7, y + 0.7).reverse(),
      ring(x + 0.1, y + 0.1, x + 0.2, y + 0.2),
    );
    const gap = (value) => (id % 7 === 3 ? null : value);
    return {
      id,
      name: gap(`Zürich 東京 ${id}`),
      real: gap(id / 3 - 5),
      whole: gap(id * 2 ** 40),
      flag: id % 2 === 0,
      day: gap(new Date(864e5 * (id - 9))),
      geometry: id === 5 ? null : shape,
    };
  });
  const paths = FORMATS.map((extension) => file(`ours.${extension}`));
  const frame = VectorFrame.fromRows(rows, { crs: 2263 });
  for (const path of paths) await frame.write(path);
  const searched = [0, 2, 3].map((i) => ['describe', paths[i], [10.8, 20.8, 12.5, 21.5]]);
  const answers = ask(...paths.map((path) => ['describe', path]), ...searched, ['check', paths[2]]);
  for (const path of paths) {
    const answer = answers.shift();
    deepStrictEqual([path, answer.epsg], [path, 2263]);
    plain(rows).forEach((row, i) =>
      deepStrictEqual([path, (answer.sorted ??= byId(answer.rows))[i]], [path, row]),
    );
  }
  expect(answers.pop()).toEqual(['ok', 'ok', 2999, 'ok', 'ok', 3000]);
  for (const answer of answers) expect(byId(answer.rows).map(({ id }) => id)).toEqual([1691, 1692]);
});

test('they read every type of geometry, no rows, and no CRS', async () => {
  const shapes = SHAPES.filter((shape) => shape?.coordinates?.length !== 0);
  const raised = [SHAPES[1], SHAPES[5]];
  const cases = FORMATS.slice(0, 4).flatMap((extension) => [
    [`flat.${extension}`, shapes.filter((shape) => !raised.includes(shape))],
    [`raised.${extension}`, raised],
    [`none.${extension}`, []],
  ]);
  cases.push(
    ['z.shp', [SHAPES[5]]],
    ['lines.shp', [SHAPES[2], SHAPES[6]]],
    ['points.shp', [SHAPES[1]]],
  );
  for (const [name, geometries] of cases) {
    await features([...geometries, null])
      .limit(geometries.length)
      .write(file(name));
  }
  ask(...cases.map(([name]) => ['describe', file(name)])).forEach(({ rows, epsg }, i) => {
    const [name, given] = cases[i];
    const promoted = { type: 'MultiPoint', coordinates: [SHAPES[1].coordinates] };
    const geometries = name === 'raised.fgb' ? [promoted, SHAPES[5]] : given;
    expect
      .soft([byId(rows).map(({ geometry }) => geometry), epsg], name)
      .toEqual([geometries, null]);
  });
});

test('PROJ takes each CRS that we write for the one that was meant', async () => {
  const systems = [
    ...[4326, 4269, 3857, 32617, 5070, 3035, 3395].map((code) => [`EPSG:${code}`, [-80, 40]]),
    ['EPSG:3031', [20, -75]],
    ['EPSG:27700', [-1, 52]],
    ['EPSG:28992', [5, 52]],
    ['EPSG:2056', [8, 47]],
    ['EPSG:27572', [2, 47]],
    ['EPSG:6933', [8, 47]],
    ['ESRI:54009', [8, 47]],
    ['+proj=laea +lat_0=12 +lon_0=34 +x_0=100 +datum=WGS84 +units=ft', [30, 10]],
    ['+proj=geos +h=35786023 +lon_0=-75 +sweep=x +ellps=GRS80', [-80, 30]],
  ];
  const requests = [];
  for (const [i, [crs, place]] of systems.entries()) {
    for (const extension of ['parquet', 'gpkg', 'fgb', 'shp']) {
      const path = file(`crs${i}.${extension}`);
      const frame = features([point(1, 2)], crs);
      await frame.write(path);
      expect.soft(await VectorFrame.read(path).schema(), path).toEqual(await frame.schema());
      requests.push(['offset', path, crs, place]);
    }
  }
  const far = ask(...requests).flatMap((distance, i) =>
    distance < 0.01 ? [] : [[...requests[i], distance]],
  );
  expect(far).toEqual([]);
});

test('we read what they write, whole and by extent', async () => {
  const [expected] = ask(['write', file('theirs/x').slice(0, -2)]);
  const names = readdirSync(file('theirs')).filter((name) => !/^(types|crs)/.test(name));
  expect(names).toHaveLength(12);
  for (const name of names) {
    const frame = VectorFrame.read(file(`theirs/${name}`));
    deepStrictEqual([name, (await frame.schema()).crs], [name, 'EPSG:2263']);
    const rows = plain(await frame.sort('at').toRows());
    expected.rows.forEach((row, i) => deepStrictEqual([name, rows[i]], [name, row]));
    const near = VectorFrame.read(file(`theirs/${name}`), { bbox: [999.2, 0.5, 1000.2, 0.6] });
    deepStrictEqual(plain(await near.sort('at').toRows()), expected.rows.slice(999, 1001), name);
  }

  const values = {
    small: -1,
    unsigned: 2 ** 32 - 1,
    money: -12.34,
    wide: 2n ** 53n + 1n,
    day: new Date('1815-12-10'),
    nanos: new Date(1_700_000_000_123),
    kind: 'a',
    list: [1, null],
    record: { a: 'x', b: [1.5] },
    map: { k: 1 },
    nothing: null,
  };
  const nulls = Object.fromEntries(Object.keys(values).map((name) => [name, null]));
  for (const name of ['types.parquet', 'types.arrow']) {
    const rows = await Frame.read(file(`theirs/${name}`), { int64: 'bigint' }).toRows();
    expect.soft(rows, name).toEqual([values, nulls]);
  }

  const [absent, none] = ['absent', 'null'].map((crs) =>
    VectorFrame.read(file(`theirs/crs-${crs}.parquet`)),
  );
  expect([(await absent.schema()).crs, (await none.schema()).crs]).toEqual(['EPSG:4326', null]);
  expect(await none.toRows()).toEqual([{ geometry: { type: 'Point', coordinates: [1, 2, 3] } }]);
  expect(warnings.at(-1)).toMatch(/measures/);
});

test("GeoParquet's own test files equal their well-known text, and what GeoPandas reads", async () => {
  const path = (name) => dataFile('vector/geoparquet', name);
  const names = readdirSync(path('.')).filter((name) => name.endsWith('.parquet'));
  const examples = names.filter((name) => name.startsWith('example'));
  expect([names.length, examples.length]).toEqual([14, 2]);
  for (const name of names.filter((name) => name.startsWith('data'))) {
    const text = VectorFrame.read(path(name.replace(/encoding.*/, 'wkt.csv')), { wkt: 'geometry' });
    expect.soft(await VectorFrame.read(path(name)).toRows(), name).toEqual(await text.toRows());
  }
  for (const [i, { rows }] of ask(...examples.map((name) => ['describe', path(name)])).entries()) {
    deepStrictEqual(await VectorFrame.read(path(examples[i])).toRows(), rows);
  }
});
