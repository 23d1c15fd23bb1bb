import { VectorFrame } from 'geoframes';
import { expect, it } from 'vitest';
import { expectClose } from '../support/close.js';
import {
  box,
  features,
  line,
  point,
  polygon,
  smallRaster,
  strictQueries,
} from '../support/frames.js';

const warnings = strictQueries();
const sources = VectorFrame.fromRows([
  { people: 100, income: 10, geometry: box(0, 0, 2, 4) },
  { people: 60, income: 40, geometry: box(2, 0, 4, 4) },
]);
const targets = features([box(0, 0, 3, 4), box(3, 0, 4, 4), box(8, 8, 9, 9), null]);
const both = { extensive: ['people'], intensive: 'income' };
const valuesOf = async (frame) =>
  (await frame.toRows()).map(({ people, income }) => [people, income]);
const NONE = [
  [null, null],
  [null, null],
];

it('shares counts and averages rates by area', async () => {
  const frame = targets.arealInterpolate(sources, both);
  expect(await valuesOf(frame)).toEqual([[130, 20], [30, 40], ...NONE]);
  expect(Object.keys((await frame.toRows())[0])).toEqual(['id', 'people', 'income', 'geometry']);
  expect(await frame.select('income').drop('geometry').filter('income > 30').toRows()).toEqual([
    { income: 40 },
  ]);
  expect(warnings).toEqual([]);
});

it('says what is lost, unless all is allocated', async () => {
  const part = features([box(1, 0, 2.5, 4)]);
  expect(await valuesOf(part.arealInterpolate(sources, both))).toEqual([[65, 20]]);
  expect(warnings.splice(0).map(({ message }) => message)).toEqual([
    expect.stringMatching(/95 of 160 \(59.4%\) of 'people'/),
  ]);
  expect(await valuesOf(part.arealInterpolate(sources, { ...both, allocateTotal: true }))).toEqual([
    [160, 20],
  ]);
  expect(warnings).toEqual([]);
});

it('weighs by a raster', async () => {
  // The raster's columns add up to 28, 32, 36 and 40.
  const found = await valuesOf(
    targets.arealInterpolate(sources, { ...both, weights: smallRaster() }),
  );
  expectClose(found, [
    [100 + (60 * 36) / 76, (60 * 10 + 36 * 40) / 96],
    [(60 * 40) / 76, 40],
    ...NONE,
  ]);
});

it('weighs by finer zones, lines and points, and by area where a source has no weight', async () => {
  const layer = VectorFrame.fromRows([
    { homes: 8, geometry: box(2.5, 0, 4.5, 1) },
    { homes: 2, geometry: point(3, 2) },
    { homes: 4, geometry: line([3.2, 3], [3.8, 3]) },
  ]);
  const found = await valuesOf(
    targets.arealInterpolate(sources, { ...both, weights: { layer, column: 'homes' } }),
  );
  expectClose(found, [[100 + (60 * 3) / 12, 40], [(60 * 9) / 12, 40], ...NONE]);
  expect(warnings.map(({ message }) => message)).toEqual([
    expect.stringMatching(/shared by area in 1 of the sources/),
  ]);
});

it('conserves totals across CRSs, missing values and invalid sources', async () => {
  const bowTie = polygon([
    [10, 50],
    [12, 52],
    [12, 50],
    [10, 52],
    [10, 50],
  ]);
  const given = VectorFrame.fromRows(
    [
      { id: 7, geometry: bowTie },
      { id: null, geometry: box(10, 50, 11, 51) },
      { id: 5, geometry: box(12, 50, 13, 53) },
    ],
    { crs: 4326 },
  );
  const grid = features(
    Array.from({ length: 36 }, (_, i) =>
      box(
        9 + (i % 6) * 0.9,
        49 + Math.floor(i / 6) * 0.9,
        9 + ((i % 6) + 1) * 0.9,
        49 + (Math.floor(i / 6) + 1) * 0.9,
      ),
    ),
    4326,
  );
  for (const zones of [grid, grid.toCrs(32632)]) {
    const [{ sum }] = await zones
      .arealInterpolate(given, { extensive: 'id' })
      .agg({ sum: ['id_2', 'sum'] })
      .toRows();
    expect(sum).toBeCloseTo(12, 12);
  }
  expect(new Set(warnings.map(({ code }) => code))).toEqual(new Set(['REPAIRED_GEOMETRY']));
});

