import { expect, test } from 'vitest';
import { box, features, line, point, polygon, strictQueries } from '../support/frames.js';

const warnings = strictQueries();
const onEarth = (...geometries) => features(geometries, 4326);
const areasOf = async (frame) =>
  (await frame.withColumn('area', 'area(geometry)').toRows()).map(({ area }) => area);
/** Areas between the equator and 1° N, in degrees of longitude. */
async function degreesOf(frame) {
  const [unit] = await areasOf(onEarth(box(0, 0, 1, 1)));
  return (await areasOf(frame)).map((area) => +(area / unit).toFixed(6));
}
const island = onEarth(box(179, 0, -179, 1));

test('a polygon that crosses the antimeridian is overlaid where it is measured', async () => {
  const zones = onEarth(box(0, 0, 1, 1), box(179.5, 0, 180, 1), box(-180, 0, -170, 1));
  const pieces = zones.overlay(island);
  expect((await pieces.toRows()).map(({ id }) => id)).toEqual([1, 2]);
  expect(await degreesOf(pieces)).toEqual([0.5, 1]);
  expect(await degreesOf(island.concat(zones).dissolve())).toEqual([12]);
  expect(await onEarth(point(0, 0.5), point(-179.5, 0.5)).clip(island).toRows()).toMatchObject([
    { id: 1 },
  ]);
  const moved = zones.arealInterpolate(island.withColumn('people', '100'), { extensive: 'people' });
  expect((await moved.toRows()).map(({ people }) => people && +people.toFixed(6))).toEqual([
    null,
    25,
    50,
  ]);
});

test('a line is cut at the antimeridian', async () => {
  const [{ geometry }] = await onEarth(line([178, 0], [-178, 1]))
    .clip(island)
    .toRows();
  expect(geometry.coordinates).toEqual([
    [
      [179, 0.25],
      [180, 0.5],
    ],
    [
      [-180, 0.5],
      [-179, 0.75],
    ],
  ]);
});

test('what is left of a box around the world is still measured the long way', async () => {
  const rest = onEarth(box(-180, 0, 180, 1)).overlay(onEarth(box(170, -1, 180, 2)), {
    how: 'difference',
  });
  expect(await degreesOf(rest)).toEqual([350]);
  expect(warnings).toEqual([]);
});

test('makeValid judges a polygon across the antimeridian in one piece', async () => {
  const valid = polygon([
    [178, 0],
    [-178, 0],
    [-179, 2],
    [179, 1],
    [178, 3],
    [178, 0],
  ]);
  const bowTie = polygon([
    [178, 0],
    [-179, 1],
    [-179, 0],
    [178, 1],
    [178, 0],
  ]);
  const rows = await onEarth(valid, bowTie).makeValid().toRows();
  expect(rows[0].geometry).toEqual(valid);
  expect((await degreesOf(onEarth(rows[1].geometry)))[0]).toBeCloseTo(1.5, 3);
});

test('longitudes in two ranges raise a warning', async () => {
  await onEarth(box(350, 0, 355, 1))
    .overlay(onEarth(box(-10, 0, -5, 1)))
    .count();
  expect(warnings.map(({ code }) => code)).toEqual(['ANTIMERIDIAN']);
});
