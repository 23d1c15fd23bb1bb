import type { Bounds } from '../../vector/geometry/bounds.js';
import { isRing, type EdgeSet, type Sources } from '../model.js';
import { owns } from '../partition.js';
import { Grid, type Precision } from '../precision.js';
import { distance, precedes, turn } from '../predicates.js';
import { IntList, PointList } from '../support/lists.js';
import { visitConflicts, type ConflictVisitor } from './conflicts.js';
import { crossingOf } from './crossing.js';

/** Points that edges must pass through: point i is for the edge `edges[i]`. */
export interface Splits {
  readonly edges: Int32Array;
  readonly xy: Float64Array;
}

/** Keeps the splits whose points a cell owns, so that each is found once in all. */
export class SplitList {
  private readonly edges = new IntList();
  private readonly points = new PointList();

  constructor(private readonly box: Bounds) {}

  add(edge: number, x: number, y: number): void {
    if (!owns(this.box, x, y)) return;
    this.edges.push(edge);
    this.points.push(x, y);
  }

  finish(): Splits {
    return { edges: this.edges.view(), xy: this.points.view() };
  }
}

/** Notes the features whose own rings conflict, which no valid polygon's do. */
export class FaultFinder implements ConflictVisitor {
  constructor(
    private readonly edges: EdgeSet,
    private readonly sources: Sources,
    private readonly faulty: IntList,
  ) {}

  cross(edge: number, other: number): void {
    this.compare(edge, other, false);
  }

  touch(edge: number, other: number, _vertex: number, along: boolean): void {
    this.compare(edge, other, !along);
  }

  /** The codes of input edges ascend, so one pass through both lists finds what they share. */
  private compare(edge: number, other: number, ringsMayTouch: boolean): void {
    const { codeStarts, codes } = this.edges;
    const { roles, features } = this.sources;
    let i = codeStarts[edge];
    let j = codeStarts[other];
    while (i < codeStarts[edge + 1] && j < codeStarts[other + 1]) {
      const a = codes[i] >> 1;
      const b = codes[j] >> 1;
      const related = ringsMayTouch ? a === b : features[a] === features[b];
      if (related && isRing(roles[a]) && isRing(roles[b])) this.faulty.push(features[a]);
      if (a < b) i++;
      else j++;
    }
  }
}

const crossing = new Float64Array(2);

class SplitFinder implements ConflictVisitor {
  constructor(
    private readonly edges: EdgeSet,
    private readonly splits: SplitList,
    private readonly tolerance: number,
    private readonly grid: Grid | undefined,
    private readonly faults: FaultFinder | undefined,
  ) {}

  touch(edge: number, other: number, vertex: number, along: boolean): void {
    this.faults?.touch(edge, other, vertex, along);
    this.splitAtVertex(edge, vertex);
  }

  cross(edge: number, other: number): void {
    this.faults?.cross(edge, other);
    if (this.tolerance > 0 && this.snap(edge, other)) return;
    const { xy, origins } = this.edges;
    const [a, b] = [origins[2 * edge], origins[2 * edge + 1]];
    crossingOf(xy, a, b, origins[2 * other], origins[2 * other + 1], crossing);
    const x = this.grid ? this.grid.round(crossing[0]) : crossing[0];
    const y = this.grid ? this.grid.round(crossing[1]) : crossing[1];
    this.splits.add(edge, x, y);
    this.splits.add(other, x, y);
  }

  /**
   * Bends one edge through the end of the other that is nearest to it, if that is near enough.
   * This adds no vertex, and both halves are shorter than the edge, so it cannot go on for ever.
   */
  private snap(edge: number, other: number): boolean {
    const { xy, origins } = this.edges;
    let least = this.tolerance;
    let bent = -1;
    let through = -1;
    for (let end = 0; end < 4; end++) {
      const host = end < 2 ? edge : other;
      const vertex = origins[2 * (end < 2 ? other : edge) + (end & 1)];
      const gap = gapTo(xy, origins[2 * host], origins[2 * host + 1], vertex);
      if (gap < least || (gap === least && bent >= 0 && precedes(xy, vertex, through))) {
        least = gap;
        bent = host;
        through = vertex;
      }
    }
    if (bent >= 0) this.splitAtVertex(bent, through);
    return bent >= 0;
  }

  private splitAtVertex(edge: number, vertex: number): void {
    this.splits.add(edge, this.edges.xy[2 * vertex], this.edges.xy[2 * vertex + 1]);
  }
}

/** How far a vertex is from the edge ab; infinite outside the circle that ab is a diameter of. */
function gapTo(xy: Float64Array, a: number, b: number, vertex: number): number {
  // Cells may hold the edge in opposite directions, and must round alike.
  if (precedes(xy, b, a)) return gapTo(xy, b, a, vertex);
  const x = xy[2 * vertex];
  const y = xy[2 * vertex + 1];
  const facing = (xy[2 * a] - x) * (xy[2 * b] - x) + (xy[2 * a + 1] - y) * (xy[2 * b + 1] - y);
  return facing > 0 ? Infinity : Math.abs(turn(xy, a, b, vertex)) / distance(xy, a, b);
}

/** The splits of the input's edges, by plain arithmetic. */
export function findFirstSplits(edges: EdgeSet, box: Bounds, faults: FaultFinder): Splits {
  const splits = new SplitList(box);
  const finder = new SplitFinder(edges, splits, 0, undefined, faults);
  visitConflicts(edges.xy, edges.origins, undefined, finder);
  return splits.finish();
}

/** Checks the edges that the last splits changed. It snaps where rounding has left a conflict. */
export function findFurtherSplits(
  edges: EdgeSet,
  changed: Uint8Array | undefined,
  box: Bounds,
  { grid, tolerance }: Precision,
): Splits {
  const splits = new SplitList(box);
  const rounding = grid > 0 ? new Grid(grid) : undefined;
  const finder = new SplitFinder(edges, splits, tolerance, rounding, undefined);
  visitConflicts(edges.xy, edges.origins, changed, finder);
  return splits.finish();
}
