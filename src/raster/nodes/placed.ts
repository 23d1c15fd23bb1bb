import type { Window } from '../grid.js';
import { cellsOf } from '../node-kinds.js';
import type { RasterKind, RasterNode } from '../node.js';
import { cellTypeOf, missingPixels, paste } from '../windows.js';

/** Along one axis, pixel i takes the input's pixel `floor(start + (i + 0.5) * step)`. */
export interface Axis {
  readonly start: number;
  readonly step: number;
  /** The input's pixels along this axis. */
  readonly length: number;
}

/** The input on a grid with the same axes, by nearest neighbour. Outside it, pixels are missing. */
export interface PlacedNode extends RasterNode {
  readonly kind: 'placed';
  readonly inputs: readonly [RasterNode];
  readonly x: Axis;
  readonly y: Axis;
}

/** A centre on the edge between two pixels goes to the later one, whatever the rounding. */
const NUDGE = 1e-9;

const sourceOf = ({ start, step }: Axis, i: number): number =>
  Math.floor(start + (i + 0.5) * step + NUDGE);

/** The pixels, from `first` up to `end`, that have a source. `step` is positive. */
function covered(axis: Axis, first: number, end: number): [number, number] {
  const firstAtLeast = (source: number): number => {
    let i = Math.min(Math.max(Math.floor((source - axis.start) / axis.step) - 2, first), end);
    while (i < end && sourceOf(axis, i) < source) i++;
    return i;
  };
  return [firstAtLeast(0), firstAtLeast(axis.length)];
}

/** The part of a window that the input covers. */
export function coveredPart({ x, y }: Pick<PlacedNode, 'x' | 'y'>, window: Window): Window | null {
  const [column, right] = covered(x, window.column, window.column + window.width);
  const [row, bottom] = covered(y, window.row, window.row + window.height);
  if (column === right || row === bottom) return null;
  return { column, row, width: right - column, height: bottom - row };
}

function sourceWindow({ x, y }: PlacedNode, part: Window): Window {
  const column = sourceOf(x, part.column);
  const row = sourceOf(y, part.row);
  const width = sourceOf(x, part.column + part.width - 1) + 1 - column;
  return { column, row, width, height: sourceOf(y, part.row + part.height - 1) + 1 - row };
}

export const kind: RasterKind<PlacedNode> = {
  async read(node, window, context) {
    const [input] = node.inputs;
    const part = coveredPart(node, window);
    if (!part) return missingPixels(cellsOf(input), window, context);
    const from = sourceWindow(node, part);
    const { values, stride, nodata } = await context.read(input, from);
    const { width, height } = part;
    const out = context.buffer(cellTypeOf(values), width * height, 1);
    const columns = context.buffer('int32', width, 2);
    for (let i = 0; i < width; i++) columns[i] = sourceOf(node.x, part.column + i) - from.column;
    for (let row = 0, at = 0, previous = -1; row < height; row++, at += width) {
      const start = (sourceOf(node.y, part.row + row) - from.row) * stride;
      if (start === previous) out.copyWithin(at, at - width, at);
      else if (node.x.step === 1) out.set(values.subarray(start, start + width), at);
      else for (let i = 0; i < width; i++) out[at + i] = values[start + columns[i]];
      previous = start;
    }
    const pixels = { values: out, stride: width, nodata };
    if (width === window.width && height === window.height) return pixels;
    const whole = missingPixels(cellsOf(input), window, context);
    paste(pixels, part, whole, window);
    return whole;
  },

  cells: ({ inputs }) => cellsOf(inputs[0]),

  needs(node, window) {
    const part = coveredPart(node, window);
    return [part && sourceWindow(node, part)];
  },
};
