// Reading a window that reaches past the edge of a grid, as kernels do.
import { wholeWindow, type Grid, type Window } from './grid.js';
import type { NodeContext, RasterNode } from './node.js';
import { intersect, toFloats } from './windows.js';

/** The values of a window, row by row, with NaN for missing. */
export interface Padded extends Window {
  readonly values: Float64Array;
}

/** Whether the grid goes once round the Earth, so that its last column lies beside its first. */
export function wrapsAround({ crs, transform: t, width }: Grid): boolean {
  if (!crs?.geographic || t[2] !== 0 || t[4] !== 0) return false;
  return Math.abs(360 / (Math.abs(t[1]) * crs.unitDegrees) - width) < 0.01;
}

export function widened(window: Window, across: number, down: number): Window {
  const [column, row] = [window.column - across, window.row - down];
  return { column, row, width: window.width + 2 * across, height: window.height + 2 * down };
}

/** The part of the grid that `readPadded` reads. */
export function paddedNeed(grid: Grid, window: Window): Window | null {
  const passesSeam = window.column < 0 || window.column + window.width > grid.width;
  const reach = passesSeam && wrapsAround(grid) ? { column: 0, width: grid.width } : {};
  return intersect({ ...window, ...reach }, wholeWindow(grid));
}

const PADDED_SLOT = 8;
const PART_SLOT = 9;

/** Outside the grid, pixels are missing. The values last until the node calls this again. */
export async function readPadded(
  input: RasterNode,
  grid: Grid,
  window: Window,
  context: NodeContext,
): Promise<Padded> {
  const { column, row, width, height } = window;
  const values = context.buffer('float64', width * height, PADDED_SLOT);
  const inside = intersect(window, wholeWindow(grid));
  if (inside?.width === width && inside.height === height) {
    return { ...window, values: toFloats(await context.read(input, window), window, values) };
  }
  values.fill(NaN);
  const wraps = wrapsAround(grid);
  const lastTurn = wraps ? Math.floor((column + width - 1) / grid.width) : 0;
  for (let turn = wraps ? Math.floor(column / grid.width) : 0; turn <= lastTurn; turn++) {
    const left = column - turn * grid.width;
    const part = intersect({ ...window, column: left }, wholeWindow(grid));
    if (!part) continue;
    const floats = context.buffer('float64', part.width * part.height, PART_SLOT);
    toFloats(await context.read(input, part), part, floats);
    for (let y = 0; y < part.height; y++) {
      const at = (part.row + y - row) * width + part.column - left;
      values.set(floats.subarray(y * part.width, (y + 1) * part.width), at);
    }
  }
  return { ...window, values };
}
