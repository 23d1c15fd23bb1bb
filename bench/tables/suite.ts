import { join } from 'node:path';
import { askPython } from '../../scripts/peers.js';
import { dataSet, median, runProgram, runPython, type Run } from '../harness/measure.js';
import { seconds, speedUp, times, type Finding, type Suite } from '../harness/report.js';
import type { Grouping } from './group.js';

const here = (file: string): URL => new URL(file, import.meta.url);

function generated(kind: 'parcels' | 'readings', count: number, extension: string): string {
  const folder = dataSet(`tables-${kind}-${count}`, (draft) => {
    askPython('gdal', here('peers.py'), { do: `write_${kind}`, folder: draft, count });
  });
  return join(folder, `${kind}.${extension}`);
}

function compare({ answer: ours }: Run<number[]>, { answer: theirs }: Run<number[]>): string {
  const differs = (value: number, i: number): boolean =>
    !(Math.abs(value - theirs[i]) <= 1e-9 * Math.abs(value));
  if (ours.length !== theirs.length || ours.some(differs)) throw new Error('The answers differ.');
  return 'equal within 1e-9';
}

function growth(work: string, small: Run<unknown>, large: Run<unknown>): Finding {
  const ratio = large.seconds / small.seconds;
  return {
    work: `${work}, ten times the input`,
    measured: `${seconds(small.seconds)}, then ${seconds(large.seconds)}`,
    result: times(ratio),
    target: '≤ 13×',
    met: ratio <= 13,
  };
}

function* reading(format: string, extension: string): Generator<Finding> {
  const [small, path] = [50_000, 500_000].map((count) => generated('parcels', count, extension));
  const read = (file: string): Run<number[]> =>
    median(() => runProgram<number[]>(here('read.ts'), { path: file }), 3, 4);
  const ours = read(path);
  const [peer] = [true, false]
    .map((arrow) => runPython<number[]>('gdal', here('peers.py'), { do: 'read', path, arrow }))
    .sort((a, b) => a.seconds - b.seconds);
  const answers = compare(ours, peer);
  yield speedUp(`read 500,000 polygons, ${format}`, ours, 'pyogrio', peer, { target: 1, answers });
  yield growth(`read ${format}`, read(small), ours);
}

function* grouping(key: Grouping['key'], groups: string): Generator<Finding> {
  const [small, path] = [1e6, 1e7].map((count) => generated('readings', count, 'parquet'));
  const group = (file: string, engine: Grouping['engine']): Run<number[]> =>
    median(() => runProgram<number[]>(here('group.ts'), { path: file, key, engine }), 3, 4);
  const [ours, peer] = [group(path, 'geoframes'), group(path, 'duckdb')];
  const ratio = ours.seconds / peer.seconds;
  yield {
    work: `four statistics of 10 million rows of Parquet, by ${groups}`,
    measured: `${seconds(ours.seconds)}; DuckDB ${seconds(peer.seconds)}`,
    result: `${times(ratio)} its time`,
    target: '≤ 3×',
    met: ratio <= 3,
    answers: compare(ours, peer),
  };
  yield growth(`group by ${groups}`, group(small, 'geoframes'), ours);
}

export const suite: Suite = {
  shapefile: () => reading('Shapefile', 'shp'),
  geojson: () => reading('GeoJSON', 'geojson'),
  'text-keys': () => grouping('station', '3,000 names'),
  'many-keys': () => grouping('cell', '100,000 numbers'),
};
