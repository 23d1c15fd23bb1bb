import { cellsOf } from './node-kinds.js';
import type { Cells, RasterNode } from './node.js';
import { computedCells } from './windows.js';

/** The cells of values worked out from a node's. */
export function floatCellsOf(node: RasterNode): Cells {
  return computedCells([cellsOf(node)]);
}
