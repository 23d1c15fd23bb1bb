import { askPython } from '../../scripts/peers.js';
import { median, runProgram, runPython, type Run } from '../harness/measure.js';
import { seconds, speedUp, times, type Finding, type Suite } from '../harness/report.js';
import { compareAnswers, type Answer } from './compare.js';
import { rasterFile, zonesFiles } from './data.js';
import type { Job } from './ours.js';

const here = (file: string): URL => new URL(file, import.meta.url);
const BASIC = ['count', 'sum', 'mean', 'min', 'max'] as const;

const PEERS = {
  gdal: {
    name: 'GDAL',
    settings: [
      { strategy: 'feature' },
      { strategy: 'raster' },
      { strategy: 'raster', chunk: '32MB' },
    ],
  },
  exactextract: {
    name: 'exactextract',
    settings: [{ strategy: 'feature-sequential' }, { strategy: 'raster-sequential' }],
  },
  rasterstats: { name: 'rasterstats', settings: [{ whole: false }, { whole: true }] },
} as const;

type PeerName = keyof typeof PEERS;

function ours(job: Job): Run<Answer> {
  return median(() => runProgram<Answer>(here('ours.ts'), job), 5, 2.5);
}

/** A peer's settings are tried once for each layer of zones, and the fastest is kept. */
const bestSettings = new Map<string, object>();

function runPeer(peer: PeerName, job: Job, sample?: Sample): Run<Answer> {
  const run = (setting: object): Run<Answer> & { setting: object } => ({
    ...runPython<Answer>(peer, here('peers.py'), { ...job, peer, setting, sample }),
    setting,
  });
  const known = bestSettings.get(`${peer} ${job.zones}`);
  const trials = (known ? [known] : PEERS[peer].settings).map(run);
  const fastest = (): (typeof trials)[number] =>
    trials.reduce((a, b) => (b.seconds < a.seconds ? b : a));
  const { setting, seconds } = fastest();
  bestSettings.set(`${peer} ${job.zones}`, setting);
  // The peer has the better of two runs, where that is affordable; we have our median.
  if (seconds < 3) trials.push(run(setting));
  return fastest();
}

/** Where rasterstats would take minutes: how many features it is timed on, and of how many. */
type Sample = readonly [timed: number, total: number];

function against(
  peer: PeerName,
  work: string,
  job: Job,
  run: Run<Answer>,
  target: number,
  sample?: Sample,
): Finding {
  const theirs = runPeer(peer, job, sample);
  // exactextract knows only fractions, so its answer is checked against ours by that rule.
  const { answer } =
    peer === 'exactextract' && job.rule !== 'fraction'
      ? runProgram<Answer>(here('ours.ts'), { ...job, rule: 'fraction' })
      : run;
  const compared = Object.entries(answer).map(([stat, all]) => [stat, all.slice(0, sample?.[0])]);
  const answers = compareAnswers(Object.fromEntries(compared) as Answer, theirs.answer);
  const scaled = sample ? ` (scaled up from ${sample[0].toLocaleString('en')} features)` : '';
  return speedUp(work, run, PEERS[peer].name + scaled, theirs, { target, answers });
}

function againstFloor(work: string, job: Job, run: Run<Answer>, most?: number): Finding {
  const tiles = askPython('gdal', here('needed-tiles.py'), job);
  const floor = median(() => runProgram(here('inflate.ts'), tiles), 3);
  const ratio = run.seconds / floor.seconds;
  return {
    work,
    measured: `${seconds(run.seconds)}; inflating alone ${seconds(floor.seconds)}`,
    result: `${times(ratio)} the floor`,
    target: most === undefined ? undefined : `≤ ${most}×`,
    met: most === undefined ? undefined : ratio <= most,
  };
}

function* basicOnIntegers(
  zones: 'counties' | 'parcels',
  kind: 'int16' | 'uint8',
): Generator<Finding> {
  const job = { ...zonesFiles(zones), raster: rasterFile(kind), stats: BASIC };
  const [work, run] = [`five statistics, ${zones}, ${kind}`, ours(job)];
  yield against('gdal', work, job, run, 3);
  yield against('exactextract', work, job, run, 10);
  yield against(
    'rasterstats',
    work,
    job,
    run,
    20,
    zones === 'parcels' ? [2000, 200_000] : undefined,
  );
  yield againstFloor(work, job, run);
}

