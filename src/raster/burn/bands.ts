import { boundsOf, EMPTY_BOUNDS, uniteBounds, type Bounds } from '../../vector/geometry/bounds.js';
import { Dimension } from '../../vector/geometry/layout.js';
import { FLOAT64_CELLS, type Cells } from '../node.js';
import { mapBands, type Band, type Scene } from '../scene.js';
import { integerRange } from '../tiff/cell-types.js';
import { cellWindow } from '../tiling.js';
import type { ClipNode } from './clip-node.js';
import type { BurnNode, Merge } from './node.js';
import type { PlacedShapes } from './shapes.js';

export interface Burning {
  readonly value: number;
  readonly merge: Merge;
  readonly fill: number;
}

/** The smallest integer type that holds every value and has one to spare, if there is one. */
function cellsFor(placed: PlacedShapes, { value, merge, fill }: Burning): Cells {
  if (merge === 'sum' || placed.rule === 'fraction') return FLOAT64_CELLS;
  let [least, greatest] = [0, 0];
  const lists = [...placed.byBlock.values()].flat().map(({ values }) => values ?? []);
  for (const list of [[value, fill], ...lists]) {
    for (const each of list) {
      if (Number.isNaN(each)) continue;
      if (!Number.isInteger(each)) return FLOAT64_CELLS;
      [least, greatest] = [Math.min(least, each), Math.max(greatest, each)];
    }
  }
  for (const cellType of ['uint8', 'int16', 'int32'] as const) {
    const [low, high] = integerRange(cellType);
    const nodata = low === 0 ? high : low;
    if (least >= low && greatest <= high && least !== nodata && greatest !== nodata)
      return { cellType, nodata };
  }
  return FLOAT64_CELLS;
}

export function burnNode(placed: PlacedShapes, burning: Burning): BurnNode {
  const { value, merge, fill } = burning;
  return { kind: 'burn', placed, value, merge, fill, cells: cellsFor(placed, burning) };
}

export function clippedBands(
  scene: Scene,
  placed: PlacedShapes,
  invert: boolean,
): Map<string, Band> {
  const burn: BurnNode = {
    kind: 'burn',
    placed,
    value: 1,
    merge: 'last',
    fill: NaN,
    cells: FLOAT64_CELLS,
  };
  return mapBands(scene, (band) => {
    const node: ClipNode = { kind: 'clip', inputs: [band.node, burn], invert };
    return { ...band, node };
  });
}

/** A box in pixel space that holds every pixel of the features, and is empty if there is none. */
export function pixelBoxOf({ blocks, byBlock }: PlacedShapes): Bounds {
  let all = EMPTY_BOUNDS;
  for (const [block, features] of byBlock) {
    const { column, row, width, height } = cellWindow(blocks, block);
    for (const { shapes } of features) {
      const [left, top, right, bottom] = boundsOf(shapes.xy);
      // A point or a line on the edge between two pixels belongs to the later one.
      const reach = shapes.dimensions.every((dimension) => dimension === Dimension.Polygon)
        ? 0
        : 1e-6;
      const box: Bounds = [
        Math.max(left, column),
        Math.max(top, row),
        Math.min(right + reach, column + width),
        Math.min(bottom + reach, row + height),
      ];
      if (box[0] < box[2] && box[1] < box[3]) all = uniteBounds(all, box);
    }
  }
  return all;
}
