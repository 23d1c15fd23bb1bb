// What every executor must do. Each operation runs on files, in several tasks, and its rows are
// compared with those of the calling thread alone.
import { writeFileSync } from 'node:fs';
import { configure, Dcel, Frame, RasterFrame, VectorFrame } from 'geoframes';
import { expect, test } from 'vitest';
import { temporaryFiles } from '../support/files.js';
import { box, line, polygon } from '../support/frames.js';
import { seededRandom } from '../support/random.js';
import { writeTiff } from '../support/write-tiff.js';

const file = temporaryFiles();
const random = seededRandom(11);
const crs = 'EPSG:32633';
const [WEST, SOUTH, SIDE] = [500_000, 5_000_000, 1280];
const many = (length, make) => Array.from({ length }, (_, i) => make(i));
const anywhere = () => [WEST + 10 * SIDE * random(), SOUTH + 10 * SIDE * random()];

const scenes = RasterFrame.fromCatalog(
  ['2024-05-01', '2024-05-20', '2024-06-11'].map((date) => {
    const write = (name) =>
      writeTiff(file(`${date}-${name}.tif`), {
        width: SIDE,
        height: SIDE,
        bands: [new Uint16Array(SIDE * SIDE).map(() => 40 * random())],
        transform: [WEST, 10, 0, SOUTH + 10 * SIDE, 0, -10],
        epsg: 32633,
        nodata: 0,
        tile: 128,
      });
    return { date, red: write('red'), nir: write('nir') };
  }),
  { bands: ['red', 'nir'], time: 'date' },
);

function layer(name, geometries) {
  const features = geometries.map((geometry, id) => ({
    type: 'Feature',
    properties: { id, kind: `k${id % 5}` },
    geometry,
  }));
  writeFileSync(file(name), features.map((feature) => JSON.stringify(feature)).join('\n'));
  return VectorFrame.read(file(name), { crs });
}

function blob(radius) {
  const [x, y] = anywhere();
  const ring = many(120, (i) => {
    const reach = radius * (0.8 + 0.2 * random());
    return [x + reach * Math.cos((i * Math.PI) / 60), y + reach * Math.sin((i * Math.PI) / 60)];
  });
  return polygon([...ring, ring[0]]);
}

const farms = layer(
  'farms.geojsonl',
  many(300, () => blob(250)),
);
const soils = layer(
  'soils.geojsonl',
  many(300, () => blob(400)),
);
const roads = layer(
  'roads.geojsonl',
  many(80, () => line(anywhere(), anywhere())),
);
const region = layer('region.geojsonl', [box(WEST, SOUTH, WEST + 10 * SIDE, SOUTH + 10 * SIDE)]);

const starts = many(120, anywhere);
const fixes = many(360 * 12, (i) => {
  const [object, step] = [i % 360, Math.floor(i / 360)];
  const [x, y] = starts[object % 120];
  return [object, step, x + 30 * step + 14 * random(), y + 14 * random()].join();
});
const tracks = VectorFrame.read(file('tracks.csv', ['object,step,x,y', ...fixes].join('\n')), {
  x: 'x',
  y: 'y',
  crs,
});

const ndvi = scenes.withBand('ndvi', '(nir - red) / (nir + red)').select('ndvi');

export const zonalJob = farms.zonalStats(scenes, ['count', 'mean', 'std', 'median'], {
  by: 'time',
  rule: 'fraction',
});

async function stored(frame, name, read, options?) {
  await frame.write(file(name), options);
  return read(file(name));
}

