import { askPython } from '../../scripts/peers.js';
import { dataSet, runProgram, runPython, type Run } from '../harness/measure.js';
import { seconds, speedUp, times, type Finding, type Suite } from '../harness/report.js';
import type { Request } from './ours.js';

const here = (file: string): URL => new URL(file, import.meta.url);
const ours = (request: Request): Run<number[]> => runProgram(here('ours.ts'), request);
const size = (megabytes: number): string => `${Math.round(megabytes)} MB`;

function* matrix(): Generator<Finding> {
  const folder = dataSet('ml-table', (draft) => {
    askPython('gdal', here('peers.py'), { do: 'write_table', folder: draft });
  });
  const peer = runPython<number[]>('gdal', here('peers.py'), { do: 'matrix', folder });
  for (const work of ['held matrix', 'matrix'] as const) {
    const run = ours({ do: work, folder });
    const [sum, matrixSize, before] = run.answer;
    if (sum !== peer.answer[0]) throw new Error('The matrices differ.');
    const name = `toMatrix, 10 million × 8, from ${work === 'matrix' ? 'Parquet' : 'memory'}`;
    const added = run.megabytes! - before;
    yield {
      work: `${name}: peak memory`,
      measured: `${size(added)} more than before, for ${size(matrixSize)}, in ${seconds(run.seconds)}`,
      result: `${times(added / matrixSize)} the matrix`,
      target: '< 2×',
      met: added < 2 * matrixSize,
      answers: 'equal',
    };
    if (work === 'matrix')
      yield speedUp(name, run, 'pyarrow and NumPy', peer, { answers: 'equal' });
  }
}

function* sql(): Generator<Finding> {
  const peaks: number[] = [];
  for (const millions of [10, 50]) {
    const folder = dataSet(`ml-join-${millions}`, (draft) => {
      const request = { do: 'write_join', folder: draft, height: 100 * millions };
      askPython('gdal', here('peers.py'), request);
    });
    const [run, fused] = [ours({ do: 'sql', folder }), ours({ do: 'verbs', folder })];
    const rows = run.answer.reduce((total, value, i) => (i % 2 === 0 ? total + value : total), 0);
    if (rows !== millions * 1e6 || run.answer.join() !== fused.answer.join()) {
      throw new Error('The answers differ.');
    }
    peaks.push(run.megabytes!);
    yield {
      work: `SQL: count and sum by name over a raptorJoin of ${millions} million rows`,
      measured: `${seconds(run.seconds)}; the fused groupBy ${seconds(fused.seconds)}`,
      result: `peak ${size(run.megabytes!)}`,
      answers: 'equal',
    };
  }
  yield {
    work: 'SQL: peak memory, five times the rows',
    measured: peaks.map(size).join(', then '),
    result: times(peaks[1] / peaks[0]),
    target: '≤ 1.5×',
    met: peaks[1] <= 1.5 * peaks[0],
  };
}

export const suite: Suite = { matrix, sql };
