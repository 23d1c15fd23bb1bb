import { range } from '../../engine/arrays.js';
import { concatColumns, missingColumn, takeColumn, type Column } from '../../table/column.js';
import { Accumulator } from '../../table/stats/accumulator.js';
import { finishStatistics } from '../../table/stats/finish.js';
import { needsOf, needsTally, resultType, type Statistic } from '../../table/stats/statistic.js';
import { bandOf, windowOf, type TileColumn, type TileRef } from '../tile-column.js';
import { addTile } from './accumulate.js';
import { forEachRow } from './read-refs.js';

/** So that several statistics of one column, as in `max(b1) - min(b1)`, read it once. */
const summaries = new WeakMap<TileColumn, Accumulator>();

async function summarize(column: TileColumn): Promise<Accumulator> {
  const state = new Accumulator(column.refs.length, { variance: true, ends: true, tally: false });
  await forEachRow([column], (row, [ref], [pixels]) => {
    if (ref) addTile(state, row, bandOf(ref), pixels!, windowOf(ref), 0);
  });
  summaries.set(column, state);
  return state;
}

/** A statistic of each row's tile. */
export async function reduceTiles(column: TileColumn, statistic: Statistic): Promise<Column> {
  const request = { statistics: [statistic], weighted: false };
  const { refs } = column;
  if (!needsTally(statistic)) {
    const state = summaries.get(column) ?? (await summarize(column));
    const [values] = finishStatistics(state, range(0, refs.length), request);
    const rows = Int32Array.from(refs, (ref: TileRef | null, row) => (ref ? row : -1));
    return takeColumn(values, rows);
  }
  const parts = [missingColumn(resultType(statistic), 0)];
  await forEachRow([column], (_, [ref], [pixels]) => {
    if (!ref) return void parts.push(missingColumn(resultType(statistic), 1));
    const state = new Accumulator(1, needsOf([statistic]));
    addTile(state, 0, bandOf(ref), pixels!, windowOf(ref), 0);
    parts.push(...finishStatistics(state, range(0, 1), request));
  });
  return concatColumns(parts);
}
