// Scans features in pixel space into the runs of one block of tiles.
import { startSweeps, sweepAreas } from './area-sweep';
import { holds, useBlock } from './block';
import { fillCenters, startFill } from './center-fill';
import { coverAt, flushCoverage, startCoverage, Weighing } from './coverage';
import { addLength, Edge, markCrosshairs, markTouched } from './edges';
import { List } from './list';
import { LINE, LINE_STRING, MULTI_LINE_STRING, POINT, POLYGON, Shapes } from './shapes';
import { addRuns, addSpan, nextFeature, startTiles } from './tiled-runs';

// In the order of SCAN_RULES in src/raster/raptor/runs/build-runs.ts.
enum Rule {
  Center,
  Touched,
  Fraction,
  Bilinear,
}

let rule = Rule.Center;
/** A pixel's height in pixel widths. */
let aspect: f64 = 1;
let edge!: Edge;

export function startRuns(
  column: i32,
  row: i32,
  width: i32,
  height: i32,
  tileWidth: i32,
  tileHeight: i32,
  scanRule: Rule,
  inPixelOrder: bool,
  pixelAspect: f64,
  xTiesLow: bool,
  yTiesLow: bool,
): void {
  rule = scanRule;
  aspect = pixelAspect;
  edge = new Edge();
  useBlock(column, row, width, height);
  startTiles(tileWidth, tileHeight, !(inPixelOrder && rule == Rule.Fraction));
  startFill(xTiesLow, yTiesLow);
  startCoverage();
  startSweeps();
}

function scanPoint(x: f64, y: f64): void {
  if (holds(x, y)) addSpan(<i32>y, <i32>x, <i32>x + 1, 1);
  if (rule != Rule.Bilinear) return;
  for (let corner = 0; corner < 4; corner++) {
    const column = floor(x - 0.5) + <f64>(corner & 1);
    const row = floor(y - 0.5) + <f64>(corner >> 1);
    const weight = (1 - abs(x - 0.5 - column)) * (1 - abs(y - 0.5 - row));
    if (weight <= 0 || !holds(column, row)) continue;
    addRuns(<i32>row, <i32>column, <i32>column + 1, weight, true);
  }
}

function scanLine(xy: List<f64>, start: i32, end: i32): void {
  let hasLength = false;
  for (let at = start + 2; at < end; at += 2) {
    edge.set(xy, at - 2, at);
    const dx = edge.x1 - edge.x0;
    const dy = (edge.y1 - edge.y0) * aspect;
    if (dx == 0 && dy == 0) continue;
    hasLength = true;
    if (rule == Rule.Center) markCrosshairs(edge);
    else if (rule == Rule.Touched) markTouched(edge, true);
    else addLength(edge, sqrt(dx * dx + dy * dy));
  }
  if (hasLength) return;
  const x = xy[start];
  const y = xy[start + 1];
  const isOnCrosshair = x - floor(x) == 0.5 || y - floor(y) == 0.5;
  if (rule == Rule.Touched || (rule == Rule.Center && isOnCrosshair)) coverAt(x, y, 1);
}

function markOutline(shapes: Shapes, part: i32): void {
  for (let ring = shapes.partRings[part]; ring < shapes.partRings[part + 1]; ring++) {
    const end = 2 * shapes.ringVertices[ring + 1];
    for (let to = 2 * shapes.ringVertices[ring], from = end - 2; to < end; from = to, to += 2) {
      edge.set(shapes.xy, from, to);
      markTouched(edge, false);
    }
  }
}

function scanParts(shapes: Shapes, row: i32): void {
  for (let part = shapes.rowParts[row]; part < shapes.rowParts[row + 1]; part++) {
    const ring = shapes.partRings[part];
    const start = 2 * shapes.ringVertices[ring];
    const dimension = shapes.dimensions[part];
    if (dimension == POINT) coverAt(shapes.xy[start], shapes.xy[start + 1], 1);
    else if (dimension == LINE) scanLine(shapes.xy, start, 2 * shapes.ringVertices[ring + 1]);
    else if (rule != Rule.Fraction) {
      fillCenters(shapes, part, false);
      if (rule == Rule.Touched) markOutline(shapes, part);
    }
  }
  if (rule != Rule.Fraction) return flushCoverage(Weighing.Any);
  sweepAreas(shapes, row);
  // By the row's type, not its parts, of which another block may have been dealt others.
  const type = shapes.types[row];
  flushCoverage(type == LINE_STRING || type == MULTI_LINE_STRING ? Weighing.Sum : Weighing.UpToOne);
}

/** Features are numbered on from those of the call before. */
export function scanShapes(shapes: Shapes): void {
  for (let row = 0; row < shapes.types.size; row++) {
    nextFeature();
    const part = shapes.rowParts[row];
    const isSingle = shapes.rowParts[row + 1] == part + 1;
    // One point, or one polygon's centres, cannot meet a pixel twice.
    if (isSingle && shapes.dimensions[part] == POINT) {
      const at = shapes.rowStart(row);
      scanPoint(shapes.xy[at], shapes.xy[at + 1]);
    } else if (isSingle && shapes.dimensions[part] == POLYGON && rule == Rule.Center) {
      fillCenters(shapes, part, true);
    } else scanParts(shapes, row);
  }
}
