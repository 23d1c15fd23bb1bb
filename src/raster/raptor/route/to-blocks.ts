import type { GeometryColumn } from '../../../vector/geometry/layout.js';
import type { Tiling } from '../../tiling.js';
import { withKernel } from '../kernel.js';

export interface BlockShapes {
  readonly block: number;
  readonly rows: Int32Array;
  /** Without the detail that cannot matter inside the block. */
  readonly shapes: GeometryColumn;
}

/**
 * Deals features in pixel space out to the blocks that they may touch, or come within `margin`
 * pixels of, in block order. The blocks cover a whole grid.
 */
export function splitAmongBlocks(
  shapes: GeometryColumn,
  { area: { width, height }, cellWidth, cellHeight }: Tiling,
  margin: number,
): BlockShapes[] {
  return withKernel((kernel) => {
    const blockSize = [Math.min(cellWidth, width), Math.min(cellHeight, height)];
    kernel.wasm.splitAmongBlocks(kernel.putShapes(shapes), width, height, ...blockSize, margin);
    const results = kernel.results();
    const dealt: BlockShapes[] = [];
    for (let block = results.number(); block >= 0; block = results.number()) {
      dealt.push({ block, rows: results.array(Int32Array), shapes: results.shapes() });
    }
    return dealt;
  });
}
