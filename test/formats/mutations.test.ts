import { readFileSync } from 'node:fs';
import { zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { GeoframesError } from '../../src/engine/errors.js';
import { temporaryFiles } from '../support/files.js';
import { seededRandom } from '../support/random.js';
import { collection, feature, plainExecutor, read, SHAPES, square } from './support.js';
import { dbf, geoPackage, gpkgGeometry, partsShape, pointShape, shapefile } from './writers.js';

const file = temporaryFiles();
const ROUNDS = Number(process.env.GEOFRAMES_MUTATIONS ?? 300);

const shapes = [
  partsShape(5, [square(0, 0, 9), square(1, 1, 1).reverse()]),
  pointShape(1, 2, 3, 4),
  null,
];
const { shp, shx } = shapefile(shapes);
const fields = [
  ['a', 'C', 4],
  ['b', 'N', 4],
  ['c', 'D', 8],
];
const parts = {
  'a.shp': shp,
  'a.shx': shx,
  'a.dbf': dbf(
    fields,
    shapes.map(() => ['é', '12', '20200101']),
  ),
};
const features = SHAPES.map((shape, id) =>
  feature({ a: 'é\n', b: [1, { c: null }], d: 1.5 }, shape, { id }),
);
const database = geoPackage(file('source.gpkg'), ['t'], (sql) => {
  sql.exec('CREATE TABLE t (fid INTEGER PRIMARY KEY, geom BLOB, a TEXT, b INT)');
  for (let i = 0; i < 12; i++) {
    const geometry = gpkgGeometry(3, [1, 5], square(0, 0, i).flat());
    sql.run('INSERT INTO t VALUES (NULL, ?, ?, ?)', [geometry, 'x'.repeat(i === 5 ? 900 : i), i]);
  }
});

function mutate(original, random) {
  const below = (n) => Math.floor(random() * n);
  const bytes = Buffer.from(original);
  if (random() < 0.1) return bytes.subarray(0, below(bytes.length));
  for (let left = 1 + below(3); left > 0; left--) {
    const at = below(bytes.length);
    const value = [0, 0xff, 0x7f, below(256), bytes[below(bytes.length)]][below(5)];
    bytes.fill(value, at, Math.min(at + (random() < 0.2 ? 8 : 1), bytes.length));
  }
  return bytes;
}

test.each([
  ['geojson', { 'a.geojson': Buffer.from(collection(features)) }],
  ['shapefile', parts],
  ['unindexed', { 'a.shp': shp }],
  ['zip', { 'a.zip': zipSync(parts) }],
  ['geopackage', { 'a.gpkg': readFileSync(database) }],
])('a damaged %s file gives sound rows or an error that names it', async (folder, files) => {
  const random = seededRandom(folder.length);
  const names = Object.keys(files);
  let refused = 0;
  for (let round = 0; round < ROUNDS; round++) {
    const [path] = names.map((name, i) =>
      file(
        `${folder}/${name}`,
        i === round % names.length ? mutate(files[name], random) : files[name],
      ),
    );
    const outcome = await read(path, { crs: 4326 }, { executor: plainExecutor }).catch(
      (error) => error,
    );
    if (outcome instanceof Error) {
      expect(outcome, outcome.stack).toBeInstanceOf(GeoframesError);
      expect(outcome.message).toContain(path.replace(/\w+$/, ''));
      refused++;
      continue;
    }
    for (const { columns, rowCount } of outcome.tables) {
      const { types, xy } = columns.get('geometry');
      expect([types.length, xy.every(Number.isFinite)]).toEqual([rowCount, true]);
    }
  }
  expect(refused).toBeGreaterThan(ROUNDS / 10);
});
