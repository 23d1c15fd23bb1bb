import { rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { askPython } from '../../scripts/peers.js';
import { dataSet, median, runProgram, runPython, type Run } from '../harness/measure.js';
import { seconds, speedUp, type Finding, type Suite } from '../harness/report.js';
import type { Job } from './ours.js';

const here = (file: string): URL => new URL(file, import.meta.url);
const SIDE = 10_980;
const NAMES = { ndvi: 'NDVI to COG', reproject: 'bilinear reprojection of two bands' };

function jobOf(work: Job['work'], growth: number): Job {
  const side = Math.round(SIDE * Math.sqrt(growth));
  const folder = dataSet(`grids-${side}`, (draft) => {
    askPython('gdal', here('generate.py'), { side, path: join(draft, 'scene.tif') });
  });
  return { work, scene: join(folder, 'scene.tif'), output: join(folder, 'ours.tif') };
}

function memory(work: string, { seconds: time, megabytes = NaN }: Run<number>): Finding {
  const result = `${megabytes.toFixed(0)} MB`;
  return {
    work,
    measured: `peak memory, in ${seconds(time)}`,
    result,
    target: '< 1 GB',
    met: megabytes < 1000,
  };
}

function compared(job: Job, theirs: string): string {
  const request = { ...job, compare: [job.output, theirs] };
  const { largest, masks } = askPython<Record<string, number>>('gdal', here('peers.py'), request);
  if (largest === 0 && masks === 0) return 'same pixels in three samples';
  if (job.work === 'reproject' && largest <= 1 && masks < 1e-5)
    return 'three samples within 1 (rounding) of an exact gdalwarp';
  throw new Error(`The files differ by up to ${largest}, and their masks in a share of ${masks}.`);
}

function* againstGdal(work: Job['work']): Generator<Finding> {
  const job = jobOf(work, 1);
  const output = join(dirname(job.output), 'theirs.tif');
  const ours = median(() => runProgram<number>(here('ours.ts'), job), 3);
  // Level 6 is GDAL's default, and sets the size to keep to. Level 1 is its quickest.
  for (const level of [6, 1]) {
    const theirs = runPython<number>('gdal', here('peers.py'), { ...job, output, level });
    const peer = `GDAL at level ${level}`;
    yield speedUp(NAMES[work], ours, peer, theirs, { target: 1, answers: compared(job, output) });
    const ratio = ours.answer / theirs.answer;
    const [own, other] = [ours, theirs].map(({ answer }) => `${(answer / 1e6).toFixed(1)} MB`);
    const result = `${ratio.toFixed(3)}× the size`;
    yield {
      work: NAMES[work],
      measured: `${own}; ${peer} ${other}`,
      result,
      target: '≤ 1.05×',
      met: ratio <= 1.05,
    };
  }
  yield memory(NAMES[work], ours);
  for (const path of [job.output, output]) rmSync(path);
}

export const suite: Suite = {
  ndvi: () => againstGdal('ndvi'),
  reproject: () => againstGdal('reproject'),

  *growth() {
    for (const work of ['ndvi', 'reproject'] as const) {
      const job = jobOf(work, 10);
      const run = runProgram<number>(here('ours.ts'), job);
      rmSync(job.output);
      yield memory(`${NAMES[work]}, ten times the pixels`, run);
    }
  },
};
