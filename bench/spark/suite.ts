import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startCluster } from '../../scripts/cluster.js';
import { runProgram, type Run } from '../harness/measure.js';
import { seconds, times, type Finding, type Suite } from '../harness/report.js';
import { layerFile } from '../overlay/data.js';
import { rasterFile, zonesFiles } from '../zonal/data.js';
import type { Answer, Job } from './ours.js';

const SCENES = 400;

const run = (job: Job): Run<Answer> => runProgram<Answer>(new URL('ours.ts', import.meta.url), job);

/** Two workers of one core each. Each job's time includes the start of its application. */
async function onSpark(...jobs: Job[]): Promise<Run<Answer>[]> {
  const { master, stop } = await startCluster();
  const storage = mkdtempSync(join(tmpdir(), 'geoframes-bench-'));
  try {
    return jobs.map((job) => run({ ...job, cluster: { master, storage } }));
  } finally {
    await stop();
    rmSync(storage, { recursive: true });
  }
}

function against(
  onCluster: Run<Answer>,
  onThreads: Run<Answer>,
): { measured: string; result: string; answers: string } {
  const { digest, tasks, storedBytes } = onCluster.answer;
  if (digest !== onThreads.answer.digest) throw new Error('Spark changed the answer.');
  const traffic = `${tasks} tasks, ${Math.round(storedBytes / 1e6)} MB between stages`;
  return {
    measured: `${seconds(onCluster.seconds)}; threads ${seconds(onThreads.seconds)}; ${traffic}`,
    result: `${times(onCluster.seconds / onThreads.seconds)} the time`,
    answers: 'same bits',
  };
}

function driverMemory(change: string, small: Run<Answer>, large: Run<Answer>): Finding {
  const [before, after] = [small, large].map(({ megabytes }) => Math.round(megabytes!));
  return {
    work: `the driver's memory, ${change}`,
    measured: `${after} MB; before ${before} MB`,
    result: times(after / before),
    target: '≤ 1.25×',
    met: after <= 1.25 * before,
  };
}

export const suite: Suite = {
  async *zonal() {
    const job: Job = { files: [zonesFiles('counties').zones, rasterFile('int16')], scenes: SCENES };
    const onThreads = run(job);
    const [large, small] = await onSpark(job, { ...job, scenes: SCENES / 10 });
    const met = large.seconds <= 1.5 * onThreads.seconds;
    yield {
      work: `counties on ${SCENES} dates`,
      ...against(large, onThreads),
      target: '≤ 1.5×',
      met,
    };
    yield driverMemory('ten times the dates', small, large);
  },

  async *memory() {
    const { zones } = zonesFiles('counties');
    const jobs = [1, 10].map((growth): Job => ({
      files: [zones, rasterFile('int16', growth)],
      scenes: 4,
    }));
    const [small, large, ...weighed] = await onSpark(
      ...jobs,
      ...jobs.map((job) => ({ ...job, weighs: true })),
    );
    yield driverMemory('a raster ten times as large', small, large);
    const [before, after] = weighed.map(({ answer }) => answer.heldBytes / 2 ** 20);
    yield {
      work: 'the same, without garbage',
      measured: `${after.toFixed(1)} MB; before ${before.toFixed(1)} MB`,
      result: times(after / before),
    };
  },

  async *overlay() {
    const job: Job = { files: [layerFile('largeLeft'), layerFile('largeRight')] };
    const onThreads = run(job);
    yield { work: 'union of 19 million vertices', ...against((await onSpark(job))[0], onThreads) };
  },
};
