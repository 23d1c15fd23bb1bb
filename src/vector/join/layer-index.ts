import { createHash } from 'node:crypto';
import Flatbush from 'flatbush';
import { range } from '../../engine/arrays.js';
import type { Task } from '../../engine/task.js';
import { concatColumns } from '../../table/column.js';
import { concatTables, selectColumns, type Table } from '../../table/table.js';
import type { Crs } from '../crs/crs.js';
import { geometriesOf } from '../geometry/column.js';
import { unwrap } from '../geometry/unwrap.js';
import { globeOf } from '../measure/globe.js';
import { checkLatitudes } from '../measure/surface.js';
import { shapesOf, type Shapes } from '../relate/shapes.js';

/** The right side of a join, which every task reads. */
export interface IndexedLayer {
  readonly attributes: Table;
  readonly shapes: Shapes;
  /** The row of each item of the tree. Rows without a geometry are left out. */
  readonly rows: Int32Array;
  /** A Flatbush index; absent if there is no item. */
  readonly tree?: Uint8Array;
  /** Of the shapes. Each task may get its own copy of the layer; by this it knows an earlier one. */
  readonly digest?: string;
}

export interface IndexSpec {
  readonly crs: Crs | null;
  readonly columns: readonly string[];
  /** Whether distances will be measured. */
  readonly measures: boolean;
}

export const indexRows: Task<IndexSpec, { chunks: Table }, IndexedLayer> = async (
  { crs, columns, measures },
  { chunks },
  { emit, warn },
) => {
  const tables = [...chunks];
  const geometries = concatColumns(tables.map(geometriesOf));
  if (measures) checkLatitudes(geometries.xy, crs);
  const shapes = shapesOf(unwrap(geometries, globeOf(crs), warn));
  const attributes = concatTables(tables.map((table) => selectColumns(table, columns)));
  const { boxes, trees, dimensions } = shapes;
  const rows = range(0, dimensions.length).filter((row) => dimensions[row] >= 0);
  if (rows.length === 0) return emit(0, { attributes, shapes, rows });
  const tree = new Flatbush(rows.length);
  for (const row of rows) {
    const at = trees[row];
    tree.add(boxes[at], boxes[at + 1], boxes[at + 2], boxes[at + 3]);
  }
  tree.finish();
  const hash = createHash('sha1');
  for (const array of [shapes.xy, shapes.kinds, shapes.rowStarts]) hash.update(array);
  const digest = hash.digest('hex');
  await emit(0, { attributes, shapes, rows, tree: new Uint8Array(tree.data), digest });
};

/** Finds the rows of an indexed layer whose boxes meet a box, on a map that may wrap round. */
export class RowSearch {
  readonly tree: Flatbush | undefined;
  /** The rows that the last search met only across the edge of the map. */
  readonly wrapped: Set<number> = new Set();

  constructor(
    readonly layer: IndexedLayer,
    readonly turn: number,
  ) {
    this.tree = layer.tree && Flatbush.from(layer.tree.buffer, layer.tree.byteOffset);
  }

  /** Whether a box, moved by a turn, still meets the layer's. */
  wraps(west: number, east: number): boolean {
    const { tree, turn } = this;
    return turn > 0 && tree !== undefined && (west + turn <= tree.maxX || east - turn >= tree.minX);
  }

  /** The rows, ascending. */
  find(box: Float64Array): number[] {
    const { tree, turn, wrapped } = this;
    if (wrapped.size > 0) wrapped.clear();
    if (!tree) return [];
    const { rows } = this.layer;
    let found = tree.search(box[0], box[1], box[2], box[3]);
    for (let i = 0; i < found.length; i++) found[i] = rows[found[i]];
    if (this.wraps(box[0], box[2])) {
      for (const shift of [-turn, turn]) {
        for (const item of tree.search(box[0] + shift, box[1], box[2] + shift, box[3]))
          wrapped.add(rows[item]);
      }
      if (wrapped.size > 0) found = [...new Set([...found, ...wrapped])];
    }
    return found.length > 1 ? found.sort((a, b) => a - b) : found;
  }
}
