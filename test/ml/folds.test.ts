import geodesic from 'geographiclib-geodesic';
import { VectorFrame } from 'geoframes';
import { expect, test } from 'vitest';
import { box, features, point, strictQueries } from '../support/frames.js';
import { seededRandom } from '../support/random.js';

strictQueries();

function scattered(count, [west, south], side, crs, groups = 1) {
  const random = seededRandom(count);
  const rows = Array.from({ length: count }, (_, i) => ({
    x: west + side * random(),
    y: south + side * random(),
    site: `site ${i % groups}`,
  }));
  return VectorFrame.fromRows(rows, { x: 'x', y: 'y', crs });
}

function foldsByKey(rows, keyOf) {
  const folds = new Map();
  for (const row of rows) folds.set(keyOf(row), (folds.get(keyOf(row)) ?? new Set()).add(row.fold));
  return [...folds.values()].map(({ size }) => size);
}

test.each([
  ['metres', 32633, [495_000, -5000], 10_000, 1000],
  ['US feet', 2263, [980_000, 190_000], 30_000, 1000 / (1200 / 3937)],
  ['no CRS', undefined, [-5000, -5000], 10_000, 1000],
])('no block lies in two folds: %s', async (_, crs, corner, side, block) => {
  const points = scattered(40_000, corner, side, crs);
  const options = { folds: 5, blockSize: 1000, seed: 3 };
  const rows = await points.withFolds(options).drop('geometry').toRows();
  const blocks = foldsByKey(
    rows,
    ({ x, y }) => `${Math.floor(x / block)} ${Math.floor(y / block)}`,
  );
  expect(blocks.length).toBeGreaterThanOrEqual(100);
  expect(new Set(blocks)).toEqual(new Set([1]));
  for (let fold = 0; fold < 5; fold++) {
    expect(Math.abs(rows.filter((row) => row.fold === fold).length - 8000)).toBeLessThan(550);
  }
  const foldsOf = async (seed) =>
    (await points.withFolds({ ...options, seed }).toMatrix(['fold'])).data;
  expect((await foldsOf(3)).every((fold, i) => fold === rows[i].fold)).toBe(true);
  expect((await foldsOf(4)).every((fold, i) => fold === rows[i].fold)).toBe(false);
});

test.each([
  [4326, 0, 90],
  [4326, 70, 90],
  [4326, -60, 0],
  [3857, 60, 90],
  [3857, 60, 0],
])(
  'blocks are in metres on the ground: EPSG:%i at latitude %i, heading %i',
  async (crs, latitude, heading) => {
    const walk = Array.from({ length: 2000 }, (_, step) => {
      const { lon2, lat2 } = geodesic.Geodesic.WGS84.Direct(
        latitude + 0.004,
        179.9,
        heading,
        10 * step,
      );
      return point(lon2, heading === 90 ? latitude + 0.004 : lat2);
    });
    // With 20 folds, no two of the 20 or 21 blocks that follow one another need share one.
    const rows = await features(walk, 4326)
      .toCrs(crs)
      .withFolds({ folds: 20, blockSize: 1000 })
      .toRows();
    const changes = rows.flatMap(({ fold }, i) => (i > 0 && fold !== rows[i - 1].fold ? [i] : []));
    const lengths = changes.slice(1).map((at, i) => 10 * (at - changes[i]));
    expect(lengths.filter((metres) => Math.abs(metres - 1000) <= 10).length).toBeGreaterThanOrEqual(
      17,
    );
  },
);

test('a group stays in one fold, and so does each of its blocks', async () => {
  const points = scattered(600, [0, 0], 100_000, undefined, 200);
  const rows = await points.withFolds({ folds: 4, blockSize: 1000, group: 'site' }).toRows();
  const blocks = foldsByKey(rows, ({ x, y }) => `${Math.floor(x / 1000)} ${Math.floor(y / 1000)}`);
  expect(blocks.length).toBeLessThan(600);
  expect(new Set([...blocks, ...foldsByKey(rows, ({ site }) => site)])).toEqual(new Set([1]));
  expect(new Set(rows.map(({ fold }) => fold)).size).toBe(4);
});

test('polygons go by their centroid, and no geometry has no fold', async () => {
  const shapes = features([box(-4, 1, 14, 2), point(1, 1), point(15, 1), null]);
  const [a, b, c, d] = (await shapes.withFolds({ folds: 2, blockSize: 10 }).toRows()).map(
    (r) => r.fold,
  );
  expect([a === b, a === c, d]).toEqual([true, false, null]);
  expect(await shapes.limit(0).withFolds({ folds: 2, blockSize: 10 }).count()).toBe(0);
});

test('refuses what cannot be split', async () => {
  const points = scattered(50, [0, 0], 100);
  const split = (options) => points.withFolds({ folds: 3, blockSize: 10, ...options });
  await expect(split({ blockSize: 500 }).toRows()).rejects.toThrow(/lie in 1\. Choose smaller/);
  await expect(split({ group: 'site' }).toRows()).rejects.toThrow(/share a 'site'/);
  await expect(split({ blockSize: 1e-9 }).toRows()).rejects.toThrow(/too small/);
  await expect(split({}).withFolds({ folds: 2, blockSize: 9 }).toRows()).rejects.toThrow(/already/);
  expect(() => split({ folds: 1 })).toThrow(/above 1/);
  expect(() => split({ blockSize: undefined })).toThrow(/metres/);
});