it('copes with no rows, and refuses bad arguments', async () => {
  expect(await valuesOf(targets.arealInterpolate(sources.filter('people < 0'), both))).toEqual([
    ...NONE,
    ...NONE,
  ]);
  expect(await targets.filter('id < 0').arealInterpolate(sources, both).count()).toBe(0);
  expect(() => targets.arealInterpolate(sources, {})).toThrow(/no column is named/);
  expect(() => targets.arealInterpolate(sources, { ...both, weights: sources })).toThrow(
    /\{ layer, column \}/,
  );
  await expect(targets.arealInterpolate(sources, { extensive: 'peple' }).count()).rejects.toThrow(
    /no column 'peple'/,
  );
  const weights = { layer: sources.withColumn('w', '-people'), column: 'w' };
  await expect(targets.arealInterpolate(sources, { ...both, weights }).count()).rejects.toThrow(
    /not negative/,
  );
});

const peopleOf = async (frame) => (await frame.toRows()).map(({ people }) => people);
const weighedBy = (...geometries) => ({
  extensive: 'people',
  weights: { layer: features(geometries).withColumn('weight', '1'), column: 'weight' },
});

it('conserves totals where lines and points of weight lie on borders', async () => {
  const strips = features([box(0, 0, 1, 4), box(1, 0, 2, 4), box(2, 0, 4, 4)]);
  const roads = weighedBy(line([1, 0], [1, 4]), line([2, 0], [2, 4]));
  expectClose(await peopleOf(strips.arealInterpolate(sources, roads)), [25, 75, 60]);
  expectClose(
    await peopleOf(strips.arealInterpolate(sources, weighedBy(point(2, 1)))),
    [0, 100, 60],
  );
  expect(warnings).toEqual([]);
});

it('gives overlapping targets their full share of points, and still says what is lost', async () => {
  const catchments = features([box(0, 0, 2, 2), box(0, 1, 2, 3)]);
  const homes = weighedBy(point(1, 0.5), point(1, 1.5), point(1, 2.5), point(1, 3.5));
  for (const options of [homes, { extensive: 'people' }]) {
    warnings.length = 0;
    expectClose(await peopleOf(catchments.arealInterpolate(sources.limit(1), options)), [50, 50]);
    expect(warnings.map(({ message }) => message)).toEqual([expect.stringContaining('25 of 100')]);
  }
});

it('names the zones that it repairs, and refuses those without area', async () => {
  const bowTie = polygon([
    [0, 0],
    [2, 2],
    [2, 0],
    [0, 2],
    [0, 0],
  ]);
  const zone = features([bowTie]);
  await zone.arealInterpolate(zone, { extensive: 'id' }).count();
  expect(warnings.map(({ message }) => message.split(':')[0])).toEqual([
    'arealInterpolate, target zones',
    'arealInterpolate, source zones',
  ]);
  await expect(
    features([bowTie, point(1, 1)])
      .arealInterpolate(sources, both)
      .count(),
  ).rejects.toThrow('the target zone in row 1');
});

it('splits the weight of a MultiPoint evenly among its points', async () => {
  const halves = features([box(0, 0, 1, 4), box(1, 0, 2, 4)]);
  const coordinates = [
    [0.5, 1],
    [0.5, 2],
    [1, 3],
    [1.5, 1],
  ];
  const homes = weighedBy({ type: 'MultiPoint', coordinates }, point(1.5, 2));
  expectClose(await peopleOf(halves.arealInterpolate(sources.limit(1), homes)), [31.25, 68.75]);
});
