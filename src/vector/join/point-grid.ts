// Many points fall where others have fallen. So what the tree and the edges say about a small cell is
// remembered: which rows come near it, and which of those hold all of it.
import type Flatbush from 'flatbush';
import { grown } from '../../engine/arrays.js';
import { locate, Location } from '../relate/locate.js';
import { EdgeSearch } from '../relate/shapes.js';
import type { IndexedLayer } from './layer-index.js';
import type { Pairs } from './pairs.js';

const CELLS_PER_ROW = 32;
const LEAST_CELLS = 2 ** 12;
const MOST_CELLS = 2 ** 20;
/** A cell is worked out when a second point falls in it, unless it is too crowded to help. */
const UNSEEN = 0;
const SEEN_ONCE = 1;
const CROWDED = 2;
const FIRST_LIST = 3;
const MOST_ROWS = 48;

let last: { readonly digest?: string; readonly grid: WeakRef<PointGrid> } | undefined;

/** The grid that this thread's last task left, if it is of the same layer. It changes no answer. */
export function gridOf(layer: IndexedLayer, tree: Flatbush): PointGrid {
  const kept = last?.digest === layer.digest ? last?.grid.deref() : undefined;
  const grid = kept ?? new PointGrid(layer, tree);
  last = { digest: layer.digest, grid: new WeakRef(grid) };
  return grid;
}

export class PointGrid {
  private readonly columns: number;
  private readonly lines: number;
  private readonly perX: number;
  private readonly perY: number;
  /** A state, or where the cell's list is: a count, then 2 × row, plus 1 if it holds the cell. */
  private readonly cells: Int32Array;
  private lists: Int32Array = new Int32Array(1024);
  private listsEnd = FIRST_LIST;
  private readonly edges = new EdgeSearch();

  constructor(
    private readonly layer: IndexedLayer,
    private readonly tree: Flatbush,
  ) {
    const count = Math.min(MOST_CELLS, Math.max(LEAST_CELLS, CELLS_PER_ROW * tree.numItems));
    const width = tree.maxX - tree.minX || 1;
    const height = tree.maxY - tree.minY || 1;
    this.columns = Math.min(count, Math.ceil(Math.sqrt((count * width) / height)));
    this.lines = Math.ceil(count / this.columns);
    this.perX = (this.columns - 0.5) / width;
    this.perY = (this.lines - 0.5) / height;
    this.cells = new Int32Array(this.columns * this.lines);
  }

  /** Pairs `left` with the rows in which the vertex has one of the `locations`. False if it cannot. */
  match(xy: Float64Array, vertex: number, locations: number, left: number, pairs: Pairs): boolean {
    const { tree, cells } = this;
    const x = xy[2 * vertex];
    const y = xy[2 * vertex + 1];
    if (x < tree.minX || x > tree.maxX || y < tree.minY || y > tree.maxY) return true;
    const column = Math.floor((x - tree.minX) * this.perX);
    const line = Math.floor((y - tree.minY) * this.perY);
    const cell = line * this.columns + column;
    if (cells[cell] < CROWDED)
      cells[cell] = cells[cell] === UNSEEN ? SEEN_ONCE : this.listRows(column, line);
    const list = cells[cell];
    if (!(list >= FIRST_LIST)) return false;
    const { lists } = this;
    for (let i = list + 1; i <= list + lists[list]; i++) {
      const row = lists[i] >> 1;
      const location = lists[i] & 1 ? Location.InArea : locate(this.layer.shapes, row, xy, vertex);
      if (locations & (1 << location)) pairs.add(left, row);
    }
    return true;
  }

  private listRows(column: number, line: number): number {
    const { tree, edges, perX, perY } = this;
    const { shapes, rows } = this.layer;
    const { box } = edges;
    // A little over the cell, since rounding decides which cell a point is given to.
    box[0] = tree.minX + (column - 0.01) / perX;
    box[1] = tree.minY + (line - 0.01) / perY;
    box[2] = tree.minX + (column + 1.01) / perX;
    box[3] = tree.minY + (line + 1.01) / perY;
    const items = tree.search(box[0], box[1], box[2], box[3]);
    if (items.length > MOST_ROWS) return CROWDED;
    const list = this.listsEnd++;
    this.lists = grown(this.lists, this.listsEnd + items.length);
    for (const item of items.sort((a, b) => a - b)) {
      edges.run(shapes, rows[item]);
      const isEven = edges.count === 0;
      if (isEven && locate(shapes, rows[item], box, 0) === Location.Outside) continue;
      this.lists[this.listsEnd++] = 2 * rows[item] + Number(isEven);
    }
    this.lists[list] = this.listsEnd - list - 1;
    return list;
  }
}