const OPERATIONS = {
  zonalStats: () => zonalJob,
  raptorJoin: () => farms.filter('id < 6').raptorJoin(scenes),
  'a fused join': () =>
    farms
      .raptorJoin(scenes)
      .groupBy('kind')
      .agg({ red: ['red', 'p90'] }),
  'map algebra': () => ndvi.focal('mean', { size: 3 }).stats(['mean', 'max'], { period: 'month' }),
  composite: () => farms.zonalStats(ndvi.composite('median'), 'mean'),
  'a written raster': async () =>
    (await stored(ndvi.composite('max'), 'most.tif', RasterFrame.read)).stats(['count', 'sum']),
  overlay: () => farms.overlay(soils, { how: 'union' }),
  'a stored Dcel': async () =>
    (await stored(farms.toDcel().overlay(soils.toDcel()), 'both.dcel', Dcel.read)).toFrame(
      'intersection',
    ),
  polygonize: () => roads.polygonize(),
  constrain: () =>
    region.constrain([
      { name: 'road', within: roads, distance: 100 },
      { name: 'farm', outside: farms },
    ]),
  spatialJoin: () => tracks.spatialJoin(soils).sort('id'),
  nearestJoin: () => tracks.nearestJoin(roads),
  findFlocks: () =>
    tracks.findFlocks({ id: 'object', time: 'step', diameter: 15, minSize: 3, minSteps: 3 }),
  'a callback': () => farms.withColumn('twice', (row) => 2 * row.id).filter('twice > 100'),
  'a cached frame': async () => (await farms.buffer(20).cache()).dissolve('kind'),
  'partitioned Parquet': () =>
    stored(
      farms.filter('id < 20').raptorJoin(scenes),
      'pixels.parquet',
      (folder) =>
        Frame.read(`${folder}/*.parquet`)
          .groupBy('kind')
          .agg({ red: ['red', 'sum'] }),
      { partitioned: true },
    ),
};

/** `use` turns the executor on, and gives the function that turns it off. */
export function conformanceSuite(use) {
  async function bothWays(work) {
    configure({ threads: 1 });
    const expected = await work();
    const restore = use();
    try {
      return [await work(), expected];
    } finally {
      restore();
      configure({ threads: undefined, onWarning: undefined });
    }
  }

  test.for(Object.keys(OPERATIONS))('%s gives the same rows', async (name) => {
    const [rows, expected] = await bothWays(async () => (await OPERATIONS[name]()).toRows());
    expect(expected.length).toBeGreaterThan(0);
    expect(JSON.stringify(rows)).toBe(JSON.stringify(expected));
  });

  test('progress and warnings are the same', async () => {
    const bowTie = layer('bow-tie.geojsonl', [
      polygon([
        [0, 0],
        [2, 2],
        [2, 0],
        [0, 2],
        [0, 0],
      ]),
    ]);
    const [seen, expected] = await bothWays(async () => {
      const events = [];
      configure({ onWarning: ({ code, message }) => events.push([code, message]) });
      await bowTie
        .overlay(bowTie)
        .count({ onProgress: ({ stage, done }) => events.push([stage, done]) });
      return events.sort();
    });
    expect(expected.map(([name]) => name)).toContain('REPAIRED_GEOMETRY');
    expect(seen).toEqual(expected);
  });

  test('an error keeps its code and its message', async () => {
    const damaged = writeTiff(file('damaged.tif'), {
      width: 64,
      height: 64,
      bands: [new Uint8Array(64 * 64)],
      transform: [0, 1, 0, 64, 0, -1],
      compression: 'deflate',
      editBlock: (bytes) => bytes.fill(255),
    });
    const [error, expected] = await bothWays(() =>
      RasterFrame.read(damaged)
        .stats('sum')
        .toRows()
        .catch(({ code, message }) => ({ code, message })),
    );
    expect(expected.code).toBe('CORRUPT_FILE');
    expect(error).toEqual(expected);
  });

  test('a query can be cancelled, and the next one works', async () => {
    const [outcome] = await bothWays(async () => {
      const controller = new AbortController();
      const onProgress = ({ bytesRead }) => bytesRead > 2 ** 20 && controller.abort();
      const code = await ndvi
        .stats('mean')
        .toRows({ signal: controller.signal, onProgress })
        .catch((error) => error.code);
      return [code, await farms.count()];
    });
    expect(outcome).toEqual(['CANCELLED', 300]);
  });
}
