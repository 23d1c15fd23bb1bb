import { copyFileSync, readFileSync } from 'node:fs';
import { zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { temporaryFiles } from '../support/files.js';
import { seededRandom } from '../support/random.js';
import { plainExecutor, point, read } from './support.js';
import { geoPackage, gpkgGeometry } from './writers.js';

const file = temporaryFiles();
let count = 0;
const make = (sql, layers = ['t'], options?) =>
  geoPackage(file(`${count++}.gpkg`), layers, (database) => database.exec(sql), options);
const withGeometry = (bytes) =>
  make(
    `CREATE TABLE t (fid INTEGER PRIMARY KEY, geom BLOB); INSERT INTO t VALUES (7, x'${bytes.toString('hex')}')`,
  );

test.each([512, 4096, 65536])(
  'rows of every size come back as SQLite stored them (pages of %i)',
  async (pageSize) => {
    const random = seededRandom(pageSize);
    const expected = [];
    const fill = (database) => {
      database.exec(
        'CREATE TABLE t (fid INTEGER PRIMARY KEY, text TEXT, n INT, geom POINT, r REAL)',
      );
      for (let i = 0; i < 1500; i++) {
        const text =
          'é'.repeat(i % 3) +
          'x'.repeat(i % 300 === 1 ? 70_000 : i % 5 ? i % 520 : 3900 + (i % 200));
        const n = Math.round((random() - 0.5) * 2 ** (i % 54)) + 0;
        const r = i % 2 ? random() : i;
        database.run('INSERT INTO t VALUES (NULL, ?, ?, ?, ?)', [
          text,
          BigInt(n),
          gpkgGeometry(1, [], [i, r]),
          r,
        ]);
        if (i % 7) expected.push({ text, n, r, geometry: point(i, r) });
      }
      database.exec('DELETE FROM t WHERE fid % 7 = 1');
    };
    const path = geoPackage(file(`${count++}.gpkg`), ['t'], fill, { pageSize });
    const { rows, crs } = await read(path, {}, { executor: plainExecutor });
    expect(rows).toEqual(expected);
    expect(crs.id).toBe('EPSG:4326');
  },
);

test('types, quoted names, a named key and columns added later', async () => {
  const path = make(
    `CREATE TABLE "t" ( -- a (comment), here
      [object id] integer NOT NULL, geom GEOMETRY, "a, ""b""" VARCHAR(10, 2) CHECK (1 IN (1, 2)), ok BOOLEAN,
      day DATE, at DATETIME, data BLOB, twice INT AS (2 * ok), CONSTRAINT k PRIMARY KEY ("object id"));
    INSERT INTO t VALUES (-5, NULL, '01', 1, '2020-02-29', '2020-02-29T10:00:00.5+02:00', x'00ff');
    ALTER TABLE t ADD COLUMN late REAL DEFAULT -1.5;`,
    ['T'],
    { srs: -1 },
  );
  const { rows, crs, warnings } = await read(path);
  expect(rows).toEqual([
    {
      'object id': -5,
      'a, "b"': '01',
      ok: true,
      day: new Date('2020-02-29'),
      at: new Date('2020-02-29T08:00:00.500Z'),
      data: Uint8Array.of(0, 255),
      late: -1.5,
      geometry: null,
    },
  ]);
  expect([crs, warnings]).toEqual([null, [expect.stringContaining("'twice'")]]);
});

test('64-bit integers', async () => {
  const path = make(`CREATE TABLE t (id INTEGER PRIMARY KEY, geom BLOB, big INTEGER, small INTEGER);
    INSERT INTO t VALUES (9007199254740993, NULL, -9223372036854775808, 1)`);
  await expect(read(path)).rejects.toThrow(/9007199254740993.*int64/);
  expect((await read(path, { int64: 'bigint' })).rows).toEqual([
    { id: 9007199254740993n, big: -(2n ** 63n), small: 1, geometry: null },
  ]);
  expect((await read(path, { int64: 'string' })).rows[0].id).toBe('9007199254740993');
});

test('several layers, also in a zip; a view', async () => {
  const path = make(
    `CREATE TABLE a (geom BLOB); CREATE TABLE b (geom BLOB, n INT); INSERT INTO b VALUES (NULL, 1);
     CREATE VIEW c AS SELECT * FROM b`,
    ['a', 'b', 'c'],
  );
  await expect(read(path)).rejects.toThrow(/3 layers: 'a', 'b', 'c'/);
  expect((await read(path, { layer: 'a' })).rows).toEqual([]);
  const zip = file('layers.zip', zipSync({ 'x.gpkg': readFileSync(path) }));
  expect((await read(zip, { layer: 'b' })).rows).toEqual([{ n: 1, geometry: null }]);
  await expect(read(path, { layer: 'c' })).rejects.toThrow(/SQL view/);
});

test('measures, empty points and curves', async () => {
  expect(await read(withGeometry(gpkgGeometry(3001, [], [1, 2, 3, 4])))).toMatchObject({
    rows: [{ geometry: point(1, 2, 3) }],
    warnings: [expect.stringContaining('M values')],
  });
  expect((await read(withGeometry(gpkgGeometry(1, [], [NaN, NaN])))).rows).toEqual([
    { geometry: point() },
  ]);
  const bigEndian = Buffer.from(
    '47500000000000000000000001' + '3ff0000000000000' + '4000000000000000',
    'hex',
  );
  expect((await read(withGeometry(bigEndian))).rows).toEqual([{ geometry: point(1, 2) }]);
  const curve = withGeometry(gpkgGeometry(8, [3], [0, 0, 1, 1, 2, 0]));
  await expect(read(curve)).rejects.toThrow(/feature id 7: .*CircularString.*CONVERT_TO_LINEAR/);
  expect((await read(curve, {}, { only: [] })).rows).toEqual([{}]);
  await expect(read(withGeometry(gpkgGeometry(2, [2 ** 30], [0, 0])))).rejects.toThrow(/cut short/);
});

test('edits in the write-ahead log count once they are committed', async () => {
  const [path, copy] = [file('open.gpkg'), file('copy.gpkg')];
  geoPackage(path, ['t'], (database) => {
    database.exec(`CREATE TABLE t (geom BLOB, n INT); INSERT INTO t VALUES (NULL, 1); COMMIT;
      PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = WAL; PRAGMA synchronous = OFF;
      INSERT INTO t VALUES (NULL, 2); INSERT INTO t VALUES (NULL, 3)`);
    for (const end of ['', '-wal']) copyFileSync(path + end, copy + end);
  });
  const values = async () => (await read(copy)).rows.map(({ n }) => n);
  expect(await values()).toEqual([1, 2, 3]);
  const log = readFileSync(`${copy}-wal`);
  log[log.length - 1] ^= 1;
  file('copy.gpkg-wal', log);
  expect(await values()).toEqual([1, 2]);
});

test('a truncated file, and one in the middle of a change', async () => {
  const bytes = readFileSync(make('CREATE TABLE t (geom BLOB)'));
  await expect(read(file('short.gpkg', bytes.subarray(0, -512)))).rejects.toThrow(/truncated/);
  file('busy.gpkg-journal', Buffer.from('d9d505f920a163d7', 'hex'));
  await expect(read(file('busy.gpkg', bytes))).rejects.toThrow(/middle of a change/);
});
