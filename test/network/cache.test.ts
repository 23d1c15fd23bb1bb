import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { configure } from 'geoframes';
import { expect, test, vi } from 'vitest';
import { useExecutor } from '../../src/frame/settings.js';
import { strictQueries } from '../support/frames.js';
import { ALL, noiseScene, sumOf } from './scene.js';
import { isolatedRemote, testServer } from './server.js';

const disk = vi.hoisted(() => ({ writesLeft: Infinity }));
vi.mock('node:fs', async (original) => {
  const real = await original<typeof fs>();
  const writeFileSync = (file, ...rest) => {
    if (disk.writesLeft-- > 0) return real.writeFileSync(file, ...rest);
    throw Object.assign(new Error('ENOSPC: no space left on device'), { code: 'ENOSPC' });
  };
  return { ...real, writeFileSync };
});

const server = testServer();
const cache = isolatedRemote();
const warnings = strictQueries();
const { bytes, sumIn } = noiseScene();
const stored = () => cache.files().reduce((sum, path) => sum + fs.statSync(path).size, 0);

/** The arguments of a process that prints the sum of a raster, by the built package. */
const program = (url) => [
  '--input-type=module',
  '-e',
  `import { configure, RasterFrame, VectorFrame } from 'geoframes';
   configure({ threads: 1, cache: { dir: ${JSON.stringify(cache.dir)} } });
   const geometry = { type: 'Polygon', coordinates: [[[0, 0], [512, 0], [512, 512], [0, 512], [0, 0]]] };
   const zones = VectorFrame.fromRows([{ geometry }], { crs: 'EPSG:32633' });
   console.log((await zones.zonalStats(RasterFrame.read('${url}'), ['sum']).toRows())[0].sum);`,
];

test('it is private to the user, and has a version', async () => {
  await sumOf(server.put('/a.tif', bytes));
  expect(fs.readdirSync(cache.dir)).toEqual(['ranges-v1']);
  for (const path of [join(cache.dir, 'ranges-v1'), ...cache.files()]) {
    expect(fs.statSync(path).mode & 0o077).toBe(0);
  }
});

test.each([0, 100, 20_000])(
  'a cache of %i bytes, less than one read, does no harm',
  async (maxBytes) => {
    configure({ cache: { dir: cache.dir, maxBytes } });
    for (const ignoreRange of [false, true]) {
      server.how = { ignoreRange };
      expect(await sumOf(server.put(`/${ignoreRange}.tif`, bytes))).toBe(sumIn(ALL));
    }
    expect(stored()).toBeLessThanOrEqual(maxBytes);
  },
);

test('the least recently used file makes room, and what is not ours stays', async () => {
  const maxBytes = 3.2 * bytes.length;
  configure({ cache: { dir: cache.dir, maxBytes } });
  const [a, b, c] = ['a', 'b', 'c'].map((name) => server.put(`/${name}.tif`, bytes));
  await sumOf(a);
  const foreign = join(cache.dir, 'ranges-v1', 'notes.txt');
  fs.writeFileSync(foreign, 'mine');
  for (const url of [b, a, c]) await sumOf(url);
  expect(stored()).toBeLessThanOrEqual(maxBytes);
  server.log = [];
  for (const url of [a, c]) await sumOf(url);
  expect(server.bytes).toBe(0);
  await sumOf(b);
  expect(server.bytes).toBeGreaterThan(0);
  expect(fs.existsSync(foreign)).toBe(true);

  configure({ cache: { dir: cache.dir, maxBytes: 100_000 } });
  await sumOf(b, [0, 0, 1, 1]);
  expect(stored()).toBeLessThanOrEqual(100_000);
});

test.each([
  [
    'with a wrong byte',
    (content) => content.map((byte, i) => (i === content.length >> 1 ? ~byte : byte)),
  ],
  ['cut short', (content) => content.subarray(0, content.length >> 1)],
  ['emptied', () => ''],
  ['zeroed', (content) => content.fill(0)],
])('files %s are fetched again, once', async (_, damage) => {
  const url = server.put('/a.tif', bytes);
  await sumOf(url);
  for (const path of cache.files()) fs.writeFileSync(path, damage(fs.readFileSync(path)));
  expect(await sumOf(url)).toBe(sumIn(ALL));
  server.log = [];
  expect(await sumOf(url)).toBe(sumIn(ALL));
  expect(server.bytes).toBe(0);
});

