import { execFileSync, spawn } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { bestOf, median, runProgram, runPython, type Run } from '../harness/measure.js';
import { seconds, speedUp, times, type Finding, type Suite } from '../harness/report.js';
import { compareAnswers, type Answer } from '../zonal/compare.js';
import { zonesFiles } from '../zonal/data.js';
import { fewParcels, largeCog, seriesCogs } from './data.js';

const here = (file: string): URL => new URL(file, import.meta.url);
const DELAY_MILLISECONDS = 50;
const COLD_SPEED_UP = 3;
const MOST_WARM_RATIO = 1.2;
const MEGABYTE = 2 ** 20;

/** `request` is the size of GDAL's smallest download. */
const GDAL_SETTINGS = [
  { strategy: 'raster' },
  { strategy: 'raster', chunk: '32MB' },
  { strategy: 'raster', request: 8 * MEGABYTE },
  { strategy: 'feature', request: 8 * MEGABYTE, threads: '1' },
];

function waitForPort(portFile: string): string {
  for (const start = Date.now(); !existsSync(portFile);) {
    if (Date.now() - start > 60_000) throw new Error('The server did not start.');
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
  }
  return readFileSync(portFile, 'utf8');
}

/** What the server has sent since it was last asked. */
function traffic(origin: string): string {
  const script = `fetch('${origin}/sent').then((r) => r.text()).then(console.log)`;
  const text = execFileSync(process.execPath, ['-e', script], { encoding: 'utf8' });
  const { requests, bytes } = JSON.parse(text) as { requests: number; bytes: number };
  return `${requests} requests, ${(bytes / MEGABYTE).toFixed(0)} MB`;
}

function* coldAndWarm(work: string, zones: string, files: readonly string[]): Generator<Finding> {
  process.env.AWS_EC2_METADATA_DISABLED = 'true';
  const folder = mkdtempSync(join(tmpdir(), 'geoframes-bench-'));
  const [portFile, cache] = [join(folder, 'port'), join(folder, 'cache')];
  const program = ['--import', 'tsx', fileURLToPath(here('server.ts'))];
  const server = spawn(process.execPath, [...program, portFile, `${DELAY_MILLISECONDS}`, ...files]);
  try {
    const origin = `http://127.0.0.1:${waitForPort(portFile)}`;
    const urls = files.map((file) => `${origin}/${basename(file)}`);
    const ours = (rasters: readonly string[]): Run<Answer> =>
      runProgram(here('ours.ts'), { zones, rasters, cache });
    const fromNothing = (): Run<Answer> => {
      rmSync(cache, { recursive: true, force: true });
      return ours(urls);
    };
    fromNothing();
    const coldTraffic = traffic(origin);
    const cold = median(fromNothing);
    traffic(origin);
    ours(urls);
    const warmTraffic = traffic(origin);
    const [warm, local] = [median(() => ours(urls), 7), median(() => ours(files), 7)];
    if (new Set([cold, warm, local].map(({ answer }) => JSON.stringify(answer))).size > 1) {
      throw new Error('The remote answers are not the local one.');
    }
    const gdal = bestOf<object, Answer>(GDAL_SETTINGS, (setting) =>
      runPython('gdal', here('gdal.py'), { zones, rasters: urls, setting }),
    );
    const answers = compareAnswers(cold.answer, gdal.answer);
    yield speedUp(`${work}, cold (${coldTraffic})`, cold, 'GDAL', gdal, {
      target: COLD_SPEED_UP,
      answers,
    });
    const ratio = warm.seconds / local.seconds;
    yield {
      work: `${work}, warm (${warmTraffic})`,
      measured: `${seconds(warm.seconds)}; local files ${seconds(local.seconds)}`,
      result: `${times(ratio)} the time`,
      target: `≤ ${MOST_WARM_RATIO}×`,
      met: ratio <= MOST_WARM_RATIO,
      answers: 'same',
    };
  } finally {
    server.kill();
    rmSync(folder, { recursive: true, force: true });
  }
}

export const suite: Suite = {
  large: () => coldAndWarm('counties, one COG', zonesFiles('counties').zones, [largeCog()]),
  series: () => coldAndWarm('counties, 12 COGs', zonesFiles('counties').zones, seriesCogs()),
  sparse: () => coldAndWarm('150 parcels, one COG', fewParcels(), [largeCog()]),
};
