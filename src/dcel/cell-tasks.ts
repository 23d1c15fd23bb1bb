// The tasks that build an edge list: a round of work in one cell, and the join of all cells.
import type { TaskContext, TaskInputs } from '../engine/task.js';
import { joinFaces } from './faces/join.js';
import { linkCell, type Outline } from './faces/outline.js';
import type { Paths } from './input/paths.js';
import { isRing, RoundKey, type Cell, type Faces, type Sources } from './model.js';
import {
  continueNoding,
  isSettled,
  startNoding,
  type ForeignSplits,
  type Noding,
} from './noding.js';
import { boxOf, CellFinder, type Partition } from './partition.js';
import type { Precision } from './precision.js';
import { IntList, PointList } from './support/lists.js';

export interface RoundSpec {
  readonly cell: number;
  readonly partition: Partition;
  readonly precision: Precision;
}

export interface RoundInputs {
  /** In the first round. */
  paths: Paths;
  /** In later rounds: what the cell emitted last, and the splits that other cells sent it. */
  state: Noding;
  splits: ForeignSplits;
  sources: Sources;
}

export type RoundOutput = Noding | Cell | Outline | ForeignSplits;

/** Nodes a cell for one round, and builds it if it is settled. Returns features seen to be invalid. */
export async function runRound(
  { cell, partition, precision }: RoundSpec,
  inputs: TaskInputs<RoundInputs>,
  { emit }: TaskContext<RoundOutput>,
): Promise<number[]> {
  const box = boxOf(partition, cell);
  const sources = inputs.sources.at(0);
  const faulty = new IntList();
  const noding =
    inputs.state.length === 0
      ? startNoding([...inputs.paths], sources, box, precision, faulty)
      : continueNoding(inputs.state.at(0), [...inputs.splits], box, precision);
  if (isSettled(noding)) {
    const linked = linkCell(noding, cell, partition, sources);
    await emit(RoundKey.Built, linked.cell);
    await emit(RoundKey.Outline, linked.outline);
  } else {
    await emit(RoundKey.Unsettled, noding);
    const finder = new CellFinder(partition, precision.margin);
    for (const [other, splits] of splitsForOthers(noding, cell, finder)) {
      await emit(other, splits.view());
    }
  }
  return [...new Set(faulty.view())];
}

/** A split must reach every cell that holds the edge. */
function splitsForOthers(noding: Noding, cell: number, finder: CellFinder): Map<number, PointList> {
  const { xy, origins } = noding;
  const splits = noding.splits!;
  const byCell = new Map<number, PointList>();
  for (let split = 0; split < splits.edges.length; split++) {
    const a = origins[2 * splits.edges[split]];
    const b = origins[2 * splits.edges[split] + 1];
    if (finder.isWellInside(cell, xy, a) && finder.isWellInside(cell, xy, b)) continue;
    finder.findHolders(xy, a, b);
    for (let i = 0; i < finder.holders.length; i++) {
      const other = finder.holders.values[i];
      if (other === cell) continue;
      if (!byCell.has(other)) byCell.set(other, new PointList());
      const list = byCell.get(other)!;
      list.pushVertex(xy, a);
      list.pushVertex(xy, b);
      list.pushVertex(splits.xy, split);
    }
  }
  return byCell;
}

export interface JoinSummary {
  readonly faceCount: number;
  readonly faulty: readonly number[];
  /** Polygon features that cover no face, if they were asked for. */
  readonly collapsed: readonly number[];
}

export async function joinCells(
  { findCollapsed }: { readonly findCollapsed: boolean },
  inputs: TaskInputs<{ outlines: Outline; sources: Sources }>,
  { emit }: TaskContext<Faces>,
): Promise<JoinSummary> {
  const sources = inputs.sources.at(0);
  const faulty = new IntList();
  const faces = joinFaces([...inputs.outlines], sources, faulty);
  await emit(0, faces);
  return {
    faceCount: faces.labelStarts.length - 1,
    faulty: [...new Set(faulty.view())],
    collapsed: findCollapsed ? collapsedFeatures(faces, sources) : [],
  };
}

function collapsedFeatures({ labels }: Faces, { roles, features, aliases }: Sources): number[] {
  const covers = new Uint8Array((features.at(-1) ?? 0) + 1);
  for (const label of labels) covers[label] = 1;
  const isLost = (feature: number, source: number): boolean =>
    isRing(roles[source]) && !covers[aliases?.[feature] ?? feature];
  return [...new Set(features.filter(isLost))];
}
