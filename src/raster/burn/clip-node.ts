import { cellsOf } from '../node-kinds.js';
import type { RasterKind, RasterNode } from '../node.js';
import { missingPixels, paste } from '../windows.js';
import { blocksMet, type BurnNode } from './node.js';

/** The first input, missing where the features of the second are not; or, inverted, where they are. */
export interface ClipNode extends RasterNode {
  readonly kind: 'clip';
  readonly inputs: readonly [RasterNode, BurnNode];
  readonly invert: boolean;
}

export const kind: RasterKind<ClipNode> = {
  async read({ inputs: [input, burn], invert }, window, context) {
    const { width, height } = window;
    const cells = cellsOf(input);
    const { values: flags } = await context.read(burn, window);
    const isKept = (at: number): boolean => Number.isNaN(flags[at]) === invert;
    let first = 0;
    while (first < flags.length && !isKept(first)) first++;
    if (first === flags.length) return missingPixels(cells, window, context);

    const pixels = await context.read(input, window);
    let firstGap = 0;
    while (firstGap < flags.length && isKept(firstGap)) firstGap++;
    if (firstGap === flags.length) return pixels;
    const output = missingPixels(cells, window, context);
    paste(pixels, window, output, window);
    for (let at = firstGap; at < width * height; at++)
      if (!isKept(at)) output.values[at] = output.nodata;
    return output;
  },

  cells: ({ inputs }) => cellsOf(inputs[0]),

  needs: ({ inputs, invert }, window) => [
    invert || blocksMet(inputs[1].placed, window).length > 0 ? window : null,
    window,
  ],
};
