import geographiclib from 'geographiclib-geodesic';
import { describe, expect, it } from 'vitest';
import { parseWkt } from '../../src/vector/formats/wkt.js';
import { GeometryBuilder } from '../../src/vector/geometry/builder.js';
import { measureAreas } from '../../src/vector/measure/area.js';
import { createCellAreas } from '../../src/vector/measure/cell-area.js';
import { measureLengths } from '../../src/vector/measure/length.js';
import { seededRandom } from '../support/random.js';
import { move, resolve } from './support.js';

const earth = geographiclib.Geodesic.WGS84;
const EARTH_AREA = 510_065_621_724_088;
const polygon = (...points) =>
  `POLYGON((${[...points, points[0]].map((p) => p.join(' ')).join()}))`;
const box = (x1, y1, x2, y2) => polygon([x1, y1], [x2, y1], [x2, y2], [x1, y2]);

async function measure(how, crs, ...texts) {
  const builder = new GeometryBuilder();
  for (const text of texts) {
    if (text === null) builder.addMissing();
    else parseWkt(text, builder);
  }
  const warnings = [];
  const values = await how(builder.finish(), crs && (await resolve(crs)), (code) =>
    warnings.push(code),
  );
  return { values: [...values], value: values[0], warnings };
}

describe('areas', () => {
  it('are in coordinate units with no CRS, less holes', async () => {
    const holed = 'POLYGON((0 0,4 0,4 4,0 4,0 0),(1 1,2 1,2 2,1 2,1 1))';
    const { values } = await measure(
      measureAreas,
      null,
      holed,
      null,
      'LINESTRING(0 0,1 1,1 0)',
      'POLYGON EMPTY',
    );
    expect(values).toEqual([15, NaN, 0, 0]);
  });

  it.each([4326, 3857, 3395, 3994])('are on the ellipsoid in EPSG:%i', async (code) => {
    const { xy } = await move(4326, code, [0, 60, 1, 61]);
    const { value, warnings } = await measure(measureAreas, code, box(...xy));
    expect(Math.abs(value / 6123e6 - 1)).toBeLessThan(1e-4);
    expect(warnings).toEqual([]);
  });

  it('are bounded by parallels, not geodesics', async () => {
    const geodesic = earth.Polygon(false);
    for (const [latitude, longitude] of [
      [0, 0],
      [0, 10],
      [10, 10],
      [10, 0],
    ])
      geodesic.AddPoint(latitude, longitude);
    const { value } = await measure(measureAreas, 4326, box(0, 0, 10, 10));
    expect(1 - value / geodesic.Compute(false, true).area).toBeCloseTo(0.0025, 4);
  });

  it('convert US survey feet', async () => {
    const { value, warnings } = await measure(
      measureAreas,
      2263,
      box(989000, 212000, 990000, 213000),
    );
    expect(value).toBeCloseTo(92903.4, 1);
    expect(warnings).toEqual([]);
  });

  it('take in the globe, the antimeridian and a pole', async () => {
    const area = async (text) => (await measure(measureAreas, 4326, text)).value;
    expect((await area(box(-180, -90, 180, 90))) / EARTH_AREA).toBeCloseTo(1, 12);
    const crossing = await measure(measureAreas, 4326, box(179, 10, -179, 11));
    expect(crossing.value / (await area(box(0, 10, 2, 11)))).toBeCloseTo(1, 12);
    expect(crossing.warnings).toEqual(['ANTIMERIDIAN']);
    const ring = [-170, -60, 60, 170].map((x) => [x, -80]);
    for (const points of [ring, ring.toReversed()]) {
      expect((await area(polygon(...points))) / (await area(box(-180, -90, 180, -80)))).toBeCloseTo(
        1,
        10,
      );
    }
  });

  it("add up, and are GeographicLib's once edges are short", async () => {
    const random = seededRandom(5);
    for (let round = 0; round < 10; round++) {
      const [a, b, c] = [0, 1, 2].map(() => [80 * random(), 160 * random() - 80]);
      const along = (p, q, t) => p.map((value, axis) => value + t * (q[axis] - value));
      const cut = along(a, b, random());
      const { values } = await measure(
        measureAreas,
        4326,
        polygon(a, b, c),
        polygon(a, cut, c),
        polygon(cut, b, c),
      );
      expect((values[1] + values[2]) / values[0]).toBeCloseTo(1, 10);
      const dense = earth.Polygon(false);
      for (const [p, q] of [
        [a, b],
        [b, c],
        [c, a],
      ]) {
        for (let i = 0; i < 1000; i++) dense.AddPoint(...along(p, q, i / 1000).reverse());
      }
      expect(Math.abs(dense.Compute(false, true).area) / values[0]).toBeCloseTo(1, 4);
    }
  });

  it('refuse projected coordinates that are labelled as degrees', async () => {
    await expect(measure(measureAreas, 4326, box(5e5, 4e6, 6e5, 5e6))).rejects.toThrow(
      '`crs` option',
    );
  });
});

