import type { NumericArray } from '../../engine/arrays.js';
import type { RasterKind, RasterNode } from '../node.js';
import { cellTypeOf } from '../windows.js';

/** Whole rows of a grid `width` wide, from `firstRow` on. */
export interface ArrayNode extends RasterNode {
  readonly kind: 'array';
  readonly values: NumericArray;
  readonly width: number;
  readonly firstRow: number;
}

export const kind: RasterKind<ArrayNode> = {
  read({ values, width, firstRow }, { column, row }) {
    const start = (row - firstRow) * width + column;
    return { values: values.subarray(start), stride: width, nodata: NaN };
  },

  cells: ({ values }) => ({ cellType: cellTypeOf(values), nodata: NaN }),

  narrow(node, { row, height }) {
    const start = (row - node.firstRow) * node.width;
    const values = node.values.subarray(start, start + height * node.width);
    return { ...node, values, firstRow: row };
  },
};
