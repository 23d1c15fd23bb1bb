// Features as pixels. The runs are those of the join, so the rules agree with zonalStats.
import { concatArrays } from '../../engine/arrays.js';
import type { Window } from '../grid.js';
import type { Cells, NodeContext, RasterKind, RasterNode } from '../node.js';
import { buildRuns } from '../raptor/runs/build-runs.js';
import { RUN, type Runs } from '../raptor/runs/tiled-runs.js';
import { cellWindow, tilingOf } from '../tiling.js';
import { cellsUnder, missingPixels, paste } from '../windows.js';
import type { PlacedShapes } from './shapes.js';

/** What a pixel gets where several features have it. */
export type Merge = 'last' | 'first' | 'sum' | 'min' | 'max';

export interface BurnNode extends RasterNode {
  readonly kind: 'burn';
  readonly placed: PlacedShapes;
  /** For features without values of their own. */
  readonly value: number;
  readonly merge: Merge;
  /** The value where there is no feature, or NaN. */
  readonly fill: number;
  readonly cells: Cells;
}

interface BlockRuns {
  readonly area: Window;
  readonly runs: Runs | undefined;
  readonly values: Float64Array | undefined;
}

function runsOfBlock({ grid, rule, blocks, byBlock }: PlacedShapes, block: number): BlockRuns {
  const area = cellWindow(blocks, block);
  const features = byBlock.get(block)!;
  const tiles = tilingOf(area, area.width, area.height);
  const tile = buildRuns(
    features.map(({ shapes }) => shapes),
    grid,
    tiles,
    rule,
    true,
  ).at(0);
  const values = features[0].values && concatArrays(features.map(({ values }) => values!));
  return { area, runs: tile?.whole ?? tile?.partial, values };
}

function mergeRun(
  pixels: Float64Array,
  start: number,
  end: number,
  value: number,
  merge: Merge,
): void {
  if (merge === 'last') pixels.fill(value, start, end);
  for (let at = start; merge !== 'last' && at < end; at++) {
    const old = pixels[at];
    if (old !== old || (merge === 'min' && value < old) || (merge === 'max' && value > old))
      pixels[at] = value;
    else if (merge === 'sum') pixels[at] = old + value;
  }
}

function paint(
  node: BurnNode,
  { area, runs: found, values }: BlockRuns,
  window: Window,
  pixels: Float64Array,
): void {
  if (!found) return;
  const { runs, weights, offsets, features } = found;
  for (let stretch = 0; stretch < features.length; stretch++) {
    const value = values ? values[features[stretch]] : node.value;
    if (Number.isNaN(value)) continue;
    for (let run = offsets[stretch]; run < offsets[stretch + 1]; run++) {
      const row = area.row + runs[RUN * run] - window.row;
      const column = area.column + runs[RUN * run + 1] - window.column;
      const start = Math.max(column, 0);
      const end = Math.min(column + runs[RUN * run + 2], window.width);
      if (row < 0 || row >= window.height || start >= end) continue;
      const at = row * window.width;
      mergeRun(pixels, at + start, at + end, weights ? value * weights[run] : value, node.merge);
    }
  }
}

export function blocksMet({ blocks, byBlock }: PlacedShapes, window: Window): number[] {
  return cellsUnder(blocks, window).filter((block) => byBlock.has(block));
}

/** Keeps the runs of the last window's blocks, which the next often shares. */
async function runsUnder(
  { placed }: BurnNode,
  window: Window,
  context: NodeContext,
): Promise<BlockRuns[]> {
  const kept = await context.keep(placed, () => new Map<number, BlockRuns>());
  const blocks = blocksMet(placed, window);
  const found = blocks.map((block) => kept.get(block) ?? runsOfBlock(placed, block));
  kept.clear();
  blocks.forEach((block, i) => kept.set(block, found[i]));
  return found;
}

export const kind: RasterKind<BurnNode> = {
  async read(node, window, context) {
    const values = context.buffer('float64', window.width * window.height, 1).fill(NaN);
    for (const runs of await runsUnder(node, window, context)) paint(node, runs, window, values);
    if (!Number.isNaN(node.fill)) {
      for (let i = 0; i < values.length; i++) if (values[i] !== values[i]) values[i] = node.fill;
    }
    const pixels = { values, stride: window.width, nodata: NaN };
    if (node.cells.cellType === 'float64') return pixels;
    const output = missingPixels(node.cells, window, context);
    paste(pixels, window, output, window);
    return output;
  },

  cells: ({ cells }) => cells,

  narrow(node, window) {
    const { placed } = node;
    const byBlock = new Map(
      blocksMet(placed, window).map((block) => [block, placed.byBlock.get(block)!]),
    );
    return { ...node, placed: { ...placed, byBlock } };
  },
};
