import type { NumericArray } from '../engine/arrays.js';
import type { Window } from './grid.js';
import { kindOf, loadKinds } from './node-kinds.js';
import type { ArrayOf, NodeContext, RasterNode } from './node.js';
import type { Pixels } from './pixels.js';
import { prefetch, readsRemotely } from './prefetch.js';
import { ARRAY_TYPES, type CellType } from './tiff/cell-types.js';

const sameWindow = (a: Window, b: Window): boolean =>
  a.column === b.column && a.row === b.row && a.width === b.width && a.height === b.height;

interface NodeState {
  readonly buffers: NumericArray[];
  last?: { readonly window: Window; readonly pixels: Pixels };
}

/**
 * Evaluates raster nodes. It opens each file once, so the bands of a tile share its decoding, and
 * computes a node once for a window, however many others use it.
 */
export class WindowReader {
  private readonly states = new Map<RasterNode, NodeState>();
  private readonly kept = new Map<unknown, unknown>();
  /** Serves the reads of other windows, which would overwrite what this one has lent out. */
  private inner: WindowReader | undefined;
  private window: Window | undefined;

  /** The pixels last until another window is read or the reader closes. Await each read in turn. */
  async read(node: RasterNode, window: Window): Promise<Pixels> {
    if (!this.window || !sameWindow(this.window, window)) this.window = window;
    let state = this.states.get(node);
    if (!state) {
      await loadKinds(node);
      this.states.set(node, (state = { buffers: [] }));
    }
    // By identity: a window that is read again after another has lost its buffers' contents.
    const current = this.window;
    if (state.last?.window === current) return state.last.pixels;
    // Inputs are read in turn, but can download side by side.
    if ((node.inputs?.length ?? 0) > 1 && readsRemotely(node)) await prefetch([[[node], [window]]]);
    const pixels = await kindOf(node).read(node, window, this.contextFor(state, window));
    state.last = { window: current, pixels };
    return pixels;
  }

  close(): void {
    for (const kept of this.kept.values()) (kept as { close?: () => void } | null)?.close?.();
    this.inner?.close();
    this.kept.clear();
    this.states.clear();
  }

  private contextFor({ buffers }: NodeState, own: Window): NodeContext {
    return {
      read: (input, window) =>
        (sameWindow(window, own) ? this : (this.inner ??= new WindowReader())).read(input, window),
      buffer<Type extends CellType>(cellType: Type, length: number, slot: number = 0) {
        const type = ARRAY_TYPES[cellType];
        const old = buffers[slot] as NumericArray | undefined;
        if (!old || old.constructor !== type || old.length < length) {
          buffers[slot] = new type(length);
        }
        return buffers[slot].subarray(0, length) as ArrayOf<Type>;
      },
      keep: async <Kept>(key: unknown, make: () => Kept | Promise<Kept>) => {
        if (!this.kept.has(key)) this.kept.set(key, await make());
        return this.kept.get(key) as Kept;
      },
    };
  }
}

/** Runs `use` with a reader of its own, which is closed afterwards. */
export async function withReader<Result>(
  use: (reader: WindowReader) => Promise<Result>,
): Promise<Result> {
  const reader = new WindowReader();
  try {
    return await use(reader);
  } finally {
    reader.close();
  }
}
