// The raster node for one plane of a NetCDF or HDF5 variable.
import { arrayLike, type NumericArray } from '../../engine/arrays.js';
import { openBytes, withBytes, type ByteRange, type FileRef } from '../../engine/byte-source.js';
import { GeoframesError } from '../../engine/errors.js';
import type { Window } from '../grid.js';
import type { Cells, RasterKind, RasterNode } from '../node.js';
import { integerRange, isFloat, isInteger64 } from '../tiff/cell-types.js';
import { rangesOf, readBox, type Box } from './array-reader.js';
import { HeaderReader } from './header-reader.js';
import type { Packing } from './packing.js';
import type { Orientation } from './place.js';

/** What the planes of one variable share. */
export interface GridVariable extends Packing, Orientation {
  readonly file: FileRef;
}

export interface NetcdfNode extends RasterNode {
  readonly kind: 'netcdf';
  readonly variable: GridVariable;
  /** Its position along each dimension; that along x and y is ignored. */
  readonly plane: readonly number[];
}

/** One value stands for all that are missing. */
function cellsOf({ array, missing, validRange: [low] }: Packing): Cells {
  const cellType = array.type.kind;
  if (isInteger64(cellType)) return { cellType, nodata: NaN };
  if (missing.length > 0) return { cellType, nodata: missing[0] };
  if (isFloat(cellType) || low === -Infinity) return { cellType, nodata: NaN };
  const [lowest, highest] = integerRange(cellType);
  return { cellType, nodata: low > lowest ? lowest : highest };
}

function markMissing(values: NumericArray, { missing, validRange }: Packing, nodata: number): void {
  for (const value of missing.filter((each) => each !== nodata)) {
    for (let at = values.indexOf(value); at >= 0; at = values.indexOf(value, at + 1))
      values[at] = nodata;
  }
  const [low, high] = validRange;
  if (low === -Infinity && high === Infinity) return;
  for (let i = 0; i < values.length; i++)
    if (values[i] < low || values[i] > high) values[i] = nodata;
}

/** Row by row from the north, however the array runs. */
function upright(
  values: NumericArray,
  { xAxis, yAxis, flipped }: Orientation,
  { width, height }: Window,
): NumericArray {
  if (yAxis < xAxis && !flipped) return values;
  const pixels = arrayLike(values, values.length);
  for (let row = 0; row < height; row++) {
    const y = flipped ? height - 1 - row : row;
    if (yAxis < xAxis) pixels.set(values.subarray(y * width, (y + 1) * width), row * width);
    else for (let x = 0; x < width; x++) pixels[row * width + x] = values[x * height + y];
  }
  return pixels;
}

function boxOf({ variable, plane }: NetcdfNode, window: Window): Box {
  const { array, xAxis, yAxis, flipped } = variable;
  const firstRow = flipped ? array.shape[yAxis] - window.row - window.height : window.row;
  const start = plane.with(xAxis, window.column).with(yAxis, firstRow);
  const shape = plane
    .map(() => 1)
    .with(xAxis, window.width)
    .with(yAxis, window.height);
  return { start, shape };
}

/** Starts to download what these reads will need of one remote file. */
export function prefetchPlanes(wanted: readonly (readonly [NetcdfNode, Window])[]): Promise<void> {
  return withBytes(wanted[0][0].variable.file, async (source) => {
    const header = new HeaderReader(source);
    // A chunk can hold many dates.
    const byOffset = new Map<number, ByteRange>();
    for (const [node, window] of wanted) {
      for (const range of await rangesOf(header, node.variable.array, boxOf(node, window))) {
        byOffset.set(range.offset, range);
      }
    }
    source.prefetch?.([...byOffset.values()]);
  });
}

export const kind: RasterKind<NetcdfNode> = {
  async read(node, window, context) {
    const { variable } = node;
    const { file, array } = variable;
    const source = await context.keep(file, () => openBytes(file));
    const header = await context.keep(source, () => new HeaderReader(source));
    const values = upright(await readBox(header, array, boxOf(node, window)), variable, window);
    const { cellType, nodata } = cellsOf(variable);
    markMissing(values, variable, nodata);
    if (
      isInteger64(cellType) &&
      values.some((value) => Math.abs(value) > Number.MAX_SAFE_INTEGER)
    ) {
      const message = `${file.location}: '${array.name}' has a value beyond 2^53, which a number cannot hold exactly. If rounding will do, convert it to doubles.`;
      throw new GeoframesError('INT64_OVERFLOW', message);
    }
    return { values, stride: window.width, nodata };
  },

  cells: ({ variable }) => cellsOf(variable),
};
