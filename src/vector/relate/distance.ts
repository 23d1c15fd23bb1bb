import type { Metric } from '../measure/metric.js';
import { EdgeKind, endOf, LEAF_EDGES, type Shapes } from './shapes.js';

/** Measures between rows that share no point, by descending both trees, nearer halves first. */
export class DistanceSearch {
  private treeA = 0;
  private treeB = 0;
  private limit = 0;
  private enough = 0;
  private least = 0;
  private readonly edgeBoxes = new Float64Array(8);

  constructor(
    private readonly a: Shapes,
    private readonly b: Shapes,
    private readonly metric: Metric,
  ) {}

  /** No more than the distance. */
  gap(rowA: number, rowB: number): number {
    const { a, b } = this;
    return this.metric.gap(a.boxes, a.trees[rowA], b.boxes, b.trees[rowB]);
  }

  /** The distance, or Infinity if it is over `limit`. The first up to `enough` ends the search. */
  measure(rowA: number, rowB: number, limit: number, enough: number = 0): number {
    const { a, b } = this;
    this.treeA = a.trees[rowA];
    this.treeB = b.trees[rowB];
    this.limit = limit;
    this.enough = enough;
    this.least = Infinity;
    this.visit(
      0,
      a.rowStarts[rowA],
      a.rowStarts[rowA + 1],
      0,
      b.rowStarts[rowB],
      b.rowStarts[rowB + 1],
    );
    return this.least;
  }

  private visit(
    nodeA: number,
    startA: number,
    endA: number,
    nodeB: number,
    startB: number,
    endB: number,
  ): void {
    if (Math.max(endA - startA, endB - startB) <= LEAF_EDGES)
      return this.compareEdges(startA, endA, startB, endB);
    const splitsA = endA - startA > endB - startB;
    const child = 2 * (splitsA ? nodeA : nodeB) + 1;
    const middle = splitsA ? (startA + endA) >> 1 : (startB + endB) >> 1;
    const firstGap = splitsA ? this.nodeGap(child, nodeB) : this.nodeGap(nodeA, child);
    const secondGap = splitsA ? this.nodeGap(child + 1, nodeB) : this.nodeGap(nodeA, child + 1);
    for (let turn = 0; turn < 2 && this.least > this.enough; turn++) {
      const isFirst = firstGap <= secondGap === (turn === 0);
      if ((isFirst ? firstGap : secondGap) > this.limit) return;
      if (splitsA && isFirst) this.visit(child, startA, middle, nodeB, startB, endB);
      else if (splitsA) this.visit(child + 1, middle, endA, nodeB, startB, endB);
      else if (isFirst) this.visit(nodeA, startA, endA, child, startB, middle);
      else this.visit(nodeA, startA, endA, child + 1, middle, endB);
    }
  }

  private nodeGap(nodeA: number, nodeB: number): number {
    const { a, b, treeA, treeB } = this;
    return this.metric.gap(a.boxes, treeA + 4 * nodeA, b.boxes, treeB + 4 * nodeB);
  }

  private compareEdges(startA: number, endA: number, startB: number, endB: number): void {
    const { a, b, metric, edgeBoxes } = this;
    // On the ellipsoid a distance costs far more than a bound on it.
    const triesBoxes = metric.globe !== undefined && endA - startA + endB - startB > 2;
    for (let p = startA; p < endA && this.least > this.enough; p++) {
      if (a.kinds[p] === EdgeKind.None) continue;
      if (triesBoxes) setBox(edgeBoxes, 0, a, p);
      for (let r = startB; r < endB; r++) {
        if (b.kinds[r] === EdgeKind.None) continue;
        if (triesBoxes) {
          setBox(edgeBoxes, 4, b, r);
          if (metric.gap(edgeBoxes, 0, edgeBoxes, 4) > this.limit) continue;
        }
        const distance = metric.between(a.xy, p, endOf(a.kinds, p), b.xy, r, endOf(b.kinds, r));
        if (distance <= this.limit) this.least = this.limit = distance;
      }
    }
  }
}

function setBox(boxes: Float64Array, at: number, { xy, kinds }: Shapes, edge: number): void {
  const end = endOf(kinds, edge);
  for (let axis = 0; axis < 2; axis++) {
    boxes[at + axis] = Math.min(xy[2 * edge + axis], xy[2 * end + axis]);
    boxes[at + 2 + axis] = Math.max(xy[2 * edge + axis], xy[2 * end + axis]);
  }
}
