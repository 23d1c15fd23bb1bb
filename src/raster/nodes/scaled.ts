import { cellsOf } from '../node-kinds.js';
import type { RasterKind, RasterNode } from '../node.js';
import { computedCells, toFloats } from '../windows.js';

/** `stored * scale + offset`, in doubles. */
export interface ScaledNode extends RasterNode {
  readonly kind: 'scaled';
  readonly inputs: readonly [RasterNode];
  readonly scale: number;
  readonly offset: number;
}

export const kind: RasterKind<ScaledNode> = {
  async read(node, window, context) {
    const target = context.buffer('float64', window.width * window.height);
    const values = toFloats(await context.read(node.inputs[0], window), window, target, node);
    return { values, stride: window.width, nodata: NaN };
  },

  cells: ({ inputs }) => computedCells([cellsOf(inputs[0])]),
};
