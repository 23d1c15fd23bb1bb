import type { Statistic } from '../../table/stats/statistic.js';
import type { Window } from '../grid.js';
import type { Cells, NodeContext, RasterKind, RasterNode } from '../node.js';
import { withLayer, type Layers } from '../nodes/mosaic.js';
import { ARRAY_TYPES } from '../tiff/cell-types.js';
import { cellCount, cellWindow, tilingOf } from '../tiling.js';
import { intersect, toFloats, type Scaling } from '../windows.js';
import { addValues, finishRunning } from './running.js';
import { laneTypeOf, SORTED_STATISTICS, SortedStack } from './sorted-stack.js';

/** A statistic of each pixel over the inputs. They share one scaling, with a positive scale. */
export interface CompositeNode extends Layers, Scaling {
  readonly kind: 'composite';
  readonly statistic: Statistic;
  readonly inputCells: Cells;
}

/** More dates than fit in this are sorted a strip at a time, and read once for each strip. */
const MOST_STACK_BYTES = 2 ** 27;

function inputsAt({ inputs, covers }: CompositeNode, window: Window): RasterNode[] {
  return inputs.filter((_, i) => intersect(covers[i], window));
}

async function sorted(
  node: CompositeNode,
  window: Window,
  context: NodeContext,
): Promise<Float64Array> {
  const { width, height } = window;
  const inputs = inputsAt(node, window);
  const out = context.buffer('float64', width * height);
  if (inputs.length === 0) return out.fill(node.statistic.kind === 'variety' ? 0 : NaN);
  const laneType = laneTypeOf(node.inputCells, inputs.length);
  const rowBytes = inputs.length * width * ARRAY_TYPES[laneType].BYTES_PER_ELEMENT;
  const stripCount = Math.ceil((rowBytes * height) / MOST_STACK_BYTES);
  const strips = tilingOf(window, width, Math.ceil(height / stripCount));
  for (let i = 0; i < cellCount(strips); i++) {
    const strip = cellWindow(strips, i);
    const stack = new SortedStack(laneType, strip, inputs.length);
    try {
      for (const input of inputs) {
        await withLayer(input, strip, inputs.length, context, (pixels) => stack.add(pixels));
      }
      out.set(stack.finish(node.statistic, node), (strip.row - window.row) * width);
    } finally {
      stack.close();
    }
  }
  return out;
}

async function streamed(
  node: CompositeNode,
  window: Window,
  context: NodeContext,
): Promise<Float64Array> {
  const inputs = inputsAt(node, window);
  const [counts, first, second, values] = [0, 1, 2, 3].map((slot) =>
    context.buffer('float64', window.width * window.height, slot).fill(0),
  );
  const running = { counts, first, second };
  for (const input of inputs) {
    await withLayer(input, window, inputs.length, context, (pixels) =>
      addValues(toFloats(pixels, window, values, node), running, node.statistic),
    );
  }
  return finishRunning(running, node.statistic, node.inputs.length);
}

export const kind: RasterKind<CompositeNode> = {
  async read(node, window, context) {
    const compute = SORTED_STATISTICS.includes(node.statistic.kind) ? sorted : streamed;
    return { values: await compute(node, window, context), stride: window.width, nodata: NaN };
  },

  cells: ({ cells }) => cells,

  needs: ({ covers }, window) => covers.map((cover) => intersect(cover, window) && window),
};
