import { describe, expect, test } from 'vitest';
import { box, features, smallRaster, strictQueries } from '../support/frames.js';
import { seededRandom } from '../support/random.js';
import { expectPixels, filled, rasterOf, valuesOf } from './support.js';

strictQueries();

const sum = (items) => items.reduce((a, b) => a + b, 0);

/** `all` holds a value and a weight for each pixel of a neighbourhood. */
function bruteForce(stat, all) {
  const valid = all.filter(([value]) => !Number.isNaN(value)).sort((a, b) => a[0] - b[0]);
  const weight = (items) => sum(items.map(([, w]) => w));
  const classes = [...new Set(valid.map(([value]) => value))];
  const counts = {
    count: weight(valid),
    missing: weight(all) - weight(valid),
    variety: classes.length,
  };
  if (stat in counts) return counts[stat];
  if (valid.length === 0) return NaN;
  const total = sum(valid.map(([value, w]) => value * w));
  const mean = total / counts.count;
  const variance = sum(valid.map(([value, w]) => w * (value - mean) ** 2)) / counts.count;
  const shares = classes.map((each) => weight(valid.filter(([value]) => value === each)));
  const quantile = (share) => {
    if (all.weighted)
      return valid.find((_, i) => weight(valid.slice(0, i + 1)) >= share * counts.count)[0];
    const rank = share * (valid.length - 1);
    const [low, high] = [valid[Math.floor(rank)][0], valid[Math.ceil(rank)][0]];
    return low + (rank % 1) * (high - low);
  };
  return {
    sum: total,
    mean,
    variance,
    std: Math.sqrt(variance),
    min: classes[0],
    max: classes.at(-1),
    median: quantile(0.5),
    p75: quantile(0.75),
    mode: classes[shares.indexOf(Math.max(...shares))],
    minority: classes[shares.indexOf(Math.min(...shares))],
  }[stat];
}

describe('focal', () => {
  const STATS =
    'count missing sum mean min max variance std median p75 mode minority variety'.split(' ');
  const disk = (radius) =>
    Array.from({ length: 2 * radius + 1 }, (_, y) =>
      Array.from(
        { length: 2 * radius + 1 },
        (_, x) => +(Math.hypot(x - radius, y - radius) <= radius),
      ),
    );

  test.each([
    [
      {},
      [
        [1, 1, 1],
        [1, 1, 1],
        [1, 1, 1],
      ],
    ],
    [{ size: [5, 1] }, [[1, 1, 1, 1, 1]]],
    [{ size: 9, shape: 'circle' }, disk(4)],
    [
      {
        kernel: [
          [0, 2, 2],
          [1, 0, 0.5],
          [3, 3, 3],
        ],
      },
      undefined,
    ],
  ])('%j agrees with brute force, in any window', async (options, shape) => {
    const kernel = shape ?? options.kernel;
    const [width, height] = [14, 11];
    const random = seededRandom(7);
    const values = filled(Float64Array, width, height, (x, y) =>
      random() < 0.2 || (x < 4 && y < 4) ? NaN : Math.floor(6 * random()) / 10,
    );
    for (const stat of STATS) {
      const expected = filled(Float64Array, width, height, (column, row) => {
        const all = kernel.flatMap((weights, j) =>
          weights.flatMap((weight, i) => {
            const [x, y] = [column + i - (weights.length >> 1), row + j - (kernel.length >> 1)];
            const isIn = weight !== 0 && x >= 0 && x < width && y >= 0 && y < height;
            return isIn ? [[values[y * width + x], weight]] : [];
          }),
        );
        return bruteForce(stat, Object.assign(all, { weighted: !shape }));
      });
      const focal = rasterOf(width, height, values).focal(stat, options);
      const found = await valuesOf(focal);
      expectPixels(found, expected, 1e-12, stat);
      expectPixels(await valuesOf(focal, { size: [3, 4] }), found, 0, stat);
    }
  });

  test('an edge detector, and gaps filled or kept', async () => {
    expect(
      (await valuesOf(smallRaster().focal('sum', { kernel: [[-1, 0, 1]] }))).slice(0, 4),
    ).toEqual([2, 2, 2, -3]);
    const row = rasterOf(4, 1, [1, 3, null, 9]);
    expect(await valuesOf(row.focal('mean'))).toEqual([2, 2, 6, 9]);
    expect(await valuesOf(row.focal('mean', { where: 'valid' }))).toEqual([2, 2, NaN, 9]);
    expect(await valuesOf(row.focal('mean', { where: 'missing' }))).toEqual([1, 3, 6, 9]);
  });

  test('large values keep their variance, and small types do not overflow', async () => {
    expect(await valuesOf(rasterOf(2, 1, Float32Array.of(1e7, 1e7 + 1)).focal('variance'))).toEqual(
      [0.25, 0.25],
    );
    expect(await valuesOf(rasterOf(2, 1, Uint8Array.of(200, 100)).focal('sum'))).toEqual([
      300, 300,
    ]);
  });

  test('a world has no seam', async () => {
    const world = rasterOf(4, 1, [1, 2, 4, 8], { crs: 4326, transform: [-180, 90, 0, 45, 0, -90] });
    expect(await valuesOf(world.focal('sum'), { size: [1, 1] })).toEqual([11, 7, 14, 13]);
  });

  test('zones see no seam between tiles', async () => {
    const ones = rasterOf(1200, 500, new Uint8Array(1200 * 500).fill(1));
    const [row] = await features([box(1, 1, 1199, 499)])
      .zonalStats(ones.focal('sum'), ['min', 'count'])
      .toRows();
    expect(row).toMatchObject({ min: 9, count: 1198 * 498 });
  });

  test.each([
    ['histogram', {}, /not a statistic of a neighbourhood/],
    ['avg', {}, /'avg' is not a statistic/],
    ['mean', { size: 4 }, /size must be an odd number/],
    ['mean', { size: 1e9 + 1 }, /from 1 to 1001/],
    ['mean', { kernel: [[1, -1, 1]] }, /negative weights/],
    ['sum', { kernel: [[1, 1, 1], [1], [1, 1, 1]] }, /row 1/],
    ['sum', { kernel: [[1, NaN, 1]] }, /kernel\[0\]\[1\]/],
    ['sum', { kernel: [[1]], size: 3 }, /either/],
  ])('%s with %j is refused', (stat, options, message) => {
    expect(() => smallRaster().focal(stat, options)).toThrow(message);
  });
});