function* againstBoth(work: string, job: Job): Generator<Finding> {
  const run = ours(job);
  yield against('gdal', work, job, run, 5);
  yield against('exactextract', work, job, run, 5);
}

const counties = (kind: 'int16' | 'uint8' | 'float32', growth?: number): Job => ({
  ...zonesFiles('counties'),
  raster: rasterFile(kind, growth),
  stats: BASIC,
});

export const suite: Suite = {
  int16: () => basicOnIntegers('counties', 'int16'),
  uint8: () => basicOnIntegers('counties', 'uint8'),
  parcels: () => basicOnIntegers('parcels', 'int16'),

  *float32() {
    const job = counties('float32');
    const [work, run] = ['five statistics, counties, float32', ours(job)];
    yield against('gdal', work, job, run, 1);
    yield againstFloor(work, job, run, 1.5);
  },

  *points() {
    const job = { ...zonesFiles('points'), raster: rasterFile('int16'), stats: [] };
    const run = ours(job);
    // GDAL's zonal-stats and exactextract take polygons only.
    const theirs = median(
      () => runPython<Answer>('gdal', here('peers.py'), { ...job, peer: 'rasterio_points' }),
      3,
    );
    const answers = compareAnswers(run.answer, theirs.answer);
    yield speedUp('extract, 1,000,000 points, int16', run, 'pyogrio, rasterio and NumPy', theirs, {
      answers,
    });
    const basic = { ...job, stats: BASIC };
    const work = 'five statistics, 1,000,000 points, int16';
    yield against('rasterstats', work, basic, ours(basic), 20, [2000, 1_000_000]);
  },

  fraction: () =>
    againstBoth("'fraction' mean, counties, int16", {
      ...counties('int16'),
      stats: ['mean'],
      rule: 'fraction',
    }),
  histogram: () =>
    againstBoth('histogram, counties, uint8', { ...counties('uint8'), stats: ['histogram'] }),

  *quantiles() {
    for (const kind of ['int16', 'float32'] as const) {
      const job: Job = { ...counties(kind), stats: ['median', 'p90'] };
      yield against('rasterstats', `median and p90, counties, ${kind}`, job, ours(job), 10);
    }
  },

  *threads() {
    const large = counties('int16', 10);
    const job = { ...large, raster: [large.raster, large.raster, large.raster].flat() };
    const [one, two] = [1, 2].map((threads) =>
      median(() => runProgram<Answer>(here('ours.ts'), { ...job, threads }), 3, 4),
    );
    if (JSON.stringify(one.answer) !== JSON.stringify(two.answer))
      throw new Error('Threads changed the answer.');
    yield speedUp('two threads, thirty times the pixels', two, 'one thread', one, {
      target: 1.7,
      answers: 'same bits',
    });
  },

  *growth() {
    const [small, large] = [ours(counties('int16')), ours(counties('int16', 10))];
    const ratio = large.seconds / small.seconds;
    const work = 'ten times the pixels';
    yield {
      work,
      measured: `${seconds(large.seconds)}; before ${seconds(small.seconds)}`,
      result: `${times(ratio)} the time`,
      target: '≤ 11×',
      met: ratio <= 11,
    };
    const megabytes = large.megabytes ?? NaN;
    yield {
      work,
      measured: 'peak memory',
      result: `${megabytes.toFixed(0)} MB`,
      target: '< 500 MB',
      met: megabytes < 500,
    };
  },

  *import() {
    const milliseconds = 1000 * median(() => runProgram(here('import.ts'), null), 9).seconds;
    yield {
      work: "`import 'geoframes'`",
      measured: 'beyond bare Node',
      result: `${milliseconds.toFixed(0)} ms`,
      target: '< 150 ms',
      met: milliseconds < 150,
    };
  },
};
