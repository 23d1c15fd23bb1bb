import { cellsOf } from './node-kinds.js';
import type { Cells, RasterNode } from './node.js';
import { ARRAY_TYPES } from './tiff/cell-types.js';

/** The cells of values worked out from a node's: single precision where that holds its own. */
export function floatCellsOf(node: RasterNode): Cells {
  const { cellType } = cellsOf(node);
  const isSingle = cellType === 'float32' || cellType === 'float16';
  const fits = isSingle || ARRAY_TYPES[cellType].BYTES_PER_ELEMENT <= 2;
  return { cellType: fits ? 'float32' : 'float64', nodata: NaN };
}
