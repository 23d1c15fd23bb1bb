import { existsSync, writeFileSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { configure, Frame, RasterFrame, VectorFrame } from 'geoframes';
import { sql, vectorSql } from 'geoframes/sql';
import { beforeAll, describe, expect, test } from 'vitest';
import { useExecutor } from '../../src/frame/settings.js';
import { temporaryFiles } from '../support/files.js';
import { box, features, line, point, smallRaster, strictQueries } from '../support/frames.js';
import { writeTiff } from '../support/write-tiff.js';

strictQueries();
const file = temporaryFiles();

const rows = [
  {
    id: 1,
    real: 0.1,
    'a "b"': "O'Hare\0 東京",
    flag: true,
    when: new Date(-1),
    tags: [1, { a: 'x' }],
  },
  { id: null, real: null, 'a "b"': null, flag: null, when: null, tags: null },
  {
    id: 2 ** 53 - 1,
    real: -Infinity,
    'a "b"': '',
    flag: false,
    when: new Date('2400-01-02T03:04:05.678Z'),
    tags: [],
  },
];
const t = Frame.fromRows(rows);
const numbers = Frame.fromRows(
  Array.from({ length: 100_000 }, (_, i) => ({ i, key: `k${i % 7}` })),
);

test('every type, and null, comes back as it went in', async () => {
  const result = sql('select * from t; -- all; of it', { t });
  expect(await result.toRows()).toEqual(rows);
  expect(await result.schema()).toEqual(await t.schema());
  expect(await result.select('flag').limit(1).toRows()).toEqual([{ flag: true }]);
  expect(await result.count()).toBe(3);
  expect(await sql('from t where false', { t }).toRows()).toEqual([]);
});

test("DuckDB's own types become plain values", async () => {
  const query = `select 1.25 a, date '2020-01-02' b, timestamptz '2020-01-02 03:00+02' c, [1::bigint, null] d,
    { x: 'y', z: [date '1970-01-02'] } e, time '01:02:03' f, 'NaN'::double g, null h, 'ab'::blob i, 2 a, ';' j`;
  expect(await sql(query).toRows()).toEqual([
    {
      a: 1.25,
      b: new Date('2020-01-02'),
      c: new Date('2020-01-02T01:00Z'),
      d: [1, null],
      e: { x: 'y', z: [new Date(86_400_000)] },
      f: '01:02:03',
      g: null,
      h: null,
      i: Uint8Array.of(97, 98),
      a_2: 2,
      j: ';',
    },
  ]);
});

test('an integer beyond 2^53 is never rounded', async () => {
  const big = Frame.fromRows([{ n: 2n ** 53n + 1n }]);
  await expect(sql('from big', { big }).toRows()).rejects.toMatchObject({ code: 'INT64_OVERFLOW' });
  await expect(sql('select [n] from big', { big }).toRows()).rejects.toThrow(/int64/);
  expect(await sql('from big', { big }, {}, { int64: 'bigint' }).toRows()).toEqual([
    { n: 2n ** 53n + 1n },
  ]);
});

test('parameters are values, never text of the query', async () => {
  const text = "'; drop view t; --";
  const params = { text, when: new Date(5), ids: [1, 2 ** 40], half: 0.5, nothing: null, none: [] };
  const query =
    'select $text a, $when b, $half c, $nothing d, id in $none e from t where id in $ids';
  expect(await sql(query, { t }, params).toRows()).toEqual([
    { a: text, b: new Date(5), c: 0.5, d: null, e: false },
  ]);
  expect(await sql('select ? + ? as n limit ?', {}, [1, 2, 1]).toRows()).toEqual([{ n: 3 }]);
  await expect(sql('select $x').toRows()).rejects.toThrow(/parameter \$x/);
  expect(() => sql('select $x', {}, { x: {} })).toThrow(/parameter \$x/);
});

test('it is lazy, and opens only the frames that it names', async () => {
  const absent = Frame.read(file('absent.csv'));
  const broken = sql('from absent', { absent });
  expect(await sql('select count(*) n from T', { t, absent }).toRows()).toEqual([{ n: 3 }]);
  await expect(broken.toRows()).rejects.toMatchObject({ code: 'FILE_NOT_FOUND' });
});

test('geometry and its CRS pass through', async () => {
  const shapes = [box(0, 0, 1, 2), null, point(0.1, 1 / 3), line([0, 0, 1], [1, 1, 2])];
  for (const crs of [32633, 4326, '+proj=laea +lat_0=12 +lon_0=34 +datum=WGS84', undefined]) {
    const zones = features(shapes, crs);
    const result = vectorSql('with z as (from zones) select id, geometry from z order by id', {
      zones,
    });
    expect(result).toBeInstanceOf(VectorFrame);
    expect([await result.toRows(), await result.schema()]).toEqual([
      await zones.toRows(),
      await zones.schema(),
    ]);
  }
  const [a, b] = [32633, 4326].map((crs) => features(shapes, crs));
  const joined = sql('select b.geometry, st_astext(a.geometry) wkt from a join b using (id)', {
    a,
    b,
  });
  expect((await joined.schema()).crs).toBe('EPSG:4326');
  await expect(sql('from a union all from b', { a, b }).toRows()).rejects.toThrow(/EPSG/);
  await expect(vectorSql('select id from a', { a }).toRows()).rejects.toThrow(/column 'geometry'/);
});

test('it agrees with the verbs, also from disk and on threads, and can be nested', async () => {
  const expected = await numbers
    .groupBy('key')
    .agg({ total: ['i', 'sum'] })
    .toRows();
  const totals = sql('select key, sum(i) total from numbers group by key order by key', {
    numbers,
  });
  expect(await totals.toRows()).toEqual(expected);
  useExecutor(undefined);
  configure({ threads: 2, memoryLimit: 1 });
  const twice = sql('select a.* from totals a join totals b using (key) order by key', { totals });
  const all = await Promise.all(Array.from({ length: 5 }, () => twice.toRows()));
  expect(all).toEqual(Array(5).fill(expected));
  const { data } = await sql('from numbers order by i desc', { numbers }).toMatrix(['i']);
  expect([data.length, data.every((value, row) => value === 99_999 - row)]).toEqual([
    100_000,
    true,
  ]);
});

test('LIMIT reads only as far as it must', async () => {
  let seen = 0;
  const counted = numbers.concat(numbers, numbers, numbers, numbers, numbers).filter(() => ++seen);
  expect(await sql('select i from counted limit 2', { counted }).toRows()).toEqual([
    { i: 0 },
    { i: 1 },
  ]);
  expect(seen).toBeLessThan(500_000);
  const late = sql('select i from numbers where i % 45000 = 0 limit 9', { numbers });
  expect(await late.toRows()).toEqual([{ i: 0 }, { i: 45_000 }, { i: 90_000 }]);
  const total = sql('select count(*) n from (from numbers limit 99000)', { numbers });
  expect(await total.toRows()).toEqual([{ n: 99_000 }]);
});

test('collecting garbage in the middle of a scan does not lock it up', async () => {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc');
  let running = true;
  const onProgress = ({ done }) => {
    const later = (left) =>
      running && left > 0 && setTimeout(() => (collect(), later(left - 1)), 15);
    if (done === 4) later(5);
  };
  const slow = sql('select count(md5(repeat(key, 200) || i)) n from numbers', { numbers });
  expect(await slow.toRows({ onProgress })).toEqual([{ n: 100_000 }]);
  running = false;
});

test('a running query can be cancelled', async () => {
  const endless = sql('select sum(hash(range)::double) from range(1000000000000)');
  await expect(endless.toRows({ signal: AbortSignal.timeout(300) })).rejects.toMatchObject({
    code: 'CANCELLED',
  });
});

test.each([
  ['select 1,\nfrom from', 'INVALID_EXPRESSION', /line 2/],
  ['select nope from t', 'UNKNOWN_COLUMN', /nope/],
  ['from u', 'INVALID_ARGUMENT', /given are 't'/],
  ['select 1; select 2', 'UNSUPPORTED', /one SELECT/],
  ['create table u (a int)', 'UNSUPPORTED', /one SELECT/],
  ['', 'UNSUPPORTED', /one SELECT/],
  [`select "a ""b"""::int from t`, 'TYPE_MISMATCH', /convert/],
])('refuses %j', async (query, code, message) => {
  await expect(sql(query, { t }).toRows()).rejects.toMatchObject({
    code,
    message: expect.stringMatching(message),
  });
});

test('it reaches no file and fetches no extension', async () => {
  writeFileSync(file('own.csv'), 'a\n1\n');
  await expect(sql('from read_csv($1)', {}, [file('own.csv')]).toRows()).rejects.toThrow(
    /only the frames/,
  );
  await expect(sql(`copy t to '${file('copy.csv')}'`, { t }).toRows()).rejects.toThrow(
    /one SELECT/,
  );
  expect(existsSync(file('copy.csv'))).toBe(false);
  const settings = `select current_setting('autoinstall_known_extensions') a,
    current_setting('autoload_known_extensions') b, current_setting('enable_external_access') c`;
  expect(await sql(settings).toRows()).toEqual([{ a: false, b: false, c: false }]);
});

describe('rasters', () => {
  const BAND_BYTES = 128 * 128 * 2;
  let catalog;
  beforeAll(() => {
    catalog = [1, 2, 3].map((month) => {
      const band = (name, value) =>
        writeTiff(file(`${name}-${month}.tif`), {
          width: 128,
          height: 128,
          bands: [new Uint16Array(128 * 128).fill(value)],
          transform: [0, 1, 0, 128, 0, -1],
        });
      return {
        date: new Date(`2020-0${month}-01`),
        cloud: 10 * month,
        red: band('red', month),
        nir: band('nir', 9),
      };
    });
  });
  async function measured(query, frames, params?) {
    let bytes = 0;
    const onProgress = ({ bytesRead }) => (bytes = bytesRead);
    const [{ total }] = await sql(query, frames, params).toRows({ onProgress });
    return [total / 128 ** 2, bytes];
  }

  test('appear as their pixels', async () => {
    const r = smallRaster({ nodata: 3 });
    expect(await sql('from r', { r }).toRows()).toEqual(await r.pixels().toRows());
  });

  test.each([
    ['true', [1, 2, 3]],
    ['cloud < $most and red > 0', [1]],
    ["r.TIME between '2020-02-01' and date '2020-03-01' and sqrt(red) > 0", [2, 3]],
    ['month(time) in (1, 3)', [1, 3]],
    ["time::date = '2020-02-01' or 25 < cloud", [2, 3]],
    ['time in $dates', [3]],
    ["source like '%-2.tif'", [2]],
  ])('where %s, only one band of the months %j is read', async (condition, months) => {
    const scenes = (list) => RasterFrame.fromCatalog(list, { bands: ['red', 'nir'], time: 'date' });
    const chosen = catalog.filter((_, i) => months.includes(i + 1));
    const [, least] = await measured('select sum(red) total from r', { r: scenes(chosen) });
    const params = { most: 15, dates: [new Date('2020-03-01')] };
    const query = `select sum(red) total from r where ${condition}`;
    const [total, bytes] = await measured(query, { r: scenes(catalog) }, params);
    expect([total, bytes]).toEqual([months.reduce((a, b) => a + b), least]);
    const [, both] = await measured('select sum(red + nir) total from r', { r: scenes(chosen) });
    expect(both - bytes).toBeGreaterThan((months.length * BAND_BYTES) / 4);
  });

  test('a file that is ruled out by its time is not even opened', async () => {
    writeFileSync(file('red-4.tif'), 'no TIFF');
    const time = (path) => new Date(`2020-0${/(\d)\.tif$/.exec(path)[1]}-01`);
    const r = RasterFrame.read(file('red-*.tif'), { time });
    expect(
      (await measured("select sum(b1) total from r where time < '2020-04-01'", { r }))[0],
    ).toBe(6);
    await expect(sql('select sum(b1) from r', { r }).toRows()).rejects.toThrow(/red-4/);
  });
});

test('filters that are pushed down change no answer', async () => {
  const values = [null, 1, 2, 3];
  const p = Frame.fromRows(
    values.flatMap((a, i) =>
      values.map((b) => ({
        a,
        b,
        value1: i,
        s: b && `s${b}%x`,
        flag: a && a > 1,
        when: a && new Date(`2020-0${a}-01T12:00Z`),
      })),
    ),
  );
  const queries = [
    'from P where a = 1 or b > 2',
    'from P where a is null or b <> 2 and value1 in (1, 2)',
    'from P where not (a > 1) and b is not null',
    'from P where a in (1, null) or flag',
    "from P where s like 's_%x' and s <> 's2%x' and flag = false",
    `from P where "when"::date <= '2020-02-01 01:00' and extract(month from "when") >= 2`,
    `from P where "when"::date = '2020-02-01' or "when" > timestamp '2020-03-01 11:59'`,
    'from P x left join P y on x.a = y.b + 1 where y.a is null',
    'from P x join P y on x.a = y.b where x.b = 1 and y.a = 2',
    'from P x full join P y using (a) where a = 1',
    'from P x asof join P y on x.a >= y.a where y.a = 1 and x.b = 1',
    'from P x(b, a) where a = 1',
    'from (select b a, a b from P) where a = 1',
    'from P where a = 1 and b < (select max(a) from P)',
    'from P x where exists (from P y where x.a = 1 and y.a = 3)',
    'select a + 1 as a from P where a = 2',
  ];
  for (const query of queries) {
    const run = (table) =>
      sql(`from (${query.replaceAll('P', table)}) order by all`, { p }).toRows();
    const expected = await run("(from query_table('p'))");
    expect(expected.length, query).toBeGreaterThan(0);
    expect(await run('p'), query).toEqual(expected);
  }
});

test('geometry without a CRS keeps none, and does not mix with geometry that has one', async () => {
  const frames = { bare: features([point(0, 0)]), utm: features([point(5e5, 4e6)], 32613) };
  const union = (a, b) =>
    vectorSql(`select geometry from ${a} union all select geometry from ${b}`, frames);
  expect((await union('bare', 'bare').schema()).crs).toBeNull();
  await expect(union('bare', 'utm').toRows()).rejects.toThrow(/CRS|coordinate/i);
  await expect(union('utm', 'bare').toRows()).rejects.toThrow(/CRS|coordinate/i);
});

test('a whole decimal beyond 2^53 is not rounded', async () => {
  const query = 'select 9007199254740993::decimal(20, 0) as id';
  expect(await sql(query, {}, {}, { int64: 'bigint' }).toRows()).toEqual([
    { id: 9007199254740993n },
  ]);
  await expect(sql(query, {}).toRows()).rejects.toMatchObject({ code: 'INT64_OVERFLOW' });
});
