import { filledList, List } from './list';
import { greater, lesser } from './numbers';
import { putList, putNumber } from './results';
import { emptyShapes, putShapes, Shapes } from './shapes';
import { addTrimmed, trimTo } from './trim';

/** Larger features are trimmed to a row of blocks first, rather than read whole for each block. */
const MOST_COORDINATES_READ_WHOLE = 1024;

let width = 0;
let height = 0;
let blockWidth = 0;
let blockHeight = 0;
let columns = 0;
/** For each block, the rows that may touch it, if there are any. */
let rowsByBlock!: List<List<i32> | null>;
/** Large features, trimmed to the row of blocks at hand, and for each its place among them. */
let strip!: Shapes;
let rowsInStrip!: Map<i32, i32>;

/** Lists a row under every block that its box, widened by `margin` pixels, meets. */
function listRow(shapes: Shapes, row: i32, margin: f64): void {
  let least = f64x2.splat(Infinity);
  let most = f64x2.splat(-Infinity);
  const end = shapes.xy.data + 8 * shapes.rowStart(row + 1);
  for (let at = shapes.xy.data + 8 * shapes.rowStart(row); at < end; at += 16) {
    least = f64x2.pmin(least, v128.load(at));
    most = f64x2.pmax(most, v128.load(at));
  }
  const xMin = f64x2.extract_lane(least, 0);
  const yMin = f64x2.extract_lane(least, 1);
  const xMax = f64x2.extract_lane(most, 0);
  const yMax = f64x2.extract_lane(most, 1);
  if (xMax < 0 || yMax < 0 || xMin >= <f64>width || yMin >= <f64>height) return;
  const firstColumn = <i32>greater(xMin - margin, 0) / blockWidth;
  const lastColumn = <i32>lesser(xMax + margin, width - 1) / blockWidth;
  const lastRow = <i32>lesser(yMax + margin, height - 1) / blockHeight;
  for (let down = <i32>greater(yMin - margin, 0) / blockHeight; down <= lastRow; down++) {
    for (let block = down * columns + firstColumn; block <= down * columns + lastColumn; block++) {
      let rows = rowsByBlock[block];
      if (!rows) rowsByBlock[block] = rows = new List<i32>(16);
      rows.push(row);
    }
  }
}

function isLarge(shapes: Shapes, row: i32): bool {
  return shapes.rowStart(row + 1) - shapes.rowStart(row) > MOST_COORDINATES_READ_WHOLE;
}

function dealTo(block: i32, shapes: Shapes, rows: List<i32>): void {
  const left = (block % columns) * blockWidth;
  const top = (block / columns) * blockHeight;
  const bottom = top + min(blockHeight, height - top);
  trimTo(0, top, width, bottom);
  let coordinates = 0;
  for (let i = 0; i < rows.size; i++) {
    const row = rows[i];
    coordinates += min(shapes.rowStart(row + 1) - shapes.rowStart(row), 64);
    if (!isLarge(shapes, row) || rowsInStrip.has(row)) continue;
    rowsInStrip.set(row, strip.types.size);
    addTrimmed(shapes, row, strip);
    strip.endRow(shapes.types[row]);
  }

  trimTo(left, top, left + min(blockWidth, width - left), bottom);
  const trimmed = emptyShapes(rows.size, coordinates);
  for (let i = 0; i < rows.size; i++) {
    const row = rows[i];
    const isLeft = isLarge(shapes, row)
      ? addTrimmed(strip, rowsInStrip.get(row), trimmed)
      : addTrimmed(shapes, row, trimmed);
    if (!isLeft) continue;
    rows[trimmed.types.size] = row;
    trimmed.endRow(shapes.types[row]);
  }
  rows.size = trimmed.types.size;
  if (rows.size == 0) return;
  putNumber(block);
  putList(rows);
  putShapes(trimmed);
}

/** Puts, for each block that features may touch, its number, their rows and their shapes; then -1. */
export function splitAmongBlocks(
  shapes: Shapes,
  gridWidth: i32,
  gridHeight: i32,
  cellWidth: i32,
  cellHeight: i32,
  margin: f64,
): void {
  width = gridWidth;
  height = gridHeight;
  blockWidth = cellWidth;
  blockHeight = cellHeight;
  columns = (width - 1) / blockWidth + 1;
  rowsByBlock = filledList<List<i32> | null>(columns * ((height - 1) / blockHeight + 1), 0);
  for (let row = 0; row < shapes.types.size; row++) listRow(shapes, row, margin);

  strip = emptyShapes(16, 1024);
  rowsInStrip = new Map<i32, i32>();
  for (let block = 0; block < rowsByBlock.size; block++) {
    if (block % columns == 0 && rowsInStrip.size > 0) rowsInStrip.clear();
    const rows = rowsByBlock[block];
    if (rows) dealTo(block, shapes, rows);
  }
  putNumber(-1);
}
