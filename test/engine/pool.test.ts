// The real thread pool: its workers run the built package.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { configure, Frame, RasterFrame } from 'geoframes';
import { afterEach, expect, test } from 'vitest';
import { temporaryFiles } from '../support/files.js';
import { box, features } from '../support/frames.js';
import { seededRandom } from '../support/random.js';
import { writeTiff } from '../support/write-tiff.js';

const file = temporaryFiles();
const SIDE = 3072;
const random = seededRandom(5);
const path = writeTiff(file('noise.tif'), {
  width: SIDE,
  height: SIDE,
  bands: [Float32Array.from({ length: SIDE * SIDE }, () => Math.floor(1000 * random()) / 7)],
  transform: [0, 1, 0, SIDE, 0, -1],
  tile: 128,
});
const raster = RasterFrame.read(path);
const zones = features([
  box(0.2, 0.7, SIDE, SIDE - 0.4),
  box(100, 900, 2900.5, 1300),
  box(5, 5, 9, 9),
]);
const statistics = zones.zonalStats(raster, ['count', 'sum', 'std'], {
  rule: 'fraction',
});
const pixels = zones.raptorJoin(raster);

afterEach(() => configure({ threads: undefined }));

test('any number of threads gives the same bits', async () => {
  const answers = [];
  for (const threads of [1, 2, 3]) {
    configure({ threads });
    answers.push(await statistics.toRows());
  }
  expect(answers[0][2].count).toBe(16);
  expect(answers[1]).toEqual(answers[0]);
  expect(answers[2]).toEqual(answers[0]);
});

test('queries that run at once do not mix', async () => {
  configure({ threads: 2 });
  const sides = Array.from({ length: 20 }, (_, i) => 100 + 50 * i);
  const countIn = (side) =>
    features([box(0, 0, side, side)])
      .zonalStats(raster, 'count')
      .toRows();
  const answers = await Promise.all(sides.map(countIn));
  expect(answers.map(([row]) => row.count)).toEqual(sides.map((side) => side * side));
});

test('a worker that dies fails its query, and the next one works', async () => {
  configure({ threads: 1 });
  await zones.count();
  configure({ threads: 2 });
  const stopOnceBusy = (worker) => {
    const post = worker.postMessage.bind(worker);
    worker.postMessage = (request, ...rest) => {
      post(request, ...rest);
      if ('ticket' in request) void worker.terminate();
    };
  };
  process.once('worker', stopOnceBusy);
  await expect(pixels.count()).rejects.toMatchObject({ code: 'WORKER_DIED' });
  expect((await statistics.toRows())[2].count).toBe(16);
});

test.for([1, 2])('a signal stops a query midway (threads: %d)', async (threads) => {
  configure({ threads });
  const controller = new AbortController();
  const seen = [];
  const onProgress = (progress) => seen.push(progress) === 3 && controller.abort();
  await expect(statistics.toRows({ signal: controller.signal, onProgress })).rejects.toMatchObject({
    code: 'CANCELLED',
  });
  expect(seen).toHaveLength(3);
  await expect(zones.count({ signal: controller.signal })).rejects.toMatchObject({
    code: 'CANCELLED',
  });
  expect(await zones.count()).toBe(3);
});

test('progress counts each stage up to its total, and the bytes of the tiles', async () => {
  const seen = [];
  await statistics.toRows({ onProgress: (progress) => seen.push(progress) });
  const last = new Map(seen.map((progress) => [progress.stage, progress]));
  for (const { done, total } of last.values()) expect(done).toBe(total ?? done);
  expect(seen.at(-1).bytesRead / (4 * SIDE * SIDE)).toBeCloseTo(1, 1);
});

test('batches hold the work back until they are asked for', async () => {
  configure({ threads: 2 });
  let bytesRead = 0;
  for await (const batch of pixels.batches({
    size: 10,
    onProgress: (progress) => (bytesRead = progress.bytesRead),
  })) {
    expect(batch).toHaveLength(10);
    await new Promise((resolve) => setTimeout(resolve, 200));
    break;
  }
  expect(bytesRead).toBeLessThan(SIDE * SIDE);
});

test('a cancelled or failed write leaves the old file, and no other', async () => {
  const target = file('out/table.csv', 'old');
  const controller = new AbortController();
  const onProgress = ({ stage }) => stage === 'make rows' && controller.abort();
  await expect(
    pixels.write(target, { signal: controller.signal, onProgress }),
  ).rejects.toMatchObject({ code: 'CANCELLED' });
  const failing = Frame.fromRows([{ a: 1 }]).filter(() => {
    throw new Error('no');
  });
  await expect(failing.write(target)).rejects.toThrow('no');
  expect(readFileSync(target, 'utf8')).toBe('old');
  expect(readdirSync(dirname(target))).toEqual(['table.csv']);
});

test('a file that changes during a query is noticed', async () => {
  const copy = file('changing.tif', readFileSync(path));
  let changed = false;
  const onProgress = ({ bytesRead }) => {
    if (bytesRead < 2 ** 20 || changed) return;
    changed = true;
    writeFileSync(copy, 'x', { flag: 'a' });
  };
  configure({ threads: 1 });
  await expect(
    zones.raptorJoin(RasterFrame.read(copy)).count({ onProgress }),
  ).rejects.toMatchObject({ code: 'FILE_CHANGED' });
});

test('workers do not keep a script alive', () => {
  const script = `
    import { configure, RasterFrame, VectorFrame } from 'geoframes';
    configure({ threads: 3 });
    const zone = VectorFrame.fromRows([{ geometry: ${JSON.stringify(box(0, 0, SIDE, SIDE))} }]);
    const [{ count }] = await zone.zonalStats(RasterFrame.read(process.argv[1]), 'count').toRows();
    console.log(String(count));`;
  const printed = execFileSync(process.execPath, ['--input-type=module', '-e', script, path], {
    encoding: 'utf8',
    timeout: 60_000,
  });
  expect(Number(printed)).toBe(SIDE * SIDE);
});
