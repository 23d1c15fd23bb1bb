import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { dataSet, median, runProgram, type Run } from '../harness/measure.js';
import { seconds, speedUp, times, type Finding, type Suite } from '../harness/report.js';
import type { Fix } from './bfe.js';
import { traffic, uniformPoints } from './data.js';
import type { Answer, Job } from './program.js';

const VEHICLES = 25_000;
/** The instants that the textbook join gets through in the time that a benchmark has. */
const SLICE = 10;

function fileOf(name: string, make: () => Fix[]): string {
  const folder = dataSet(`flocks-${name}`, (draft) => {
    const fixes = make();
    const numbers = new Float64Array(4 * fixes.length);
    fixes.forEach(({ id, t, x, y }, i) => numbers.set([id, t, x, y], 4 * i));
    writeFileSync(join(draft, 'fixes.bin'), numbers);
  });
  return join(folder, 'fixes.bin');
}

function streets(instants: number, vehicles: number = VEHICLES): Job {
  const file = fileOf(`traffic-${vehicles}-${instants}`, () => traffic(vehicles, instants));
  return { file, instants, diameter: 20, find: 'windows' };
}

const once = (job: Job): Run<Answer> =>
  runProgram<Answer>(new URL('program.ts', import.meta.url), job);
const usual = (job: Job): Run<Answer> => median(() => once(job), 3);

function compare({ answer: ours }: Run<Answer>, { answer: theirs }: Run<Answer>): string {
  if (ours.rows === theirs.rows && ours.checksum === theirs.checksum)
    return `the same ${ours.rows} rows`;
  throw new Error(`The answers differ: ${JSON.stringify([ours, theirs])}`);
}

function* againstBfe(): Generator<Finding> {
  const job = streets(60);
  const ours = usual(job);
  const slice = { ...job, instants: SLICE };
  const [ourSlice, textbook] = [usual(slice), once({ ...slice, baseline: 'textbook' })];
  const answers = compare(ourSlice, textbook);
  yield speedUp(`traffic, windows, first ${SLICE} instants`, ourSlice, 'textbook BFE', textbook, {
    target: 50,
    answers,
  });
  const indexed = once({ ...job, baseline: 'indexed' });
  yield speedUp('traffic, windows, 60 instants', ours, 'BFE with an indexed join', indexed, {
    answers: compare(ours, indexed),
  });
}

function* withPaths(): Generator<Finding> {
  for (const geographic of [false, true]) {
    const run = usual({ ...streets(60), find: 'maximal', paths: true, geographic });
    yield {
      work: `traffic, maximal flocks with paths, 60 instants, ${geographic ? 'longitude and latitude' : 'plane'}`,
      measured: `${seconds(run.seconds)}; ${run.answer.rows} rows`,
      result: seconds(run.seconds),
      target: '≤ 7.8 s',
      met: run.seconds <= 7.8,
    };
  }
}

function* disks(): Generator<Finding> {
  const file = fileOf('uniform', () => uniformPoints(100_000, 1000));
  const job: Job = { file, instants: 1, diameter: 5, find: 'disks' };
  const [ours, bfe] = [usual(job), usual({ ...job, baseline: 'textbook' })];
  yield speedUp('disks of 100,000 points in 1 km², 5 m', ours, 'textbook BFE', bfe, {
    target: 10,
    answers: compare(ours, bfe),
  });
}

function* threads(): Generator<Finding> {
  const [one, two] = [1, 2].map((count) => usual({ ...streets(60), threads: count }));
  yield speedUp('traffic, windows, 60 instants, two threads', two, 'one thread', one, {
    target: 1.6,
    answers: compare(two, one),
  });
  const twin = usual({ ...streets(60), threads: 1, twin: true });
  yield {
    work: 'what two cores give here: two one-thread searches at once',
    measured: `${seconds(twin.seconds)} each; alone ${seconds(one.seconds)}`,
    result: times((2 * one.seconds) / twin.seconds),
  };
}

function longJob(): Job {
  return { ...streets(600, VEHICLES / 2), find: 'maximal', streamed: true };
}

/** Long enough that compiling the code again in each thread matters little. */
function* threadsAtLength(): Generator<Finding> {
  const [one, two] = [1, 2].map((count) => once({ ...longJob(), threads: count }));
  yield speedUp(
    `${VEHICLES / 2} vehicles, maximal, 600 instants, two threads`,
    two,
    'one thread',
    one,
    { target: 1.6, answers: compare(two, one) },
  );
}

/** Rows are streamed, so what a search adds to the peak is its copies of input and output. */
function* growth(): Generator<Finding> {
  const vehicles = VEHICLES / 2;
  const long = longJob();
  const [few, many] = [usual({ ...long, instants: 60 }), once(long)];
  const ratio = many.seconds / few.seconds;
  const work = `${vehicles} vehicles, maximal, 600 instants against 60`;
  yield {
    work,
    measured: `${seconds(many.seconds)}; ${seconds(few.seconds)}`,
    result: `${times(ratio)} the time`,
    target: '≤ 11×',
    met: ratio <= 11,
  };
  const [less, more] = [few, many].map(({ answer }) => answer.addedMegabytes!);
  const perFix = ((more - less) * 2 ** 20) / (vehicles * 540);
  yield {
    work: `${work}, peak memory added by the search`,
    measured: `${more.toFixed(0)} MB; ${less.toFixed(0)} MB`,
    result: `${times(more / less)}; ${perFix.toFixed(0)} bytes for each further fix`,
    target: '≤ 10×',
    met: more <= 10 * less,
  };
}

export const suite: Suite = {
  bfe: againstBfe,
  paths: withPaths,
  disks,
  threads,
  longThreads: threadsAtLength,
  growth,
};
