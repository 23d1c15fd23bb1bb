// Takes a feature's spans of pixels, in whole-grid coordinates, and cuts them at tile borders.
import { bottom, left, right, top } from './block';
import { filledList, List } from './list';
import { putList, putNumber } from './results';

/** As `Runs` in src/raster/raptor/runs/tiled-runs.ts. */
@final
class Runs {
  runs: List<i32> = new List<i32>(3 * 1024);
  weights: List<f64> = new List<f64>(0);
  offsets: List<i32> = new List<i32>(32);
  features: List<i32> = new List<i32>(32);
  feature: i32 = -1;
  pixelCount: i64 = 0;
  firstRow: i32 = i32.MAX_VALUE;
  lastRow: i32 = -1;
}

let tileWidth = 0;
let tileHeight = 0;
let tileColumns = 0;
let keepsWholeApart = true;
let feature = -1;
/** Two places for each tile: for the runs of weight 1, and for the others. */
let runsByTile!: List<Runs | null>;

/** Unless `wholeApart`, every run is kept with its weight, in pixel order. */
export function startTiles(width: i32, height: i32, wholeApart: bool): void {
  tileWidth = width;
  tileHeight = height;
  tileColumns = (right - left - 1) / width + 1;
  keepsWholeApart = wholeApart;
  feature = -1;
  runsByTile = filledList<Runs | null>(2 * tileColumns * ((bottom - top - 1) / height + 1), 0);
}

export function nextFeature(): void {
  feature++;
}

function startStretch(place: i32): Runs {
  let list = runsByTile[place];
  if (!list) runsByTile[place] = list = new Runs();
  list.feature = feature;
  list.features.push(feature);
  list.offsets.push(list.runs.size / 3);
  return list;
}

/** Adds the columns from `start` up to `end`, which lie inside the block. */
export function addRuns(row: i32, start: i32, end: i32, weight: f64, isWeighted: bool): void {
  const tileRow = <i32>(<u32>(row - top) / <u32>tileHeight);
  const rowInTile = row - top - tileRow * tileHeight;
  const tileColumn = <i32>(<u32>(start - left) / <u32>tileWidth);
  let column = start - left - tileColumn * tileWidth;
  let place = 2 * (tileRow * tileColumns + tileColumn) + i32(isWeighted);
  for (let remaining = end - start; remaining > 0; place += 2, column = 0) {
    const length = min(remaining, tileWidth - column);
    let list = runsByTile[place];
    if (!list || list.feature != feature) list = startStretch(place);
    const runs = list.runs;
    const at = runs.extend(3);
    runs[at] = rowInTile;
    runs[at + 1] = column;
    runs[at + 2] = length;
    if (isWeighted) list.weights.push(weight);
    list.pixelCount += length;
    list.firstRow = min(list.firstRow, rowInTile);
    list.lastRow = max(list.lastRow, rowInTile);
    remaining -= length;
  }
}

export function addSpan(row: i32, start: i32, end: i32, weight: f64): void {
  addRuns(row, start, end, weight, weight != 1 || !keepsWholeApart);
}

/** Puts each list of runs after its place; then -1. */
export function putRuns(): void {
  for (let place = 0; place < runsByTile.size; place++) {
    const list = runsByTile[place];
    if (!list) continue;
    list.offsets.push(list.runs.size / 3);
    putNumber(place);
    putNumber(list.firstRow);
    putNumber(list.lastRow);
    putNumber(<f64>list.pixelCount);
    putList(list.runs);
    putList(list.offsets);
    putList(list.features);
    if (place & 1) putList(list.weights);
  }
  putNumber(-1);
}