test('a sound entry under the name of another is not believed', async () => {
  const url = server.put('/a.tif', bytes);
  await sumOf(url);
  const size = (path) => fs.statSync(path).size;
  const [first, ...others] = cache
    .entries()
    .filter((path) => size(path) < 20_000 && size(path) > 16_000);
  const twins = others.filter((path) => size(path) === size(first));
  expect(twins.length).toBeGreaterThan(0);
  for (const path of twins) fs.copyFileSync(first, path);
  expect(await sumOf(url)).toBe(sumIn(ALL));
});

test.each([0, 2, 8, 9])(
  'a disk that is full after %i writes gives a warning, and no litter',
  async (writes) => {
    const url = server.put('/a.tif', bytes);
    disk.writesLeft = writes;
    const sum = await sumOf(url).finally(() => (disk.writesLeft = Infinity));
    expect(sum).toBe(sumIn(ALL));
    expect(warnings.map(({ code }) => code)).toEqual(['CACHE_UNUSABLE']);
    expect(cache.files().filter((path) => path.endsWith('.part'))).toEqual([]);
    expect(await sumOf(url)).toBe(sumIn(ALL));
  },
);

test('a folder that cannot be made gives a warning', async () => {
  fs.writeFileSync(join(cache.dir, 'file'), '');
  configure({ cache: { dir: join(cache.dir, 'file') } });
  expect(await sumOf(server.put('/a.tif', bytes))).toBe(sumIn(ALL));
  expect(warnings[0].message).toMatch(/cannot be cached.*ENOTDIR/);
});

test('processes that want the same ranges fetch each once', async () => {
  const url = server.put('/a.tif', bytes);
  // Each has to ask for the version itself, so they are held there until all three have.
  let resolve;
  const promise = new Promise((done) => (resolve = done));
  server.delay = 30;
  server.intercept = async () => {
    if (server.log.length === 3) resolve();
    await promise;
  };
  const runs = await Promise.all(
    [1, 2, 3].map(() => promisify(execFile)(process.execPath, program(url))),
  );
  expect(runs.map(({ stdout }) => Number(stdout))).toEqual(Array(3).fill(sumIn(ALL)));
  expect(server.bytes).toBe(bytes.length + 2 * 65_536);
});

test('what a killed process left behind neither blocks nor misleads', async () => {
  const url = server.put('/a.tif', bytes);
  const child = spawn(process.execPath, program(url));
  server.intercept = () => server.log.length > 4 && (child.kill('SIGKILL'), true);
  await once(child, 'exit');
  const drafts = cache.files().filter((path) => path.endsWith('.part'));
  expect(drafts.length).toBeGreaterThan(0);
  for (const path of drafts) fs.writeFileSync(path, 'half written');
  server.intercept = undefined;
  expect(await sumOf(url)).toBe(sumIn(ALL));
  expect(drafts.filter(fs.existsSync)).toEqual([]);
});

test.runIf(process.platform === 'linux')('nor does a worker thread that was stopped', async () => {
  useExecutor(undefined);
  configure({ threads: 2, http: { maxConnections: 64 } });
  const stopper = new AbortController();
  const owners = () =>
    cache
      .files()
      .flatMap((path) => /-(\d+)-\w+\.part$/.exec(path)?.[1] ?? [])
      .map(Number);
  server.delay = 50;
  server.intercept = () => owners().some((id) => id !== process.pid) && (stopper.abort(), true);
  // Files are read until the worker has started, and is caught with a claim.
  let url;
  for (let n = 0; !stopper.signal.aborted; n++) {
    url = server.put(`/${n}.tif`, bytes);
    await sumOf(url, ALL, { signal: stopper.signal }).catch(({ code }) =>
      expect(code).toBe('CANCELLED'),
    );
  }
  server.intercept = undefined;
  // Drafts that look fresh for ever can be voided only by their owner's absence.
  const timer = setInterval(() => {
    for (const path of cache.files()) fs.utimes(path, new Date(), new Date(), () => undefined);
  }, 500);
  expect(await sumOf(url).finally(() => clearInterval(timer))).toBe(sumIn(ALL));
});