describe('lengths', () => {
  it('are perimeters for polygons, and 0 for points', async () => {
    const { values } = await measure(
      measureLengths,
      null,
      box(0, 0, 1, 2),
      'MULTILINESTRING((0 0,3 4),(9 9,9 10))',
      'POINT(1 1)',
      null,
    );
    expect(values).toEqual([6, 6, 0, NaN]);
  });

  it("are GeographicLib's for edges of any size", async () => {
    const random = seededRandom(9);
    for (let round = 0; round < 200; round++) {
      const size = 10 ** (-4 + 5 * random());
      const [x, y] = [360 * random() - 180, 168 * random() - 89];
      const ends = [x, y, x + size * random(), y + size * random()];
      const crs = round % 2 ? 4326 : 3857;
      const { xy } = await move(4326, crs, ends);
      const { value } = await measure(
        measureLengths,
        crs,
        `LINESTRING(${xy[0]} ${xy[1]},${xy[2]} ${xy[3]})`,
      );
      expect(value / earth.Inverse(y, x, ends[3], ends[2]).s12).toBeCloseTo(1, 7);
    }
  });
});

it('warns where the plane is off by over 5% in what is measured', async () => {
  const warningsAt = async (how, crs, y) =>
    (await measure(how, crs, box(0, y, 1000, y + 1000))).warnings;
  // Plate carrée stretches by 1 / cos(latitude): 3% at 14°, 7% at 21°.
  expect(await warningsAt(measureAreas, 4087, 1.55e6)).toEqual([]);
  expect(await warningsAt(measureAreas, 4087, 2.35e6)).toEqual(['DISTORTED_MEASURE']);
  expect(await warningsAt(measureAreas, 6933, 6e6)).toEqual([]);
  expect(await warningsAt(measureLengths, 6933, 6e6)).toEqual(['DISTORTED_MEASURE']);
});

describe('pixels', () => {
  it('of a global grid add up to the Earth', async () => {
    const cells = await createCellAreas([-180, 1, 0, 90, 0, -1], await resolve(4326), null);
    const rows = Array.from({ length: 180 }, (_, row) => 360 * cells.at(0, row));
    expect(cells.byRowOnly).toBe(true);
    expect(rows.reduce((a, b) => a + b) / EARTH_AREA).toBeCloseTo(1, 12);
  });

  it.each([
    [4326, [10, 0.3, 0.1, 60, 0.2, -0.4], false],
    [3857, [0, 5000, 0, 8e6, 0, 5000], true],
    [2263, [1e6, 30, 10, 2e5, 10, -30], true],
    [null, [0, 2, 0, 0, 0, -3], true],
  ])('have the area of their outline in %s', async (code, t, byRowOnly) => {
    const cells = await createCellAreas(t, code && (await resolve(code)), null);
    const corners = [
      [3, 5],
      [4, 5],
      [4, 6],
      [3, 6],
    ].map(([c, r]) => [t[0] + c * t[1] + r * t[2], t[3] + c * t[4] + r * t[5]]);
    expect(
      cells.at(3, 5) / (await measure(measureAreas, code, polygon(...corners))).value,
    ).toBeCloseTo(1, 9);
    expect(cells.byRowOnly).toBe(byRowOnly);
  });

  it('warn of the plane where it is off', async () => {
    const warnings = [];
    const cells = await createCellAreas([0, 1e3, 0, 0, 0, 1e3], await resolve(4087), (code) =>
      warnings.push(code),
    );
    expect([cells.at(0, 0), warnings.length]).toEqual([1e6, 0]);
    expect([cells.at(0, 6000), warnings]).toEqual([1e6, ['DISTORTED_MEASURE']]);
  });
});
