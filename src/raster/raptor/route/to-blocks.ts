import { bucketByKey, grown } from '../../../engine/arrays.js';
import { GeometryBuilder } from '../../../vector/geometry/builder.js';
import { firstVertex, type GeometryColumn } from '../../../vector/geometry/layout.js';
import { cellCount, cellWindow, type Tiling } from '../../tiling.js';
import { addTrimmed } from './trim.js';

export interface BlockShapes {
  readonly block: number;
  readonly rows: Int32Array;
  readonly shapes: GeometryColumn;
}

/** Larger features are trimmed to a row of blocks first, rather than read whole for each block. */
const MOST_VERTICES_READ_WHOLE = 512;

/** Every pair of a feature and a block that its box, widened by `margin` pixels, meets. */
function pairWithBlocks(
  shapes: GeometryColumn,
  { area, cellWidth, cellHeight, columns, rows: blockRows }: Tiling,
  margin: number,
): { rows: Int32Array; blocks: Int32Array } {
  const { xy, types } = shapes;
  let rows = new Int32Array(types.length);
  let blocks = new Int32Array(types.length);
  let count = 0;
  for (let row = 0; row < types.length; row++) {
    let xMin = Infinity;
    let yMin = Infinity;
    let xMax = -Infinity;
    let yMax = -Infinity;
    const end = 2 * firstVertex(shapes, row + 1);
    for (let at = 2 * firstVertex(shapes, row); at < end; at += 2) {
      if (xy[at] < xMin) xMin = xy[at];
      if (xy[at] > xMax) xMax = xy[at];
      if (xy[at + 1] < yMin) yMin = xy[at + 1];
      if (xy[at + 1] > yMax) yMax = xy[at + 1];
    }
    if (xMax < 0 || yMax < 0 || xMin >= area.width || yMin >= area.height) continue;
    const firstColumn = (Math.max(xMin - margin, 0) / cellWidth) | 0;
    const lastColumn = Math.min((xMax + margin) / cellWidth, columns - 1) | 0;
    const lastRow = Math.min((yMax + margin) / cellHeight, blockRows - 1) | 0;
    for (let r = (Math.max(yMin - margin, 0) / cellHeight) | 0; r <= lastRow; r++) {
      for (let c = firstColumn; c <= lastColumn; c++, count++) {
        if (count === rows.length)
          [rows, blocks] = [grown(rows, count + 1), grown(blocks, count + 1)];
        rows[count] = row;
        blocks[count] = r * columns + c;
      }
    }
  }
  return { rows, blocks: blocks.subarray(0, count) };
}

/** Deals features in pixel space out to the blocks that they may touch, in block order. */
export function splitAmongBlocks(
  shapes: GeometryColumn,
  blocks: Tiling,
  margin: number,
): BlockShapes[] {
  const pairs = pairWithBlocks(shapes, blocks, margin);
  const { offsets, order } = bucketByKey(pairs.blocks, cellCount(blocks));
  const trimmedToStrip = new Map<number, GeometryColumn>();
  const dealt: BlockShapes[] = [];
  for (let block = 0; block < cellCount(blocks); block++) {
    if (block % blocks.columns === 0) trimmedToStrip.clear();
    const pairCount = offsets[block + 1] - offsets[block];
    if (pairCount === 0) continue;
    const window = cellWindow(blocks, block);
    const builder = new GeometryBuilder(pairCount, pairCount);
    const rows = new Int32Array(pairCount);
    for (let i = offsets[block]; i < offsets[block + 1]; i++) {
      const row = pairs.rows[order[i]];
      let source = shapes;
      if (firstVertex(shapes, row + 1) - firstVertex(shapes, row) > MOST_VERTICES_READ_WHOLE) {
        if (!trimmedToStrip.has(row)) {
          const strip = new GeometryBuilder(1);
          addTrimmed(shapes, row, { ...window, column: 0, width: blocks.area.width }, strip);
          strip.endRow(shapes.types[row]);
          trimmedToStrip.set(row, strip.finish());
        }
        source = trimmedToStrip.get(row)!;
      }
      if (!addTrimmed(source, source === shapes ? row : 0, window, builder)) continue;
      rows[builder.rowCount] = row;
      builder.endRow(shapes.types[row]);
    }
    const { rowCount } = builder;
    if (rowCount > 0)
      dealt.push({ block, rows: rows.subarray(0, rowCount), shapes: builder.finish() });
  }
  return dealt;
}
