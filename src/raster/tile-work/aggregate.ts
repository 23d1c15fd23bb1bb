import { range } from '../../engine/arrays.js';
import type { NoInputs, Task } from '../../engine/task.js';
import { numberColumn, type Column } from '../../table/column.js';
import {
  accumulatedMeasures,
  measuresOf,
  picksRow,
  type Aggregation,
  type GroupedPartials,
} from '../../table/group/aggregation.js';
import { groupRows } from '../../table/group/keys.js';
import { aggregateChunk } from '../../table/group/partial.js';
import { Accumulator, ENDS, FIRST, LAST } from '../../table/stats/accumulator.js';
import { needsOf } from '../../table/stats/statistic.js';
import { columnOf, withColumns } from '../../table/table.js';
import { tilesOf } from '../scene.js';
import { cellWindow } from '../tiling.js';
import { addTile } from './accumulate.js';
import { forEachPiece } from './read-pieces.js';
import { rowOfEachTile, type TileWork } from './split.js';

export interface TileAggregation {
  readonly work: TileWork;
  readonly aggregation: Aggregation;
}

/** The first stage of an aggregation: bands over their pixels, other columns over tile rows. */
export const aggregateTiles: Task<TileAggregation, NoInputs, GroupedPartials> = async (
  { work, aggregation },
  _,
  { emit },
) => {
  const { keys, aggregates } = aggregation;
  const isBand = ({ input }: { input: string }): boolean => work.pieces[0].scene.bands.has(input);
  const ofRows = { keys, aggregates: aggregates.filter((each) => !isBand(each)) };
  const rows = rowOfEachTile(work);
  const partial = aggregateChunk(rows, ofRows);
  const keyColumns = keys.map((key) => columnOf(rows, key));
  const { groups, firstRows } = groupRows(keyColumns, rows.rowCount);
  const states = new Map(
    measuresOf(aggregates.filter(isBand)).map(({ input, statistics }) => [
      input,
      new Accumulator(firstRows.length, needsOf(statistics)),
    ]),
  );

  let [row, rank] = [0, 0];
  await forEachPiece(work, async ({ scene, tiles }, reader) => {
    for (const tile of tiles) {
      const window = cellWindow(tilesOf(scene), tile);
      for (const [name, state] of states) {
        const band = scene.bands.get(name)!;
        addTile(state, groups[row], band, await reader.read(band.node, window), window, rank);
      }
      row++;
      rank += window.width * window.height;
    }
  });

  const all = range(0, firstRows.length);
  const rowMeasures = accumulatedMeasures(ofRows).map(({ input }) => input);
  const ends = aggregates.filter((each) => isBand(each) && picksRow(each));
  await emit(0, {
    keys: partial.keys,
    states: accumulatedMeasures(aggregation).map(
      ({ input }) =>
        states.get(input)?.partialsOf(all) ?? partial.states[rowMeasures.indexOf(input)],
    ),
    ends: withColumns(
      partial.ends,
      ends.map(({ name, input, statistic }): [string, Column] => {
        const end = statistic.kind === 'first' ? FIRST : LAST;
        const values = Float64Array.from(all, (g) => states.get(input)!.ends![g * ENDS + end]);
        return [name, numberColumn(values)];
      }),
    ),
  });
};
