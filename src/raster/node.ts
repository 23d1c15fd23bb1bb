// What a kind of raster node is. Each kind is a file, named by one line in node-kinds.ts.
import type { NumericArray } from '../engine/arrays.js';
import type { Window } from './grid.js';
import type { NodeKindName } from './node-kinds.js';
import type { Pixels } from './pixels.js';
import type { CellType } from './tiff/cell-types.js';

/** A raster as a function from windows to pixels: a tree of plain data, evaluated inside tasks. */
export interface RasterNode {
  readonly kind: NodeKindName;
  /** Every node below this one is here, and nowhere else, so that any tree can be walked. */
  readonly inputs?: readonly RasterNode[];
}

/** How a node's values would be stored. A read may give them in a wider type. */
export interface Cells {
  readonly cellType: CellType;
  /** The stored value that stands for missing, or NaN if there is none. */
  readonly nodata: number;
  /** The values are doubles, which storing them in `cellType` would round. */
  readonly rounded?: boolean;
}

/** What a node may use while it computes one window. Await each read before the next. */
export interface NodeContext {
  /**
   * An input's pixels, in a window that lies inside its grid. Do not change them. Those of the
   * node's own window last as long as its result, and may be returned; any others last until the
   * next read of a different window.
   */
  read(input: RasterNode, window: Window): Promise<Pixels>;
  /** An array that is the node's own from one read to the next, with whatever was left in it. */
  buffer<Type extends CellType>(cellType: Type, length: number, slot?: number): ArrayOf<Type>;
  /** An open file or a compiled loop, made once for each key. Its `close()` is called at the end. */
  keep<Kept>(key: unknown, make: () => Kept | Promise<Kept>): Promise<Kept>;
}

export type ArrayOf<Type extends CellType> = Type extends 'float64'
  ? Float64Array
  : Type extends 'float32'
    ? Float32Array
    : NumericArray;

/** The whole behaviour of one kind of node. A pixel's value never depends on the window. */
export interface RasterKind<Node extends RasterNode> {
  read(node: Node, window: Window, context: NodeContext): Pixels | Promise<Pixels>;
  cells(node: Node): Cells;
  /**
   * For each input, a window that holds all that is read for `window` or any part of it, margins
   * included; `null` if nothing is. Without this method, each input is read at `window` itself.
   */
  needs?(node: Node, window: Window): readonly (Window | null)[];
  /** For a node that holds data: one with the same pixels inside `window`, and less data. */
  narrow?(node: Node, window: Window): Node;
  /** Loads what the methods that cannot wait depend on. It runs before them, on every thread. */
  prepare?(node: Node): Promise<void>;
}

export const FLOAT64_CELLS: Cells = { cellType: 'float64', nodata: NaN };
