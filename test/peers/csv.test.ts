import { writeFile } from 'node:fs/promises';
import { expect, test } from 'vitest';
import { askPython } from '../../scripts/peers.js';
import { csvText } from '../../src/table/csv/write.js';
import { openCsvVector } from '../../src/vector/formats/csv/open.js';
import { tableFromGeometryRows } from '../../src/vector/formats/memory.js';
import { geometryToWkt } from '../../src/vector/formats/wkt-writer.js';
import { parseWkt } from '../../src/vector/formats/wkt.js';
import { GeometryBuilder } from '../../src/vector/geometry/builder.js';
import { dataFile, temporaryFiles } from '../support/files.js';
import { readCsv } from '../table/csv/support.js';

const file = temporaryFiles();
const ask = (...calls) => askPython('gdal', new URL('csv_peers.py', import.meta.url), calls);
const plain = (rows) => rows.map((row) => row.map((cell) => (cell instanceof Date ? +cell : cell)));
const shapeFiles = ['point', 'linestring', 'polygon']
  .flatMap((type) => [type, `multi${type}`])
  .map((type) => `vector/geoparquet/data-${type}-wkt.csv`);

test('real files have the values that pandas reads', async () => {
  const blanks = { sep: '\\s+', header: null };
  const cases = [
    ['tracks/NYHarbor_2020_06_30_first_hour.csv', {}, ['BaseDateTime', 'ETA']],
    ['tracks/newfoundland-animals.csv', {}, ['datetime']],
    ['imagery/modis-sinop/samples_sinop_crop.csv', {}, ['start_date', 'end_date']],
    ['tracks/eth-eth/obsmat.txt', blanks, []],
    ['tracks/ucy-students03/students003.txt', blanks, []],
    ...shapeFiles.map((path) => [path, {}, []]),
  ];
  const answers = ask(
    ...cases.map(([path, ...rest]) => ['read_with_pandas', dataFile(path), ...rest]),
  );
  for (const [i, [path, options]] of cases.entries()) {
    const ours = options === blanks ? { header: false } : {};
    const { names, rows, warnings } = await readCsv(dataFile(path), ours, { pieceUnits: 2 ** 17 });
    if (options !== blanks) expect(names).toEqual(answers[i].names);
    expect(plain(rows), path).toEqual(answers[i].rows);
    expect(warnings).toEqual([]);
  }
});

test('we read what GDAL writes', async () => {
  const path = file('gdal.csv');
  const source = dataFile('vector/denver/DenverCo_precincts2018_orig.gpkg');
  const [expected] = ask(['write_with_gdal', source, path]);
  const { rows } = await readCsv(path, {}, { open: openCsvVector });
  expect(rows.map((row) => row.slice(0, -1))).toEqual(expected);
  expect(new Set(rows.map((row) => row.at(-1).type))).toEqual(new Set(['MultiPolygon']));
});

test('GDAL and pandas read what we write', async () => {
  const point = { type: 'Point', coordinates: [0.1, -2] };
  const { schema, table } = tableFromGeometryRows(
    [
      { id: '01001', text: 'Zürich, "old"\ntown', n: 0.1 + 0.2, ok: true, geometry: point },
      { id: '12086', text: '北京', n: null, ok: false, geometry: null },
    ],
    {},
  );
  const tables = (async function* () {
    yield table;
  })();
  const path = file('ours.csv');
  await writeFile(path, csvText(schema, tables, { geometry: geometryToWkt }));
  const [gdal, pandas] = ask(
    ['read_with_gdal', path],
    ['read_with_pandas', path, { dtype: { id: 'str' } }, []],
  );
  const expected = [
    ['01001', 'Zürich, "old"\ntown', 0.1 + 0.2, true, 'POINT (0.1 -2)'],
    ['12086', '北京', null, false, null],
  ];
  expect(gdal).toEqual(expected);
  expect(pandas.rows).toEqual(expected);
});

test('well-known text means what it means to Shapely, both ways', () => {
  const layers = ['countries.fgb', 'geodanet-streets.zip', 'new-york/qgis-intersection.zip'];
  const texts = [
    ...ask(...layers.map((path) => ['wkt_of', dataFile('vector', path)])).flat(),
    'POINT Z (1e-7 2 3)',
    'MULTIPOINT (1 2, 3 4)',
    'MULTILINESTRING Z ((1 2 3, 4 5 6), (7 8 9, 1 1 1))',
    'POLYGON EMPTY',
    'GEOMETRYCOLLECTION Z (POINT Z (1 2 3), POLYGON Z ((0 0 1, 1 0 1, 1 1 1, 0 0 1)))',
  ];
  const columns = texts.map((text) => {
    const builder = new GeometryBuilder();
    parseWkt(text, builder);
    return builder.finish();
  });
  const rewritten = columns.map((column) => geometryToWkt(column, 0));
  const [theirs, ours] = ask(['describe', texts], ['describe', rewritten]);
  expect(columns.map(({ xy }) => [...xy])).toEqual(theirs.map(([, xy]) => xy));
  expect(ours).toEqual(theirs);
});