describe('terrain', () => {
  /** Ground that rises 0.3 for each metre to the east and 0.4 to the north. */
  function ramp(t, crs?, metres = (x, y) => [x, y]) {
    const heights = filled(Float64Array, 5, 5, (i, j) => {
      const [x, y] = metres((i - 2) * t[1] + (j - 2) * t[2], (i - 2) * t[4] + (j - 2) * t[5]);
      return 0.3 * x + 0.4 * y;
    });
    return rasterOf(5, 5, heights, { transform: t, crs });
  }
  const [SLOPE, ASPECT] = [26.565051, 216.869898];
  // A degree of longitude and of latitude at 60°, on WGS 84.
  const at60 = (x, y) => [x * 55_800.0016, y * 111_412.287];
  const mercatorY = 8_399_737.89;

  test.each([
    ['oblong pixels', ramp([0, 10, 0, 0, 0, -30])],
    ['south up', ramp([0, 10, 0, 0, 0, 10])],
    ['turned', ramp([0, 8, 6, 0, 6, -8])],
    ['feet', ramp([1e6, 10, 0, 2e5, 0, -10], 2263, (x, y) => [x * 0.3048006, y * 0.3048006])],
    ['degrees', ramp([10, 0.001, 0, 60.0025, 0, -0.001], 4326, at60)],
    [
      'Web Mercator',
      ramp([0, 10, 0, mercatorY + 25, 0, -10], 3857, (x, y) =>
        at60(x / 111_319.49, y / 2 / 111_319.49),
      ),
    ],
  ])('%s', async (_, heights) => {
    const centre = async (raster) => (await valuesOf(raster))[12];
    expectPixels(
      [await centre(heights.slope()), await centre(heights.aspect())],
      [SLOPE, ASPECT],
      1e-5,
    );
    expectPixels([await centre(heights.slope({ unit: 'percent', zFactor: 2 }))], [100], 1e-5);
    expect(await centre(heights.hillshade({ azimuth: ASPECT, altitude: 90 - SLOPE }))).toBe(255);
  });

  test('edges are missing, or estimated', async () => {
    const heights = ramp([0, 10, 0, 0, 0, -10]);
    const slopes = await valuesOf(heights.slope(), { size: [2, 2] });
    expect(slopes.filter((slope) => !Number.isNaN(slope))).toHaveLength(9);
    expectPixels(
      await valuesOf(heights.slope({ edges: true }), { size: [2, 2] }),
      new Array(25).fill(SLOPE),
      1e-6,
    );
  });

  test('flat ground faces nowhere', async () => {
    const flat = rasterOf(3, 3, new Int16Array(9));
    const found = [flat.slope(), flat.aspect(), flat.hillshade()].map(
      async (each) => (await valuesOf(each))[4],
    );
    expect(await Promise.all(found)).toEqual([0, NaN, 181]);
  });

  test('the band is named for the measure, and must be clear', async () => {
    const two = rasterOf(1, 1, null, { bands: { a: [1], b: [2] } });
    const { columns } = await two.slope({ band: 'b' }).schema();
    expect(columns.filter(({ type }) => type === 'tile')).toEqual([
      { name: 'slope', type: 'tile' },
    ]);
    await expect(two.slope().count()).rejects.toThrow(/bands 'a', 'b'. Name one/);
    await expect(two.aspect({ band: 'c' }).count()).rejects.toThrow(/no band 'c'/);
    expect(() => two.hillshade({ altitude: 100 })).toThrow(/0 to 90/);
  });
});
