import { configure, RasterFrame } from 'geoframes';
import { expect, test } from 'vitest';
import { expectClose } from '../support/close.js';
import { temporaryFiles } from '../support/files.js';
import { box, features, polygon, strictQueries } from '../support/frames.js';
import { seededRandom } from '../support/random.js';
import { writeTiff } from '../support/write-tiff.js';
import { bruteForceStats, bruteForceWeights } from './brute-force.js';

strictQueries();
const file = temporaryFiles();
const [width, height] = [41, 35];
const RULES = ['center', 'touched', 'fraction'];
const TYPES = [
  Uint8Array,
  Int8Array,
  Uint16Array,
  Int16Array,
  Uint32Array,
  Int32Array,
  Float32Array,
  Float64Array,
];

/** Shapes in pixel space that cross themselves, each other and the raster's edge. */
function randomGeometry(random, onLattice) {
  const reach = [2, 12, 70][Math.floor(random() * 3)];
  const center = [random() * width, random() * height];
  const snap = (value) => (onLattice ? Math.round(2 * value) / 2 : value);
  const position = () => center.map((middle) => snap(middle + (random() - 0.5) * reach));
  const some = (make, least, most) =>
    Array.from({ length: least + Math.floor(random() * (most - least + 1)) }, make);
  const path = () => [
    position(),
    center.map((middle) => snap(middle + reach)),
    ...some(position, 0, 4),
  ];
  const closed = (points) => [...points, points[0]];
  const rings = () => some(() => closed(some(position, 3, 7)), 1, 2);
  const makers = [
    () => ({ type: 'Polygon', coordinates: rings() }),
    () => ({ type: 'MultiPolygon', coordinates: some(rings, 2, 3) }),
    () => ({ type: 'LineString', coordinates: path() }),
    () => ({ type: 'MultiLineString', coordinates: some(path, 2, 3) }),
    () => ({ type: 'Point', coordinates: position() }),
    () => ({ type: 'MultiPoint', coordinates: some(position, 2, 6) }),
  ];
  const pick = () => makers[Math.floor(random() * makers.length)]();
  return random() < 0.1 ? { type: 'GeometryCollection', geometries: some(pick, 2, 3) } : pick();
}

/** A north-up raster in 16-pixel tiles, each a block of its own. Its y is minus the pixel row. */
function tiledRaster(name, values, nodata?) {
  writeTiff(file(name), {
    width,
    height,
    bands: [values],
    transform: [0, 1, 0, 0, 0, -1],
    tile: 16,
    nodata,
  });
  return RasterFrame.read(file(name));
}

const toWorld = (geometry) =>
  JSON.parse(JSON.stringify(geometry), (_, value) =>
    Array.isArray(value) && typeof value[0] === 'number' ? [value[0], -value[1]] : value,
  );

test.each(
  RULES.flatMap((rule) => [
    [rule, false],
    [rule, true],
  ]),
)("'%s' picks the pixels of brute force (on a lattice: %s)", async (rule, onLattice) => {
  const random = seededRandom(onLattice ? 11 : 12);
  const geometries = Array.from({ length: rule === 'fraction' ? 50 : 120 }, () =>
    randomGeometry(random, onLattice),
  );
  const raster = tiledRaster('ones.tif', new Uint8Array(width * height).fill(1));
  const found = geometries.map(() => new Array(width * height).fill(0));
  for (const row of await features(geometries.map(toWorld)).raptorJoin(raster, { rule }).toRows()) {
    expect(found[row.id][row.pixelRow * width + row.pixelCol]).toBe(0);
    found[row.id][row.pixelRow * width + row.pixelCol] = row.coverage ?? 1;
  }
  geometries.forEach((geometry, i) => {
    expectClose(
      found[i],
      bruteForceWeights(geometry, rule, width, height),
      1e-9,
      JSON.stringify(geometry),
    );
  });
});

