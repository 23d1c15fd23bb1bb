import { availableParallelism } from 'node:os';
import { bestOf, median, runProgram, runPython, type Run } from '../harness/measure.js';
import { seconds, speedUp, type Finding, type Suite } from '../harness/report.js';
import { dateFiles, sceneFiles, tenfold } from './data.js';
import type { Job } from './ours.js';

type Answer = Readonly<Record<string, number>>;

const here = (file: string): URL => new URL(file, import.meta.url);
const threads = availableParallelism();
/** The peer's fastest setting for NDVI works in single precision. */
const TOLERANCE = 1e-6;

function compare(ours: Answer, theirs: Answer): string {
  const gaps = Object.keys(ours).map((name) => Math.abs(ours[name] / theirs[name] - 1));
  const widest = Math.max(...gaps);
  if (ours.count === theirs.count && widest <= TOLERANCE)
    return `same, to ${widest.toExponential(0)}`;
  throw new Error(`The answers differ: ${JSON.stringify({ ours, theirs })}`);
}

function memory(work: string, run: Run<Answer>): Finding {
  const megabytes = run.megabytes ?? NaN;
  const [measured, result] = [
    `peak memory, in ${seconds(run.seconds)}`,
    `${megabytes.toFixed(0)} MB`,
  ];
  return { work, measured, result, target: '< 1,000 MB', met: megabytes < 1000 };
}

function* against(
  work: string,
  job: Job,
  settings: readonly object[],
  target: number,
): Generator<Finding> {
  const ours = median(() => runProgram<Answer>(here('ours.ts'), job), 5);
  const peer = (setting: object): Run<Answer> =>
    runPython('gdal', here('peers.py'), { ...job, setting });
  const pooled = bestOf(
    settings.map((setting) => ({ ...setting, threads })),
    peer,
  );
  const alone = peer({ ...pooled.setting, threads: 1 });
  for (const [name, theirs] of [
    ['one thread', alone],
    [`${threads} threads`, pooled],
  ] as const) {
    const answers = compare(ours.answer, theirs.answer);
    yield speedUp(work, ours, `rasterio and NumPy on ${name}`, theirs, { target, answers });
  }
  yield memory(work, ours);
}

const NDVI = 'NDVI statistics, 10,980²';
const MEDIAN = 'median of 24 dates, 4,096²';

export const suite: Suite = {
  ndvi: () =>
    against(
      NDVI,
      { work: 'ndvi', files: sceneFiles() },
      ['float32', 'float64'].map((dtype) => ({ work: 'ndvi', dtype })),
      2,
    ),

  median: () =>
    against(
      MEDIAN,
      { work: 'median', files: dateFiles() },
      [
        { work: 'median_by_sort', axis: 0 },
        { work: 'median_by_sort', axis: 2 },
        { work: 'median_by_nanmedian' },
      ],
      1.5,
    ),

  *growth() {
    const jobs: [string, Job][] = [
      [NDVI, { work: 'ndvi', files: tenfold('scene', sceneFiles()) }],
      [MEDIAN, { work: 'median', files: tenfold('dates', dateFiles()) }],
    ];
    for (const [work, job] of jobs) {
      yield memory(`${work}, ten times the pixels`, runProgram<Answer>(here('ours.ts'), job));
    }
  },
};
