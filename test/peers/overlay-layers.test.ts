import { configure, VectorFrame } from 'geoframes';
import { expect, test } from 'vitest';
import { askPython } from '../../scripts/peers.js';
import { dataFile, temporaryFiles } from '../support/files.js';

const [precincts2016, precincts2018, precincts2020, blocks, boroughs, circles, roads, streets] = [
  'denver/DenverCo_precincts2016_orig.zip',
  'denver/DenverCo_precincts2018_orig.gpkg',
  'denver/DenverCo_precincts2020_orig.zip',
  'denver/DenverCo_blocks.zip',
  'new-york/polydf.zip',
  'new-york/polydf2.zip',
  'new-york/tiger_roads.geojson',
  'geodanet-streets.zip',
].map((name) => dataFile('vector', name));

// Transformed once, so that both sides overlay the same coordinates.
const circlesInDegrees = temporaryFiles()('circles.geojson');

const HOWS = ['intersection', 'union', 'difference', 'symmetricDifference', 'identity'];
const JOBS = [
  ...HOWS.map((how) => ({ verb: 'overlay', left: boroughs, right: circles, how })),
  { verb: 'overlay', left: precincts2016, right: precincts2020, how: 'union' },
  { verb: 'overlay', left: precincts2018, right: precincts2020, how: 'identity' },
  { verb: 'overlay', left: blocks, right: precincts2016, how: 'intersection' },
  { verb: 'overlay', left: roads, right: circlesInDegrees, how: 'intersection' },
  { verb: 'clip', left: boroughs, right: circles },
  { verb: 'dissolve', left: precincts2016 },
  { verb: 'polygonize', left: roads },
  { verb: 'polygonize', left: streets },
];

async function read(path) {
  const layer = VectorFrame.read(path);
  const rows = await layer.toRows();
  const { crs } = await layer.schema();
  return VectorFrame.fromRows(
    rows.map(({ geometry }, row) => ({ row, geometry })),
    { crs },
  );
}

async function run({ verb, left, right, how }) {
  const layer = await read(left);
  if (verb === 'polygonize') return layer.polygonize().withColumn('faceId', 'faceId - 1');
  if (verb === 'dissolve') return layer.withColumn('group', 'row % 3').dissolve('group');
  return verb === 'clip'
    ? layer.clip(await read(right))
    : layer.overlay(await read(right), { how });
}

test('real layers give the valid pieces that GeoPandas gives', async () => {
  configure({ onWarning: () => undefined });
  await VectorFrame.read(circles).write(circlesInDegrees);
  const requests = [];
  for (const job of JOBS) {
    const rows = await (await run(job)).toRows();
    const keys = rows.map((row) => Object.values(row).slice(0, -1).map(String).join(' '));
    requests.push({ ...job, keys, shapes: rows.map((row) => JSON.stringify(row.geometry)) });
  }
  const reports = askPython('gdal', new URL('overlay_layers.py', import.meta.url), requests);
  reports.forEach(({ pieces, invalid, unmatched, error }, i) => {
    const job = JSON.stringify(JOBS[i]);
    expect({ invalid, unmatched }, job).toEqual({ invalid: 0, unmatched: [] });
    expect(pieces, job).toBeGreaterThan(2);
    expect(error, job).toBeLessThan(1e-9);
  });
});
