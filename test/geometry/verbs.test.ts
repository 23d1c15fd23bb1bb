import { describe, expect, it } from 'vitest';
import { box, features, line, point, polygon, ring, strictQueries } from '../support/frames.js';
import { seededRandom } from '../support/random.js';
import {
  areasOf,
  geometriesOf,
  geos,
  isValid,
  latticeGeometries,
  measure,
  multi,
  shape,
  verticesOf,
} from './support.js';

strictQueries();
const assorted = latticeGeometries(seededRandom(9), 90);

it('boundary and centroid are those of GEOS', async () => {
  const [boundaries, centroids] = [
    await geometriesOf(features(assorted).boundary()),
    await geometriesOf(features(assorted).centroid()),
  ];
  assorted.forEach((geometry, i) => {
    expect(
      geos.GEOSEqualsExact(shape(boundaries[i]), geos.GEOSBoundary(shape(geometry)), 0),
      JSON.stringify(geometry),
    ).toBe(1);
    expect(
      measure('Distance', shape(centroids[i]), geos.GEOSGetCentroid(shape(geometry))),
    ).toBeLessThan(1e-12);
  });
});

it('a centroid lies on the antimeridian side', async () => {
  const split = multi('Polygon', [ring(178, 0, 180, 2)], [ring(-180, 0, -174, 2)]);
  expect(
    await geometriesOf(features([box(178, 0, -174, 2), split, null], 4326).centroid()),
  ).toEqual([point(-178, 1), point(-178, 1), null]);
});

it('explode gives a row for each part', async () => {
  const mixed = {
    type: 'GeometryCollection',
    geometries: [line([0, 0], [1, 1]), multi('Polygon', [ring(0, 0, 1, 1)])],
  };
  const frame = features([multi('Point', [1, 2, 3], [4, 5, 6]), null, mixed]).explode();
  expect((await frame.toRows()).map(({ id, geometry }) => [id, geometry])).toEqual([
    [0, { type: 'Point', coordinates: [1, 2, 3] }],
    [0, { type: 'Point', coordinates: [4, 5, 6] }],
    [1, null],
    [2, line([0, 0], [1, 1])],
    [2, box(0, 0, 1, 1)],
  ]);
  expect(await frame.drop('geometry').count()).toBe(5);
  expect(await frame.filter('length(geometry) > 2').count()).toBe(1);
});

describe('simplify', () => {
  it('drops what is within the tolerance, in metres', async () => {
    const bent = line([10, 60], [10.01, 60.0009], [10.02, 60]);
    expect(await geometriesOf(features([bent, null], 4326).simplify(101))).toEqual([
      line([10, 60], [10.02, 60]),
      null,
    ]);
    expect(await geometriesOf(features([bent], 4326).simplify(99))).toEqual([bent]);
    expect(() => features([bent]).simplify(-1)).toThrow(/metres/);
  });

  it('passes over no hole or point, and collapses no ring', async () => {
    const bay = polygon(
      [
        [0, 0],
        [10, 0],
        [10, 9],
        [5, 11],
        [0, 9],
        [0, 0],
      ],
      ring(4.9, 10, 5.1, 10.2),
    );
    const [kept] = await geometriesOf(features([bay]).simplify(3));
    expect([isValid(kept), kept.coordinates.map((each) => each.length)]).toEqual([true, [6, 4]]);
    const river = line([0, 0], [5, 1], [10, 0]);
    expect((await geometriesOf(features([river, point(5, 0.5)]).simplify(3)))[0]).toEqual(river);
  });

  it.each([0.02, 0.1, 5])('keeps a tiling a tiling at %d', async (tolerance) => {
    const random = seededRandom(10);
    const borders = new Map();
    const border = (x, y, dx, dy) => {
      const wiggle = (i) => ((random() - 0.5) * 0.6 * Math.min(i, 20 - i)) / 20;
      const key = String([x, y, dx]);
      if (!borders.has(key))
        borders.set(
          key,
          Array.from({ length: 21 }, (_, i) => [
            x + (dx * i) / 20 + dy * wiggle(i),
            y + (dy * i) / 20 + dx * wiggle(i),
          ]),
        );
      return borders.get(key);
    };
    const tiles = Array.from({ length: 25 }, (_, i) => {
      const [x, y] = [i % 5, Math.floor(i / 5)];
      const sides = [
        border(x, y, 1, 0),
        border(x + 1, y, 0, 1),
        border(x, y + 1, 1, 0).toReversed(),
        border(x, y, 0, 1).toReversed(),
      ];
      return polygon(sides.flat());
    });
    const simple = await geometriesOf(features(tiles).simplify(tolerance));
    const union = simple.map(shape).reduce((a, b) => geos.GEOSUnion(a, b));
    const areas = await areasOf(features(simple));
    expect(geos.GEOSGetNumInteriorRings(union)).toBe(0);
    expect(measure('Area', union)).toBeCloseTo(
      areas.reduce((a, b) => a + b),
      9,
    );
    simple.forEach((tile, i) => {
      expect(isValid(tile)).toBe(true);
      expect(verticesOf(tile).length).toBeLessThan(tolerance > 1 ? 9 : 80);
      for (const at of verticesOf(tiles[i]).filter((_, k) => k % 5 === 0))
        expect(
          measure('Distance', shape(point(...at)), shape(line(...tile.coordinates[0]))),
        ).toBeLessThanOrEqual(tolerance);
    });
  });

  it('leaves valid geometries valid', async () => {
    for (const geometry of assorted.filter(({ type }) => type.endsWith('Polygon')))
      expect(
        isValid((await geometriesOf(features([geometry]).simplify(9)))[0]),
        JSON.stringify(geometry),
      ).toBe(true);
  });
});
