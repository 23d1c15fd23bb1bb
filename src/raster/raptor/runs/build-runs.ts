import type { GeometryColumn } from '../../../vector/geometry/layout.js';
import { pixelSize, type Grid } from '../../grid.js';
import { cellWindow, type Tiling } from '../../tiling.js';
import { withKernel, type Results } from '../kernel.js';
import { RULES, type ScanRule } from './rule.js';
import { toNeededTile, type NeededTile, type RunsInRows } from './tiled-runs.js';

// In the order of assembly/raptor/scanner.ts.
const SCAN_RULES: readonly ScanRule[] = [...RULES, 'bilinear'];

/** Whether a step to the east and south raises the column, and whether it raises the row. */
function southEastward({ transform: t }: Grid): [boolean, boolean] {
  const handedness = Math.sign(t[1] * t[5] - t[2] * t[4]);
  return [handedness * (t[5] + t[2]) >= 0, handedness * (t[4] + t[1]) <= 0];
}

function readRuns(results: Results, isWeighted: boolean): RunsInRows {
  return {
    firstRow: results.number(),
    lastRow: results.number(),
    pixelCount: results.number(),
    runs: results.array(Int32Array),
    offsets: results.array(Int32Array),
    features: results.array(Int32Array),
    weights: isWeighted ? results.array(Float64Array) : undefined,
  };
}

/** A tile has two places: an even one for its whole pixels, and the next for the others. */
function readTiles(results: Results, tiles: Tiling): NeededTile[] {
  const places = new Map<number, RunsInRows>();
  for (let place = results.number(); place >= 0; place = results.number()) {
    places.set(place, readRuns(results, place % 2 === 1));
  }
  const needed = new Set(Array.from(places.keys(), (place) => place >> 1));
  return Array.from(needed, (tile) =>
    toNeededTile(cellWindow(tiles, tile), places.get(2 * tile), places.get(2 * tile + 1)),
  );
}

/**
 * The runs of every feature in a block, by tile. Features are numbered through the columns in
 * turn. With `inPixelOrder`, whole and partly covered pixels stay together in one list.
 */
export function buildRuns(
  shapeColumns: readonly GeometryColumn[],
  grid: Grid,
  tiles: Tiling,
  rule: ScanRule,
  inPixelOrder: boolean,
): NeededTile[] {
  const { area, cellWidth, cellHeight } = tiles;
  const [pixelWidth, pixelHeight] = pixelSize(grid);
  return withKernel((kernel) => {
    kernel.wasm.startRuns(
      ...[area.column, area.row, area.width, area.height, cellWidth, cellHeight],
      ...[SCAN_RULES.indexOf(rule), +inPixelOrder, pixelHeight / pixelWidth],
      ...southEastward(grid).map(Number),
    );
    for (const shapes of shapeColumns) kernel.wasm.scanShapes(kernel.putShapes(shapes));
    kernel.wasm.putRuns();
    return readTiles(kernel.results(), tiles);
  });
}
