// Each rule changes the plan or the bytes that are read, and never the answer.
import { RasterFrame } from 'geoframes';
import { afterEach, expect, test } from 'vitest';
import { disabledRules } from '../../src/frame/optimizer.js';
import { filterCatalogFirst } from '../../src/frame/rules/filter-catalog-first.js';
import { fuseJoinAndAggregate } from '../../src/frame/rules/fuse-join-and-aggregate.js';
import { pruneBands } from '../../src/frame/rules/prune-bands.js';
import { pruneColumns } from '../../src/frame/rules/prune-columns.js';
import { pushFilters } from '../../src/frame/rules/push-filters.js';
import { skipFilesByExtent } from '../../src/frame/rules/skip-files-by-extent.js';
import { temporaryFiles } from '../support/files.js';
import { box, features, strictQueries } from '../support/frames.js';
import { writeTiff } from '../support/write-tiff.js';

strictQueries();
afterEach(() => disabledRules.clear());

const file = temporaryFiles();
const band = (factor) => Int16Array.from({ length: 64 * 64 }, (_, i) => factor * (i % 97));
const paths = [0, 64, 1000].map((west, day) =>
  writeTiff(file(`2024-01-0${day + 1}.tif`), {
    width: 64,
    height: 64,
    bands: [band(1), band(2)],
    transform: [west, 1, 0, 64, 0, -1],
    planar: true,
    tile: 16,
  }),
);
const raster = RasterFrame.read(paths, {
  bands: ['red', 'nir'],
  time: (path) => path.slice(-14, -4),
});
const zones = features([box(1, 1, 9, 9), box(40, 20, 90, 60), box(70, 2, 75, 5)]);

test.for([
  [
    'prune columns',
    pruneColumns,
    zones
      .withColumn('size', 'area(geometry)')
      .zonalStats(raster, ['sum', 'median'])
      .select('red_sum'),
  ],
  ['prune bands', pruneBands, zones.zonalStats(raster, { total: ['nir', 'sum'] })],
  ['push filters', pushFilters, zones.zonalStats(raster, 'mean').filter('id > 0')],
  ['skip files by extent', skipFilesByExtent, zones.zonalStats(raster, 'count')],
  [
    'fuse join and aggregate',
    fuseJoinAndAggregate,
    zones
      .raptorJoin(raster)
      .groupBy('id')
      .agg({ most: ['red', 'max'], middle: ['nir', 'median'] }),
  ],
  [
    'filter the catalog first',
    filterCatalogFirst,
    zones.zonalStats(raster.filter('day(time) == 2'), 'sum'),
  ],
])('%s', async ([, rule, query]) => {
  const [plan, rows] = [await query.explain(), await query.toRows()];
  disabledRules.add(rule);
  expect(await query.explain()).not.toBe(plan);
  expect(await query.toRows()).toEqual(rows);
  expect(rows.length).toBeGreaterThan(1);
});

test('a filter stays above a callback, which sees every row in order', async () => {
  const seen = [];
  const rows = await zones
    .withColumn('order', (row) => seen.push(row.id))
    .filter('id == 2')
    .toRows();
  expect(seen).toEqual([0, 1, 2]);
  expect(rows).toMatchObject([{ id: 2, order: 3 }]);
});

test('a filter does not renumber the zones of a join', async () => {
  const rows = await zones.raptorJoin(raster).filter('id == 2').select('zoneIndex').toRows();
  expect(rows).toEqual(Array(15).fill({ zoneIndex: 2 }));
});
