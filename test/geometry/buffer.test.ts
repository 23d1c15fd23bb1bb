import { VectorFrame } from 'geoframes';
import { describe, expect, it } from 'vitest';
import { box, features, line, point, polygon, ring, strictQueries } from '../support/frames.js';
import { seededRandom } from '../support/random.js';
import {
  areasOf,
  blob,
  geometriesOf,
  geos,
  isValid,
  latticeGeometries,
  measure,
  metresBetween,
  multi,
  shape,
  verticesOf,
  wander,
} from './support.js';

strictQueries();

describe('in the plane', () => {
  it('has the areas worked out on paper', async () => {
    const disc = 32 * Math.sin(Math.PI / 32);
    const given = features([
      point(5, 5),
      line([0, 0], [3, 4]),
      box(0, 0, 4, 6),
      polygon(ring(0, 0, 9, 9), ring(3, 3, 6, 6)),
    ]);
    const grown = [disc, disc + 10, disc + 44, disc + 81 + 36 - 1];
    (await areasOf(given.buffer(1))).forEach((area, i) => expect(area).toBeCloseTo(grown[i], 9));
    const shrunk = [0, 0, 8, 49 - 21 - disc];
    (await areasOf(given.buffer(-1))).forEach((area, i) => expect(area).toBeCloseTo(shrunk[i], 9));
    expect(await areasOf(given.buffer(0))).toEqual([0, 0, 24, 72]);
    expect((await geometriesOf(given.buffer(2, { arcSegments: 1 })))[0]).toEqual(
      polygon([
        [7, 5],
        [5, 7],
        [3, 5],
        [5, 3],
        [7, 5],
      ]),
    );
  });

  it('keeps missing rows, empties what vanishes, and reads distances from a column', async () => {
    const rows = [1, -9, null].map((reach) => ({ reach, geometry: box(0, 0, 2, 2) }));
    const frame = VectorFrame.fromRows([...rows, { reach: 1, geometry: null }]).buffer('reach', {
      arcSegments: 1,
    });
    expect(await areasOf(frame.select())).toEqual([14, 0, null, null]);
    expect((await geometriesOf(frame))[1]).toEqual(polygon());
    expect(() => frame.buffer(NaN)).toThrow(/number of metres/);
    await expect(frame.buffer('rech').count()).rejects.toThrow(/no column 'rech'/);
  });

  const random = seededRandom(7);
  const far = [500_000, 5_000_000];
  const given = [
    ...latticeGeometries(random, 72),
    ...Array.from({ length: 6 }, (_, i) => line(...wander(random, far, 60, 0.02 * 3 ** i))),
    ...Array.from({ length: 6 }, (_, i) => polygon(blob(random, far, 10 + 25 * i, 9))),
    line([0, 0], [5, 0], [0, 0]),
    line([0, 0], [0, 0]),
    line([0, 0], [5, 0], [5, 1e-13], [9, 1e-12], [9, 3]),
  ];

  it.each([0.5, 1, 4, -0.5, -1])('is valid, and as in GEOS, at %d', async (distance) => {
    const buffers = await geometriesOf(features(given).buffer(distance));
    buffers.forEach((buffer, i) => {
      const expected = geos.GEOSBuffer(shape(given[i]), distance, 16);
      const apart = measure('Area', geos.GEOSSymDifference(shape(buffer), expected));
      const label = JSON.stringify(given[i]).slice(0, 300);
      expect(isValid(buffer), label).toBe(true);
      expect(apart, label).toBeLessThanOrEqual(
        6e-4 * Math.abs(distance) * measure('Length', expected) + 1e-9,
      );
    });
  });

  it('converts feet', async () => {
    const [disc] = await geometriesOf(features([point(1e6, 2e5)], 2263).buffer(1200));
    expect(disc.coordinates[0][0][0]).toBeCloseTo(1e6 + 3937, 6);
  });
});

