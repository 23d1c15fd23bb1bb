import type { Cells, RasterKind, RasterNode } from '../node.js';
import { missingPixels } from '../windows.js';

/** Missing everywhere. */
export interface EmptyNode extends RasterNode {
  readonly kind: 'empty';
  readonly cells: Cells;
}

export const kind: RasterKind<EmptyNode> = {
  read: ({ cells }, window, context) => missingPixels(cells, window, context),

  cells: ({ cells }) => cells,
};