test.each(TYPES.map((Type, seed) => [Type.name, Type, seed]))(
  'statistics of %s equal their definitions',
  async (_, Type, seed) => {
    const random = seededRandom(seed);
    const spread = seed % 2 === 0 ? 40 : 2 ** Math.min(31, 8 * Type.BYTES_PER_ELEMENT);
    const values = new Type(width * height).map(() =>
      random() < 0.1 ? 7 : (random() - 0.5) * spread,
    );
    const raster = tiledRaster('random.tif', values, 7);
    const geometries = [
      box(0, 0, width, height),
      ...Array.from({ length: 12 }, () => randomGeometry(random, false)),
    ];
    const seen = Float64Array.from(values, (value) => (value === 7 ? NaN : value));
    for (const rule of ['center', 'fraction']) {
      const expected = geometries.map((geometry) =>
        bruteForceStats(
          seen,
          bruteForceWeights(geometry, rule, width, height),
          rule === 'fraction',
        ),
      );
      const zones = features(geometries.map(toWorld)).drop('id');
      expectClose(
        await zones
          .zonalStats(raster, Object.keys(expected[0]), { rule })
          .drop('geometry')
          .toRows(),
        expected,
        1e-8,
      );
      const medians = await zones
        .zonalStats(raster, ['median', 'p90'], { rule })
        .drop('geometry')
        .toRows();
      expectClose(
        medians,
        expected.map(({ median, p90 }) => ({ median, p90 })),
      );
    }
  },
);

test.each([1, 2, 3])(
  'zones that tile the plane share no pixel and lose none (seed %d)',
  async (seed) => {
    const random = seededRandom(seed);
    const corners = Array.from({ length: 12 }, (_, row) =>
      Array.from({ length: 12 }, (_, column) =>
        [column, row].map((index) => 5 * index - 6 + Math.floor(random() * 5) / 2),
      ),
    );
    const triangles = corners.slice(1).flatMap((below, row) =>
      below.slice(1).flatMap((corner, column) => {
        const opposite = corners[row][column];
        return [below[column], corners[row][column + 1]].map((third) =>
          toWorld(polygon([opposite, third, corner, opposite])),
        );
      }),
    );
    const raster = tiledRaster('ones.tif', new Uint8Array(width * height).fill(1));
    for (const rule of ['center', 'fraction']) {
      const matches = features(triangles).raptorJoin(raster, { rule });
      const pixels = await matches
        .groupBy('pixelRow', 'pixelCol')
        .agg({ share: [rule === 'center' ? 'b1' : 'coverage', 'sum'] })
        .toRows();
      expectClose(
        pixels.map(({ share }) => share),
        new Array(width * height).fill(1),
      );
    }
  },
);

test('a detailed outline gives the same pixels whatever the tiles', async () => {
  const random = seededRandom(5);
  const outline = Array.from({ length: 3000 }, (_, i) => {
    const radius = 12 + 6 * Math.sin(i / 40) + random();
    return [
      20 + radius * Math.cos((i * Math.PI) / 1500),
      -17 + radius * Math.sin((i * Math.PI) / 1500),
    ];
  });
  const values = new Float64Array(width * height).map(random);
  const untiled = RasterFrame.fromArray({
    width,
    height,
    bands: { b1: values },
    transform: [0, 1, 0, 0, 0, -1],
  });
  for (const rule of RULES) {
    const [actual, expected] = await Promise.all(
      [tiledRaster(`${rule}.tif`, values), untiled].map((raster) =>
        features([polygon(outline)])
          .zonalStats(raster, ['count', 'sum'], { rule })
          .drop('geometry')
          .toRows(),
      ),
    );
    expectClose(actual, expected);
  }
});

test.each(['center', 'fraction'])(
  "over the memory limit, '%s' statistics stay exact",
  async (rule) => {
    const random = seededRandom(9);
    const b1 = new Float32Array(900 * 900).map(() =>
      random() < 0.4 ? 0.5 : Math.round(random() * 5000) / 7,
    );
    const raster = RasterFrame.fromArray({
      width: 900,
      height: 900,
      bands: { b1 },
      transform: [0, 1, 0, 900, 0, -1],
    });
    const zones = features([box(0.25, 500, 200, 900), box(5, 5, 7, 890), box(8, 5, 9, 890)]);
    for (const stats of [
      ['median', 'p0', 'p99.9'],
      ['mode', 'minority', 'variety', 'p10'],
    ]) {
      const frame = zones.zonalStats(raster, stats, { rule });
      configure({ memoryLimit: undefined });
      const expected = await frame.toRows();
      configure({ memoryLimit: 1000 });
      expect(await frame.toRows()).toEqual(expected);
    }
  },
);
