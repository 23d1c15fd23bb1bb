// Squares of pixels, for models that look at a neighbourhood.
import type { NoInputs, Task } from '../../engine/task.js';
import { numberColumn, type Column } from '../../table/column.js';
import { FLOATS, type Dtype, type Floats } from '../../table/matrix.js';
import { takeRows, withColumns, type Table } from '../../table/table.js';
import { sameCrs, type Crs } from '../../vector/crs/crs.js';
import { GeometryBuilder } from '../../vector/geometry/builder.js';
import { GEOMETRY } from '../../vector/geometry/column.js';
import { Dimension, GeometryType, type GeometryColumn } from '../../vector/geometry/layout.js';
import { wholeWindow, worldX, worldY, type Grid, type Window } from '../grid.js';
import type { RasterNode } from '../node.js';
import { prefetch } from '../prefetch.js';
import { floatsIn } from '../tile-work/user-code.js';
import { withReader } from '../window-reader.js';
import { intersect } from '../windows.js';

export interface ChipLayout {
  readonly size: number;
  readonly stride: number;
  readonly edge: 'drop' | 'pad';
}

/** Chips that are cut from one read. */
export interface ChipBlock {
  readonly area: Window;
  readonly chips: readonly Window[];
}

const BLOCK_SIDE = 512;

function countAlong(length: number, { size, stride, edge }: ChipLayout): number {
  if (edge === 'drop') return Math.max(0, Math.floor((length - size) / stride) + 1);
  const toCover = Math.max(0, Math.ceil((length - size) / stride)) + 1;
  return Math.min(toCover, Math.ceil(length / stride));
}

/** Block by block, and in a block row by row. */
export function* chipBlocks(grid: Grid, layout: ChipLayout): Generator<ChipBlock, void> {
  const { size, stride } = layout;
  const [across, down] = [grid.width, grid.height].map((length) => countAlong(length, layout));
  const side = Math.max(1, Math.floor(BLOCK_SIDE / Math.max(stride, size / 2, 4)));
  for (let top = 0; top < down; top += side) {
    for (let left = 0; left < across; left += side) {
      const [columns, rows] = [Math.min(side, across - left), Math.min(side, down - top)];
      const chips = Array.from({ length: columns * rows }, (_, i) => ({
        column: (left + (i % columns)) * stride,
        row: (top + Math.floor(i / columns)) * stride,
        width: size,
        height: size,
      }));
      const [width, height] = [columns, rows].map((count) => (count - 1) * stride + size);
      yield { area: { ...chips[0], width, height }, chips };
    }
  }
}

export interface ChipSpec extends ChipBlock {
  readonly grid: Grid;
  readonly dtype: Dtype;
  readonly bands: ReadonlyMap<string, RasterNode>;
  /** Missing where no feature is. */
  readonly label: RasterNode | undefined;
  readonly fill: number;
  /** The scene's one row. */
  readonly catalog: Table;
  /** Of the footprints. */
  readonly crs: Crs | null;
}

function cut(values: Float64Array, { area, chips, dtype }: ChipSpec): Floats[] {
  return chips.map(({ column, row, width, height }) => {
    const chip = new FLOATS[dtype](width * height);
    let at = (row - area.row) * area.width + column - area.column;
    for (let y = 0; y < height; y++, at += area.width) {
      chip.set(values.subarray(at, at + width), y * width);
    }
    return chip;
  });
}

/** For each chip, the share of its pixels that are not missing. */
function sharesPresent(values: Float64Array, { area, chips }: ChipSpec): Column {
  const shares = Float64Array.from(chips, ({ column, row, width, height }) => {
    let count = 0;
    let start = (row - area.row) * area.width + column - area.column;
    for (let y = 0; y < height; y++, start += area.width) {
      for (let at = start; at < start + width; at++) if (values[at] === values[at]) count++;
    }
    return count / (width * height);
  });
  return numberColumn(shares);
}

const CORNERS = [0, 0, 0, 1, 1, 1, 1, 0, 0, 0];

function footprints({ chips, grid: { transform } }: ChipSpec): GeometryColumn {
  const builder = new GeometryBuilder(chips.length, 5 * chips.length);
  for (const { column, row, width, height } of chips) {
    for (let i = 0; i < CORNERS.length; i += 2) {
      const [x, y] = [column + CORNERS[i] * width, row + CORNERS[i + 1] * height];
      builder.addVertex(worldX(transform, x, y), worldY(transform, x, y));
    }
    builder.endRing();
    builder.endPart(Dimension.Polygon);
    builder.endRow(GeometryType.Polygon);
  }
  return builder.finish();
}

export const cutChips: Task<ChipSpec, NoInputs, Table> = async (spec, _, { emit, warn }) => {
  const { grid, area, chips, bands, label, fill, crs } = spec;
  const shapes = footprints(spec);
  if (!sameCrs(grid.crs, crs)) {
    const { createTransform } = await import('../../vector/crs/transform.js');
    (await createTransform(grid.crs!, crs!, warn))(shapes.xy);
  }
  const columns = new Map<string, Column>([
    ['pixelCol', numberColumn(Float64Array.from(chips, ({ column }) => column))],
    ['pixelRow', numberColumn(Float64Array.from(chips, ({ row }) => row))],
    [GEOMETRY, shapes],
  ]);
  await prefetch([[bands.values(), [intersect(area, wholeWindow(grid))!]]]);
  await withReader(async (reader) => {
    const complete = new Float64Array(area.width * area.height);
    for (const [name, node] of bands) {
      const values = await floatsIn(node, grid, area, reader);
      for (let i = 0; i < values.length; i++) if (values[i] !== values[i]) complete[i] = NaN;
      columns.set(name, { type: 'object', items: cut(values, spec) });
    }
    columns.set('validShare', sharesPresent(complete, spec));
    if (!label) return;
    const values = await floatsIn(label, grid, area, reader);
    columns.set('labelShare', sharesPresent(values, spec));
    for (let i = 0; i < values.length; i++) if (values[i] !== values[i]) values[i] = fill;
    columns.set('label', { type: 'object', items: cut(values, spec) });
  });
  await emit(0, withColumns(takeRows(spec.catalog, new Int32Array(chips.length)), columns));
};
