import { readdirSync } from 'node:fs';
import { configure, RasterFrame, VectorFrame } from 'geoframes';
import { beforeAll, describe, expect, test } from 'vitest';
import { askPython } from '../../scripts/peers.js';
import { dataFile, temporaryFiles } from '../support/files.js';
import { features } from '../support/frames.js';

const file = temporaryFiles();
configure({ onWarning: () => undefined });

const JPEG_LEVELS = 2;
/** exactextract keeps coverage in single precision. */
const TOLERANCE = { center: 1e-11, touched: 1e-11, fraction: 2e-6 };
/** Zones in another CRS follow their curved edges to a thousandth of a pixel. */
const REPROJECTED_FRACTION_TOLERANCE = 1e-3;

/** Every statistic that is not the peer's. Both lists are by zone, then by band. */
function differences(ours, theirs, tolerance, lossy) {
  expect(ours.length).toBe(theirs.length);
  return theirs.flatMap((bands, zone) =>
    bands.flatMap((stats, band) =>
      Object.entries(stats).flatMap(([stat, expected]) => {
        const actual = ours[zone][band][stat];
        const scale = stat === 'std' || stat === 'mean' ? stats.max - stats.min : 1;
        let allowed = tolerance * Math.max(Math.abs(expected), scale, 1);
        if (lossy && stat === 'mode') return [];
        if (lossy && stat !== 'count' && stat !== 'missing') {
          allowed += JPEG_LEVELS * (stat === 'sum' ? stats.count : 1);
        }
        const agree =
          actual === null || expected === null
            ? actual === expected
            : Math.abs(actual - expected) <= allowed;
        return agree ? [] : { zone, band, stat, actual, expected };
      }),
    ),
  );
}

/** By zone, then by band or time. */
async function ourStats(zones, raster, stats, rule, byTime) {
  const { columns } = await raster.schema();
  const bands = columns.filter(({ type }) => type === 'tile').map(({ name }) => name);
  const rows = await zones
    .select()
    .zonalStats(raster, stats, { rule, by: byTime ? 'time' : [] })
    .drop('geometry')
    .toRows();
  if (byTime) {
    const times = rows.length / (await zones.count());
    return rows.flatMap((_, row) => (row % times === 0 ? [rows.slice(row, row + times)] : []));
  }
  const named = (row, band) => (stat) => [stat, row[bands.length > 1 ? `${band}_${stat}` : stat]];
  return rows.map((row) => bands.map((band) => Object.fromEntries(stats.map(named(row, band)))));
}

/** Tests each `{ name, raster }` by each rule: on its `zones`, or on some that the peer invents. */
function compare(title, cases) {
  describe(title, () => {
    let answers;
    beforeAll(() => {
      const requests = cases.map(({ raster, variable, ...rest }, i) => ({
        ...rest,
        raster: variable ? `netcdf:${raster}:${variable}` : raster,
        dump: file(`${title}-${i}.npz`),
      }));
      const dumps = requests.map(({ dump }) => dump);
      // Only the rasterstats environment has GDAL's NetCDF driver.
      const peer = cases[0].variable ? 'rasterstats' : 'gdal';
      const gdal = askPython(peer, new URL('zonal_gdal.py', import.meta.url), requests);
      const exact = askPython(
        'exactextract',
        new URL('zonal_exactextract.py', import.meta.url),
        dumps,
      );
      answers = gdal.map((answer, i) => ({ ...answer, fraction: exact[i] }));
    });

    for (const [i, { name, raster, zones, zonesCrs, variable, reprojected }] of cases.entries()) {
      test.each(['center', 'touched', 'fraction'])(`${name}, %s`, async (rule) => {
        const { geometries, crs, lossy, [rule]: theirs } = answers[i];
        const ours = await ourStats(
          zones
            ? VectorFrame.read(zones, { crs: zonesCrs })
            : features(geometries, crs ?? undefined),
          RasterFrame.read(raster, variable ? { variable } : {}),
          Object.keys(theirs[0][0]),
          rule,
          variable !== undefined,
        );
        const tolerance =
          reprojected && rule === 'fraction' ? REPROJECTED_FRACTION_TOLERANCE : TOLERANCE[rule];
        const found = differences(ours, theirs, tolerance, lossy);
        expect(found.length, JSON.stringify(found.slice(0, 3))).toBe(0);
      });
    }
  });
}

const tiffsIn = (...folder) =>
  readdirSync(dataFile(...folder)).filter((name) => /\.tiff?$/.test(name));

compare(
  'real pairs',
  [
    ['luxembourg', 'lux.shp', false],
    ['sao-miguel', 'concelhos.gpkg', false],
    ['zion', 'zion.gpkg', true],
    ['olinda', 'olinda1.shp', true],
  ].flatMap(([place, zones, reprojected]) =>
    tiffsIn('zonal', place).map((raster) => ({
      name: `${zones} on ${raster}`,
      raster: dataFile('zonal', place, raster),
      zones: dataFile('zonal', place, zones),
      reprojected,
    })),
  ),
);

compare(
  'NetCDF',
  [
    ['bcsd_obs_1999.nc', 'pr'],
    ['bcsd_obs_1999_nc4.nc', 'tas'],
  ].map(([name, variable]) => ({
    name: `nc.gpkg on ${name}`,
    raster: dataFile('imagery/netcdf', name),
    zones: dataFile('zonal/north-carolina/nc.gpkg'),
    variable,
    // Without its grid, the shift from NAD27 is a matter of choice, so both sides go without.
    zonesCrs: 4326,
  })),
);

compare(
  'TIFF variants',
  tiffsIn('tiff-variants').map((name) => ({ name, raster: dataFile('tiff-variants', name) })),
);

compare(
  'zones in degrees, on a CRS that is defined by its parameters',
  [
    ['tiff-variants', 'albers_cog.tif'],
    ['tiff-variants', 'nt_20201024_f18_nrt_s.tif'],
    ['tiff-variants', 'cog_dateline.tif'],
    ['imagery/modis-sinop', 'TERRA_MODIS_012010_NDVI_2013-09-14.tif'],
  ].map(([folder, name]) => ({
    name,
    raster: dataFile(folder, name),
    inDegrees: true,
    reprojected: true,
  })),
);

describe('lines and points', () => {
  const ask = (request) =>
    askPython('gdal', new URL('zonal_lines_points.py', import.meta.url), request);

  test('highways on elevation, against GEOS pixel by pixel', async () => {
    const [lines, raster] = ['lux_highways.fgb', 'elev.tif'].map((name) =>
      dataFile('zonal/luxembourg', name),
    );
    for (const [rule, theirs] of Object.entries(ask({ lines, raster }))) {
      const stats = ['count', 'sum'];
      const ours = await ourStats(VectorFrame.read(lines), RasterFrame.read(raster), stats, rule);
      const expected = theirs.map((stats) => [stats]);
      expect(differences(ours, expected, 1e-9), rule).toEqual([]);
    }
  });

  test.each(['nlcd.tif', 'nlcd2011.tif'])('points in degrees on %s', async (name) => {
    const [points, raster] = ['zion_points.gpkg', name].map((n) => dataFile('zonal/zion', n));
    const rows = await VectorFrame.read(points).extract(RasterFrame.read(raster)).toRows();
    expect(rows.map(({ b1 }) => b1)).toEqual(ask({ points, raster }));
  });
});
