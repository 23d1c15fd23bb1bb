import type { Task } from '../../engine/task.js';
import { numberColumn, type NumericColumn } from '../../table/column.js';
import { groupRows } from '../../table/group/keys.js';
import { columnOf, selectColumns, takeRows, withColumns, type Table } from '../../table/table.js';
import type { Crs } from '../../vector/crs/crs.js';
import { geometriesOf } from '../../vector/geometry/column.js';
import { firstVertex } from '../../vector/geometry/layout.js';
import { blockFinder } from '../../vector/measure/blocks.js';
import { checkScale } from '../../vector/measure/distortion.js';
import { checkLatitudes } from '../../vector/measure/surface.js';
import { centroidsOf } from '../../vector/verbs/centroid.js';

export const FOLD = 'fold';
export const BLOCK = '\0block';
export const COUNT = '\0count';

/** The keys under which `findBlocks` emits. */
export const ROWS = 0;
export const TALLIES = 1;

export interface BlockSpec {
  readonly crs: Crs | null;
  readonly blockSize: number;
  readonly group: string | undefined;
  readonly columns: readonly string[];
}

function tally(table: Table, keys: readonly string[]): Table {
  const distinct = selectColumns(table, keys);
  const { groups, firstRows } = groupRows([...distinct.columns.values()], table.rowCount);
  const counts = new Float64Array(firstRows.length);
  for (const group of groups) counts[group]++;
  return withColumns(takeRows(distinct, firstRows), [[COUNT, numberColumn(counts)]]);
}

/** Emits the rows with their blocks, and how many rows each pair of block and group has. */
export const findBlocks: Task<BlockSpec, { input: Table }, Table> = async (
  { crs, blockSize, group, columns },
  { input },
  { emit, warn },
) => {
  const blockOf = blockFinder(crs, blockSize);
  for (const table of input) {
    checkLatitudes(geometriesOf(table).xy, crs);
    const centres = centroidsOf(geometriesOf(table), crs, warn);
    checkScale(centres.xy, crs, 'Lengths', warn);
    const blocks = new Float64Array(table.rowCount).fill(NaN);
    for (let row = 0; row < table.rowCount; row++) {
      const at = firstVertex(centres, row);
      if (at === firstVertex(centres, row + 1)) continue;
      blocks[row] = blockOf(centres.xy[2 * at], centres.xy[2 * at + 1]);
    }
    const placed = withColumns(table, [[BLOCK, numberColumn(blocks)]]);
    await emit(ROWS, selectColumns(placed, [...columns, BLOCK]));
    await emit(TALLIES, tally(placed, group === undefined ? [BLOCK] : [BLOCK, group]));
  }
};

/** The blocks in ascending order, and the fold of each. */
export interface Folds {
  readonly blocks: Float64Array;
  readonly folds: Int32Array;
}

export function indexIn(sorted: Float64Array, value: number): number {
  let [low, high] = [0, sorted.length - 1];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

export const addFolds: Task<null, { input: Table; dealt: Folds }, Table> = async (
  _,
  { input, dealt },
  { emit },
) => {
  const { blocks, folds } = dealt.at(0);
  for (const table of input) {
    const values = columnOf<NumericColumn>(table, BLOCK).values.map((block) =>
      Number.isNaN(block) ? NaN : folds[indexIn(blocks, block)],
    );
    const kept = [...table.columns.keys()].filter((name) => name !== BLOCK);
    await emit(0, withColumns(selectColumns(table, kept), [[FOLD, numberColumn(values)]]));
  }
};
