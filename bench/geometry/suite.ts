import { askPython } from '../../scripts/peers.js';
import { bestOf, dataSet, median, runProgram, runPython, type Run } from '../harness/measure.js';
import { seconds, speedUp, times, type Finding, type Suite } from '../harness/report.js';
import { contiguousCounties } from '../zonal/data.js';
import type { Answer, JoinJob, SiteJob } from './ours.js';

const here = (file: string): URL => new URL(file, import.meta.url);

/** Tiles a side for Shapely. Of 1, 8, 16, 32 and 64, this is its quickest. */
const SHAPELY_TILES = 32;

function siteJob(scale: number): SiteJob {
  const folder = dataSet(`geometry-sites-${scale}`, (draft) => {
    askPython('gdal', here('generate.py'), { folder: draft, scale });
  });
  const rules = [
    { layer: 'roads', distance: 200, within: true },
    { layer: 'buildings', distance: 100, within: false },
    { layer: 'wetlands', distance: 50, within: false },
  ];
  return { folder, rules, arcSegments: 8 };
}

function joinJob(count: number): JoinJob {
  const folder = dataSet(`geometry-points-${count}`, (draft) => {
    askPython('gdal', here('generate.py'), {
      folder: draft,
      counties: contiguousCounties(),
      count,
    });
  });
  return { folder };
}

const ours = (job: SiteJob | JoinJob): Run<Answer> =>
  median(() => runProgram<Answer>(here('ours.ts'), job), 3);

function growth(work: string, small: SiteJob | JoinJob, large: SiteJob | JoinJob): Finding {
  const [before, after] = [ours(small).seconds, ours(large).seconds];
  return {
    work,
    measured: `${seconds(after)}; before ${seconds(before)}`,
    result: `${times(after / before)} the time`,
    target: '≤ 13×',
    met: after / before <= 13,
  };
}

const withReading = (run: Run<Answer>): { seconds: number } => ({
  seconds: run.seconds + run.answer.reading!,
});

export const suite: Suite = {
  *constrain() {
    const job = siteJob(1);
    const run = ours(job);
    const peer = runPython<Answer>('gdal', here('peers.py'), { ...job, tiles: SHAPELY_TILES });
    const difference = Math.abs(run.answer.total / peer.answer.total - 1);
    if (!(difference < 0.001)) throw new Error(`The areas differ by a share of ${difference}.`);
    const answers = `areas within ${(100 * difference).toPrecision(1)}%; ${run.answer.rows} and ${peer.answer.rows} sites`;
    const work = 'constrain, 250,000 points, 150,000 lines, 5,000 polygons';
    yield speedUp(work, run, 'Shapely, tiled on all cores', peer, { target: 5, answers });
  },

  *join() {
    const job = joinJob(5_000_000);
    const run = ours(job);
    const peer = bestOf<string, Answer>(['within', 'contains'], (setting) =>
      runPython('gdal', here('peers.py'), { ...job, setting }),
    );
    if (run.answer.rows !== peer.answer.rows || run.answer.total !== peer.answer.total)
      throw new Error('The pairs differ.');
    const work = 'spatialJoin, 5,000,000 points in 3,108 counties';
    const options = { target: 3, answers: `the same ${run.answer.rows} pairs` };
    yield speedUp(`${work}, in memory`, run, 'GeoPandas', peer, options);
    yield speedUp(
      `${work}, from GeoParquet`,
      withReading(run),
      'GeoPandas',
      withReading(peer),
      options,
    );
  },

  *growth() {
    yield growth(
      'constrain, from 100,000 to 1,000,000 points, all layers alike',
      siteJob(0.4),
      siteJob(4),
    );
    yield growth(
      'spatialJoin, from 500,000 to 5,000,000 points',
      joinJob(500_000),
      joinJob(5_000_000),
    );
  },
};
