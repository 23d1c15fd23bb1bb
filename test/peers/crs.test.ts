import { dirname } from 'node:path';
import { describe, expect, it } from 'vitest';
import { askPython } from '../../scripts/peers.js';
import { sameCrs, WGS84 } from '../../src/vector/crs/crs.js';
import { obstacleOf } from '../../src/vector/crs/formulas.js';
import { crsFromGeoKeys } from '../../src/vector/crs/geokeys.js';
import { resolveCrs } from '../../src/vector/crs/resolve.js';
import { createTransform } from '../../src/vector/crs/transform.js';
import { dataFile, temporaryFiles } from '../support/files.js';

const ask = (script, request) => askPython('gdal', new URL(script, import.meta.url), request);
const file = temporaryFiles();

const KNOWN_DIFFERENCES = new Set([
  // PROJ leaves out the turn of the Belgian cone. The unit tests hold EPSG's own example.
  'EPSG:31300',
  // Retired for a scale factor of a millionth, which magnifies rounding.
  'EPSG:6996',
  'EPSG:6997',
  // Polyconic and Cassini maps of the world: far from the centre their series give no answer.
  'ESRI:53021',
  'ESRI:54021',
  'ESRI:54028',
  // GDAL's WKT 1 does not say that these are on a sphere.
  'ESRI:102035',
  'ESRI:102037',
  // In the Balkans PROJ picks another of the MGI datum's shifts.
  'EPSG:4805',
  'ESRI:104102',
]);

function metresApart(crs, [x1, y1], [x2, y2]) {
  if (!crs.geographic) return Math.hypot(x2 - x1, y2 - y1) * crs.unitMetres;
  const radians = (crs.unitDegrees * Math.PI) / 180;
  const across = 2 * Math.sin(((x2 - x1) * radians) / 2) * Math.cos(y1 * radians);
  return 6.4e6 * Math.hypot(across, (y2 - y1) * radians);
}

/** The worst error in metres, there and back, over rows of [x, y, expected x, expected y]. */
async function worstError(from, to, pairs) {
  const there = await createTransform(from, to, () => undefined);
  const back = await createTransform(to, from, () => undefined);
  let worst = 0;
  for (const pair of pairs) {
    const [source, target] = [pair.slice(0, 2), pair.slice(2)].map((xy) => Float64Array.from(xy));
    there(source);
    back(target);
    worst = Math.max(
      worst,
      metresApart(to, source, pair.slice(2)),
      metresApart(from, target, pair),
    );
  }
  return worst;
}

async function filesThatDiffer(answers) {
  const wrong = [];
  for (const { file: name, keys, text, pairs } of answers) {
    const crs = await (keys ? crsFromGeoKeys(new Map(keys), name) : resolveCrs(text, name));
    const error = crs && pairs ? await worstError(crs, WGS84, pairs) : crs === pairs ? 0 : NaN;
    if (!(error < 0.02)) wrong.push(`${name}: ${error} m, ${crs?.definition}`);
  }
  return wrong;
}

describe('files against GDAL', () => {
  it('places every real raster and vector file', async () => {
    const answers = ask('crs-files.py', { folder: dataFile() });
    expect(answers.length).toBeGreaterThan(100);
    expect(await filesThatDiffer(answers)).toEqual([]);
  });

  it('reads the user-defined GeoKeys that GDAL writes for each method', async () => {
    const epsg = [
      2263, 21500, 31370, 3035, 5070, 3413, 3031, 5041, 28992, 2056, 3375, 29873, 3388, 3002, 2053,
      27200, 5880, 3068, 6933, 4087, 27701, 8441, 3857, 4277, 2314,
    ];
    const write = [
      ...epsg.map((code) => `EPSG:${code}`),
      ...[54008, 54009, 102005, 54003].map((code) => `ESRI:${code}`),
    ];
    const answers = ask('crs-files.py', { folder: dirname(file('any')), write });
    expect(answers).toHaveLength(3 * write.length);
    expect(await filesThatDiffer(answers)).toEqual([]);
  });
});

describe('codes against PROJ', () => {
  // GEOFRAMES_ALL_CODES=1 checks the whole table, which takes a few minutes.
  const count = (sample) => (process.env.GEOFRAMES_ALL_CODES ? 1e6 : sample);

  it('projects as PROJ does inside each area of use, however the CRS is spelt', async () => {
    const answers = ask('crs-codes.py', { seed: 1, kind: 'projected', count: count(1000) });
    const wrong = [];
    const refused = [];
    const respelt = [];
    for (const { id, source, pairs, spellings } of answers) {
      if (KNOWN_DIFFERENCES.has(id)) continue;
      const crs = await resolveCrs(id, id);
      if (obstacleOf(crs)) {
        refused.push(id);
        continue;
      }
      const error = await worstError(await resolveCrs(source, id), crs, pairs);
      if (!(error < (crs.projection.method === 'robin' ? 0.5 : 0.03)))
        wrong.push(`${id}: ${error} m`);
      for (const [dialect, text] of Object.entries(spellings)) {
        if (!sameCrs(await resolveCrs(text, id), crs)) respelt.push(`${id} ${dialect}`);
      }
    }
    expect(wrong).toEqual([]);
    expect(refused.length).toBeLessThan(0.02 * answers.length);
    // ESRI's dialect drops the direction of axes, and gives some retired datums another's name.
    expect(respelt.length, String(respelt)).toBeLessThan(0.005 * answers.length);
    expect(respelt.filter((name) => !name.endsWith('WKT1_ESRI'))).toEqual([]);
  }, 900_000);

  it('shifts datums as PROJ does without grids, or warns that it has no shift', async () => {
    const request = { seed: 1, kind: 'geographic', count: count(150) };
    // PROJ itself has no shift for about a third of the datums.
    const answers = ask('crs-codes.py', request).filter(({ pairs }) => pairs.length > 0);
    const errors = [];
    for (const { id, pairs } of answers) {
      if (KNOWN_DIFFERENCES.has(id)) continue;
      const crs = await resolveCrs(id, id);
      let warned = false;
      await createTransform(WGS84, crs, () => (warned = true));
      if (!(warned && !crs.definition.includes('towgs84')))
        errors.push([id, await worstError(WGS84, crs, pairs)]);
    }
    expect(errors.length).toBeGreaterThan(0.97 * answers.length);
    expect(errors.filter(([, error]) => !(error < 12))).toEqual([]);
    expect(errors.filter(([, error]) => error > 0.1).length).toBeLessThan(0.05 * answers.length);
  }, 900_000);
});
