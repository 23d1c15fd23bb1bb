import { deepStrictEqual } from 'node:assert';
import { readdirSync, statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { askPython } from '../../scripts/peers.js';
import { writeAtomically } from '../../src/engine/atomic-write.js';
import { geoJsonText } from '../../src/vector/formats/geojson/write.js';
import { tableFromGeometryRows } from '../../src/vector/formats/memory.js';
import { plainExecutor, read, SHAPES } from '../formats/support.js';
import { dataFile, temporaryFiles } from '../support/files.js';

const file = temporaryFiles();
const ask = (request) => askPython('gdal', new URL('formats.py', import.meta.url), request);

const plain = (value) => (value instanceof Date ? { time: value.getTime() } : value);

function expectRows(path, rows, gdal) {
  deepStrictEqual(rows.length, gdal.geometries.length, path);
  rows.forEach((row, i) => {
    gdal.names.forEach((name, column) => {
      const theirs = gdal.columns[column][i];
      // pandas makes numbers of booleans with gaps.
      const ours =
        typeof theirs === 'number' && typeof row[name] === 'boolean' ? +row[name] : row[name];
      if (ours !== theirs) deepStrictEqual([path, i, name, plain(ours)], [path, i, name, theirs]);
    });
    const [ours, theirs] = [row.geometry, gdal.geometries[i]];
    if (JSON.stringify(ours) !== JSON.stringify(theirs))
      deepStrictEqual([path, i, ours], [path, i, theirs]);
  });
}

async function expectSameAsGdal(paths) {
  // We go first, since GDAL folds a write-ahead log into its database.
  const results = [];
  for (const path of paths) results.push(await read(path, {}, { executor: plainExecutor }));
  ask({ read: paths }).forEach((gdal, i) => {
    const { rows, schema, crs, warnings } = results[i];
    expect
      .soft(
        schema.map(({ name }) => name),
        paths[i],
      )
      .toEqual([...gdal.names, 'geometry']);
    expect.soft(warnings, paths[i]).toEqual([]);
    // GDAL calls GeoJSON with heights EPSG:4979.
    if (gdal.epsg && gdal.epsg !== 4979) {
      // ESRI's own code for the same definition is as good.
      const ids = [`EPSG:${gdal.epsg}`, ...(gdal.epsg === 2263 ? ['ESRI:102718'] : [])];
      expect.soft(ids, paths[i]).toContain(crs?.id);
    }
    if (paths[i].includes('no-crs')) expect(crs).toBeNull();
    expect.soft(() => expectRows(paths[i], rows, gdal)).not.toThrow();
  });
}

test('real files equal what GDAL reads, value for value and vertex for vertex', async () => {
  const names = readdirSync(dataFile(), { recursive: true });
  const paths = names.filter((name) => /\.(shp|zip|gpkg|geojson|fgb)$/.test(name));
  expect(paths.length).toBeGreaterThanOrEqual(20);
  await expectSameAsGdal(paths.map((name) => dataFile(name)));
});

test('so do awkward files that GDAL wrote', async () => {
  const names = ask({ write: file('.') });
  expect(statSync(file('logged.gpkg-wal')).size).toBeGreaterThan(0);
  await expectSameAsGdal(names.map((name) => file(name)));
});

test('GDAL reads what we write', async () => {
  const rows = SHAPES.map((geometry, i) => ({
    'na"me': i === 1 ? null : `Zürich\n${i}\u2028`,
    value: i === 2 ? null : (i - 4) / 3,
    huge: 2 ** 60 * (i + 1),
    flag: i % 2 === 0,
    at: new Date(Date.UTC(2020, 1, 29, i, 0, 0, 250)),
    list: [i, i + 1],
    geometry,
  }));
  const { schema, table } = tableFromGeometryRows(rows, {});
  const paths = [file('ours.geojson'), file('ours.geojsonl')];
  for (const path of paths) {
    const options = { lines: path.endsWith('l') };
    await writeAtomically(path, geoJsonText(schema, [table], options, expect.unreachable));
  }
  ask({ read: paths }).forEach((gdal, i) => {
    expect(gdal.names).toEqual(Object.keys(rows[0]).slice(0, -1));
    expectRows(paths[i], rows, gdal);
  });
});
