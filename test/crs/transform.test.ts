import { describe, expect, it } from 'vitest';
import { createTransform, transformBounds } from '../../src/vector/crs/transform.js';
import { EMPTY_BOUNDS } from '../../src/vector/geometry/bounds.js';
import { seededRandom } from '../support/random.js';
import { move, PRJ, resolve } from './support.js';

const apart = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
const GOES = '+proj=geos +h=35786023 +lon_0=-75 +sweep=x +ellps=GRS80';

describe('points', () => {
  it.each([
    [31370, [4.35, 50.85], [148679.4, 171066.8], 2],
    [31468, [11.57, 48.14], [4468105.8, 5333641.6], 5],
    [27572, [2.35, 48.85], [600990.9, 2427961.5], 3],
    [2263, [-73.98, 40.75], [989791.5, 212522.5], 5],
    [3857, [180, 0], [6378137 * Math.PI, 0], 1e-6],
  ])('reach EPSG:%i, by code or by .prj, and come back', async (code, place, image, tolerance) => {
    for (const crs of [code, PRJ[code]]) {
      const { xy } = await move(4326, crs, place);
      expect(apart(xy, image)).toBeLessThan(tolerance);
      expect(apart((await move(crs, 4326, xy)).xy, place)).toBeLessThan(1e-7);
    }
  });

  it("follow EPSG's worked example for the Belgian cone", async () => {
    const place = [5 + 48 / 60 + 26.533 / 3600, 50 + 40 / 60 + 46.461 / 3600];
    expect(apart((await move(4313, 31300, place)).xy, [251763.2, 153034.13])).toBeLessThan(0.1);
  });

  it('count west and south where the CRS does', async () => {
    const [westing, southing] = (await move(4326, 2053, [28, -26])).xy;
    expect([Math.round(westing / 1e5), Math.round(southing / 1e5)]).toEqual([1, 29]);
    const [x, y] = (await move(4326, 5514, [15, 50])).xy;
    expect((await move(4326, 5513, [15, 50])).xy).toEqual([-y, -x]);
  });

  it('count grads from Paris where the CRS does', async () => {
    expect(apart((await move(4807, 4275, [0, 50])).xy, [2.33722917, 45])).toBeLessThan(1e-7);
  });

  it('take longitudes from 0 to 360', async () => {
    const { xy } = await move(4326, 5070, [-100, 40, 260, 40]);
    expect(apart(xy, xy.slice(2))).toBeLessThan(1e-6);
  });

  it.each([
    [4326, 3857, [0, 91]],
    [4326, 3857, [500000, 10]],
    [4326, 32617, [NaN, 10]],
    [4326, 32631, [93, 0]],
    [4326, GOES, [100, 0]],
    [4326, GOES.replace('+ellps=GRS80', '+R=6371000'), [100, 0]],
    [4326, '+proj=ortho +lat_0=45', [180, -45]],
    [GOES, 4326, [5.4e6, 5.4e6]],
    [32617, 4326, [1e9, 1e9]],
    ['ESRI:54009', 4326, [1.7e7, 8e6]],
    ['ESRI:54008', 4326, [1.9e7, 8e6]],
    [3035, 4326, [3e7, 0]],
  ])('off the map are NaN: %s to %s at %j', async (from, to, point) => {
    expect((await move(from, to, point)).xy).toEqual([NaN, NaN]);
  });

  it('do not depend on their neighbours', async () => {
    const random = seededRandom(3);
    const points = Array.from({ length: 40 }, () => [-130 + 70 * random(), 20 + 80 * random()]);
    const singly = await Promise.all(points.map((point) => move(4326, 26714, point)));
    expect((await move(4326, 26714, points.flat())).xy).toEqual(singly.flatMap(({ xy }) => xy));
  });

  it('do not move between planets', async () => {
    await expect(move('+proj=longlat +R=3396190', 4326, [0, 0])).rejects.toThrow('planets');
  });
});

describe('warnings', () => {
  it.each([
    [4267, 4326, /NAD27.*grid.*\d+ m/],
    [4326, 27700, /OSGB36.*grid.*2 m/],
    ['+proj=longlat +ellps=bessel', 4326, /no shift is known/],
    ['+proj=longlat +ellps=airy +nadgrids=uk.gsb', 4326, /no shift is known/],
  ])('name the error from %s to %s', async (from, to, message) => {
    expect((await move(from, to, [0, 50])).warnings).toEqual([
      { code: 'APPROXIMATE_TRANSFORM', message: expect.stringMatching(message) },
    ]);
  });

  it.each([
    [4269, 4326],
    [4267, 26717],
    [4277, 27700],
    [4326, 3035],
    [4326, 31370],
    [5070, 3857],
    [4326, GOES],
    [4269, '+proj=sinu +R=6371007.181'],
  ])('stay away from %s to %s', async (from, to) => {
    expect((await move(from, to, [0, 50])).warnings).toEqual([]);
  });
});

describe('bounds', () => {
  const boundsIn = async (from, to, bounds) =>
    transformBounds(
      bounds,
      await createTransform(await resolve(from), await resolve(to), () => undefined),
    );

  it('hold the bulge of an edge', async () => {
    const [, south] = await boundsIn(4326, 5070, [-121, 30, -70, 45]);
    expect(south).toBeCloseTo((await move(4326, 5070, [-96, 30])).xy[1], 2);
  });

  it('hold a pole inside the box', async () => {
    const [west, , east, north] = await boundsIn(3413, 4326, [-1.03e6, -2e6, 2.9e6, 1.1e6]);
    expect(north).toBeCloseTo(90, 4);
    expect(east - west).toBeGreaterThan(359.9);
  });

  it('hold a disk whose corners are in space', async () => {
    const [west, south, east, north] = await boundsIn(GOES, 4326, [-5.5e6, -5.5e6, 5.5e6, 5.5e6]);
    for (const reach of [-75 - west, east + 75, north, -south]) expect(reach).toBeCloseTo(81.3, 0);
  });

  it('are exact for the same CRS, and empty for nothing', async () => {
    expect(await boundsIn(4326, 4326, [0.1, 0.2, 0.7, 0.9])).toEqual([0.1, 0.2, 0.7, 0.9]);
    expect(await boundsIn(4326, GOES, [100, 0, 110, 10])).toEqual(EMPTY_BOUNDS);
    expect(await boundsIn(4326, 3857, EMPTY_BOUNDS)).toEqual(EMPTY_BOUNDS);
  });
});