describe('on the ellipsoid', () => {
  const places = [
    [10, 0],
    [-70, 60],
    [180, -20],
    [-179.999, 75],
    [40, 89.999],
    [0, -90],
    [120, 85],
  ];

  it.each([10, 2000, 50_000, 1e6, 1.2e7])('puts every vertex %d m from a point', async (metres) => {
    const frame = features(
      places.map((at) => point(...at)),
      4326,
    ).buffer(metres);
    const areas = await areasOf(frame);
    (await geometriesOf(frame)).forEach((buffer, i) => {
      expect(isValid(buffer), String(places[i])).toBe(true);
      for (const at of verticesOf(buffer)) {
        expect(Math.abs(at[0])).toBeLessThanOrEqual(180);
        if (Math.abs(at[0]) < 180)
          expect(Math.abs(metresBetween(places[i], at) / metres - 1)).toBeLessThan(2e-6);
      }
      const cap = 4 * Math.PI * (6371e3 * Math.sin(metres / 6371e3 / 2)) ** 2;
      expect(Math.abs(areas[i] / cap - 1), String(places[i])).toBeLessThan(0.003);
    });
  });

  const random = seededRandom(8);
  const shapes = [
    line(...wander(random, [20, 55], 30, 0.3)),
    line([178, 10], [-178, 12], [-179, 14]),
    line([-100, 88], [0, 89.9], [120, 89]),
    polygon(blob(random, [-60, -70], 30, 3)),
    box(176, 60, -176, 64),
    multi('Polygon', [ring(176, 60, 180, 64)], [ring(-180, 60, -176, 64)]),
    polygon([
      [-180, -90],
      [180, -90],
      [180, -86],
      [60, -87],
      [-60, -85],
      [-180, -86],
      [-180, -90],
    ]),
  ];

  it.each([3000, 90_000, 700_000])(
    'holds just what is within %d m of lines and polygons',
    async (metres) => {
      for (const geometry of shapes) {
        const source = features([geometry], 4326);
        const buffer = await source.buffer(metres).cache();
        const [outline] = await geometriesOf(buffer);
        expect(isValid(outline)).toBe(true);
        const rim = verticesOf(outline).filter(([x]) => Math.abs(x) < 180);
        const rows = await features(
          rim.map((at) => point(...at)),
          4326,
        )
          .nearestJoin(source)
          .toRows();
        const errors = rows.map(({ distance }) => Math.abs(distance / metres - 1));
        expect(Math.max(...errors), JSON.stringify(geometry)).toBeLessThan(0.004);
        expect(await buffer.spatialJoin(source, { predicate: 'covers' }).count()).toBe(1);
      }
    },
  );

  it.each([3000, 90_000])('shrinks by %d m, but not from where the map is cut', async (metres) => {
    const frame = features(shapes.slice(4), 4326).buffer(-metres);
    const [whole, split, cap] = await areasOf(frame);
    expect(split / whole).toBeCloseTo(1, 4);
    expect(whole / ((417_500 - 2 * metres) * (445_800 - 2 * metres))).toBeCloseTo(1, 1);
    expect(cap).toBeGreaterThan(0);
    const inner = features([point(179.999, 62), point(-179.999, -89.99)], 4326);
    expect(await inner.spatialJoin(frame).count()).toBe(3);
    for (const geometry of await geometriesOf(frame)) expect(isValid(geometry)).toBe(true);
  });

  it('is in true metres in Web Mercator, and keeps longitudes from 0 to 360', async () => {
    const [disc] = await geometriesOf(
      features([point(10, 60)], 4326)
        .toCrs(3857)
        .buffer(5000)
        .toCrs(4326),
    );
    for (const at of verticesOf(disc)) expect(metresBetween([10, 60], at)).toBeCloseTo(5000, 1);
    const [eastern] = await geometriesOf(features([point(200, 0)], 4326).buffer(5000));
    expect(eastern.coordinates[0][0][0]).toBeCloseTo(200.045, 3);
  });
});
