import type { Task } from '../../engine/task.js';
import type { Column } from '../../table/column.js';
import { withColumns, type Table } from '../../table/table.js';
import type { Window } from '../grid.js';
import type { RasterNode } from '../node.js';
import { prefetch } from '../prefetch.js';
import { withReader } from '../window-reader.js';
import { encodePixels } from './format.js';

/** The pixels that one row is to hold. */
export interface RowPixels {
  readonly row: number;
  readonly window: Window;
  readonly nodes: ReadonlyMap<string, RasterNode>;
}

export interface EncodeSpec {
  readonly bands: readonly string[];
  readonly rows: readonly RowPixels[];
}

/** Adds a column of bytes for each band. */
export const encodeTiles: Task<EncodeSpec, { input: Table }, Table> = async (
  { bands, rows },
  { input },
  { emit },
) => {
  const table = input.at(0);
  const cells = new Map(
    bands.map((band) => [band, new Array<Uint8Array | null>(table.rowCount).fill(null)]),
  );
  await prefetch(rows.map(({ nodes, window }) => [nodes.values(), [window]]));
  for (const { row, window, nodes } of rows) {
    // A reader for each row, since rows may be of as many files as there are rows.
    await withReader(async (reader) => {
      for (const [band, node] of nodes)
        cells.get(band)![row] = encodePixels(await reader.read(node, window), window);
    });
  }
  const columns = Array.from(cells, ([band, items]): [string, Column] => [
    band,
    { type: 'object', items },
  ]);
  await emit(0, withColumns(table, columns));
};
