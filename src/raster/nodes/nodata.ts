import { addNodata, asStored } from '../nodata.js';
import { cellsOf } from '../node-kinds.js';
import type { RasterKind, RasterNode } from '../node.js';
import { ARRAY_TYPES } from '../tiff/cell-types.js';

/** Makes one more stored value missing. */
export interface NodataNode extends RasterNode {
  readonly kind: 'nodata';
  readonly inputs: readonly [RasterNode];
  readonly nodata: number;
}

export const kind: RasterKind<NodataNode> = {
  read: async ({ inputs, nodata }, window, context) =>
    addNodata(await context.read(inputs[0], window), window, nodata),

  cells({ inputs, nodata }) {
    const cells = cellsOf(inputs[0]);
    if (!Number.isNaN(cells.nodata)) return cells;
    return { ...cells, nodata: asStored(nodata, new ARRAY_TYPES[cells.cellType](0)) };
  },
};
