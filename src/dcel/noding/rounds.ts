// Noding goes in rounds: apply the last splits, then check what they changed. A round that finds
// nothing proves that no two edges conflict.
import type { Bounds } from '../../vector/geometry/bounds.js';
import type { Paths } from '../input/paths.js';
import type { EdgeSet, Sources } from '../model.js';
import { Grid, type Precision } from '../precision.js';
import type { IntList } from '../support/lists.js';
import { applySplits, type ForeignSplits } from './apply-splits.js';
import { edgesOfPaths, findDoubledEdges } from './edge-set.js';
import { FaultFinder, findFirstSplits, findFurtherSplits, type Splits } from './find-splits.js';
import { findGridSplits } from './hot-pixels.js';

/** A cell between two rounds. */
export interface Noding extends EdgeSet {
  readonly splits?: Splits;
  /** The vertices are yet to be put on the grid. */
  readonly unrounded?: boolean;
}

const NO_SPLITS: Splits = { edges: new Int32Array(0), xy: new Float64Array(0) };

export function isSettled({ splits = NO_SPLITS, unrounded }: Noding): boolean {
  return !unrounded && splits.edges.length === 0;
}

function nodingOf(
  { xy, origins, codeStarts, codes }: EdgeSet,
  splits: Splits,
  unrounded: boolean,
): Noding {
  return { xy, origins, codeStarts, codes, splits, unrounded };
}

/** The first round. Features whose rings cross, fold or touch themselves are added to `faulty`. */
export function startNoding(
  paths: readonly Paths[],
  sources: Sources,
  box: Bounds,
  { grid }: Precision,
  faulty: IntList,
): Noding {
  const edges = edgesOfPaths(paths, sources, faulty);
  findDoubledEdges(edges, sources, faulty);
  const faults = new FaultFinder(edges, sources, faulty);
  if (grid === 0) return nodingOf(edges, findFirstSplits(edges, box, faults), false);
  return nodingOf(edges, findGridSplits(edges, box, new Grid(grid), faults), true);
}

export function continueNoding(
  noding: Noding,
  foreign: readonly ForeignSplits[],
  box: Bounds,
  precision: Precision,
): Noding {
  const { xy, origins, codeStarts, codes, splits = NO_SPLITS, unrounded } = noding;
  const grid = unrounded ? new Grid(precision.grid) : undefined;
  const { edges, changed } = applySplits({ xy, origins, codeStarts, codes }, splits, foreign, grid);
  return nodingOf(edges, findFurtherSplits(edges, changed, box, precision), false);
}
