import type { RasterKind } from '../node.js';
import type { Pixels } from '../pixels.js';
import { holderOf } from '../windows.js';
import type { MapNode } from './program.js';
import { runVectorFormula } from './vector-kernel.js';

export const kind: RasterKind<MapNode> = {
  async read(node, window, context) {
    const inputs: Pixels[] = [];
    for (const input of node.inputs) inputs.push(await context.read(input, window));
    const { cellType, nodata } = holderOf(node.cells);
    const values = context.buffer(cellType, window.width * window.height);
    const output = { values, stride: window.width, nodata };
    const { steps } = node;
    if (!runVectorFormula(steps, inputs, output, window.height)) {
      (await import('./compile.js')).runFormula(steps, inputs, output, window.height);
    }
    return output;
  },

  cells: ({ cells }) => cells,
};
