import type { NoInputs, Task } from '../../engine/task.js';
import { numberColumn } from '../../table/column.js';
import { splitRows, takeRows, withColumns, type Table } from '../../table/table.js';
import { GEOMETRY } from '../../vector/geometry/column.js';
import { wholeWindow, type Grid, type Window } from '../grid.js';
import { widened, type Padded } from '../padded.js';
import type { RasterNode } from '../scene.js';
import { withReader } from '../window-reader.js';
import { intersect, paste } from '../windows.js';
import { polygonsOf, type RegionChains } from './polygons.js';
import { ChainsBuilder, crossingsOf, labelRegions, traceOutlines, type Chains } from './trace.js';

/** What the rows of a scene's regions are made from. */
export interface RegionRows {
  readonly grid: Grid;
  readonly band: string;
  /** The scene's one row of the catalog. */
  readonly catalog: Table;
}

/** The regions of a block that go on into other blocks, numbered among themselves. */
export interface OpenRegions {
  readonly values: Float64Array;
  /** For the top, right, bottom and left side. */
  readonly crossings: readonly Int32Array[];
}

export const ROWS = 0;
export const OPEN_CHAINS = 1;

function rowsOf(
  sets: readonly RegionChains[],
  values: Float64Array,
  spec: RegionRows,
): Iterable<Table> {
  const table = withColumns(takeRows(spec.catalog, new Int32Array(values.length)), [
    [spec.band, numberColumn(values)],
    [GEOMETRY, polygonsOf(sets, values.length, spec.grid)],
  ]);
  return splitRows(table);
}

async function readBlock(node: RasterNode, grid: Grid, block: Window): Promise<Padded> {
  const window = widened(block, 1, 1);
  const inside = intersect(window, wholeWindow(grid))!;
  const values = new Float64Array(window.width * window.height).fill(NaN);
  const target = { values, stride: window.width, nodata: NaN };
  await withReader(async (reader) =>
    paste(await reader.read(node, inside), inside, target, window),
  );
  return { ...window, values };
}

/** Emits the rows of the regions that lie within the block, and the chains of the others. */
export const traceBlock: Task<
  RegionRows & { readonly node: RasterNode; readonly block: Window },
  NoInputs,
  Table | Chains,
  OpenRegions
> = async (spec, _, { emit }) => {
  const block = await readBlock(spec.node, spec.grid, spec.block);
  const { labels, values } = labelRegions(block);
  const crossings = crossingsOf(block, labels);
  const isOpen = new Uint8Array(values.length);
  for (const side of crossings) for (const label of side) isOpen[label] = 1;
  const counts = [0, 0];
  const numbers = Int32Array.from(isOpen, (open) => counts[open]++);

  const builders = [new ChainsBuilder(), new ChainsBuilder()];
  traceOutlines(block, labels, spec.grid.width, (label) => builders[isOpen[label]]);
  const [closed, open] = builders.map((builder) => builder.finish());
  const closedValues = values.filter((_, label) => !isOpen[label]);
  for (const table of rowsOf([{ chains: closed, regionOf: numbers }], closedValues, spec))
    await emit(ROWS, table);
  await emit(OPEN_CHAINS, { ...open, labels: open.labels.map((label) => numbers[label]) });
  return {
    values: values.filter((_, label) => isOpen[label]),
    crossings: crossings.map((side) => side.map((label) => numbers[label])),
  };
};

export interface Joining {
  readonly values: Float64Array;
  /** For each chunk of chains. */
  readonly regionsOf: readonly Int32Array[];
}

/** Emits the rows of regions that span blocks. */
export const joinRegions: Task<RegionRows & Joining, { chains: Chains }, Table> = async (
  spec,
  inputs,
  { emit },
) => {
  const sets = spec.regionsOf.map((regionOf, i) => ({ chains: inputs.chains.at(i), regionOf }));
  for (const table of rowsOf(sets, spec.values, spec)) await emit(ROWS, table);
};
