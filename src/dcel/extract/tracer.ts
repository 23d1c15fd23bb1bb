import type { Cell } from '../model.js';
import { IntList, offsetList, PointList } from '../support/lists.js';
import { RunKind, type Runs } from './selection.js';
import { holdShape } from '../support/shapes.js';

/** Collects the runs of one row after another, in one cell. */
export class Tracer {
  private readonly combinations = new IntList();
  private readonly kinds = new IntList();
  private readonly starts = offsetList();
  private readonly points: PointList;
  /** The last row that each walk was in and that each half-edge bounded; the last run at a vertex. */
  private readonly rowOfWalk: Int32Array;
  private readonly rowOfHalf: Int32Array;
  private readonly runOfVertex: Int32Array;
  private row = 0;
  private item = 0;

  constructor(
    private readonly cell: Cell,
    private readonly itemCombinations: Int32Array,
    private readonly width: number,
    expectFaces: boolean,
  ) {
    this.points = new PointList(expectFaces ? Math.ceil(1.3 * cell.origins.length) : 0);
    this.rowOfWalk = new Int32Array(cell.walkStarts.length);
    this.rowOfHalf = new Int32Array(cell.origins.length);
    this.runOfVertex = new Int32Array(cell.xy.length / 2);
    holdShape(this);
  }

  get runCount(): number {
    return this.kinds.length;
  }

  /** Adds a row for each group of items. The first `walkItems` are walks, and the rest edges. */
  addRows(
    order: Int32Array,
    starts: Int32Array,
    elements: Int32Array,
    codes: Int32Array,
    walkItems: number,
  ): void {
    const walks = new IntList();
    for (let group = 0; group + 1 < starts.length; group++) {
      this.row++;
      this.item = order[starts[group]];
      walks.length = 0;
      for (let i = starts[group]; i < starts[group + 1]; i++) {
        if (order[i] < walkItems) walks.push(elements[order[i]]);
        else this.addEdge(elements[order[i]], codes[order[i]]);
      }
      this.addBoundaries(walks);
    }
  }

  /** The runs from `first` on. */
  since(first: number): Runs {
    const end = this.runCount;
    const base = this.starts.values[first];
    return {
      combinations: this.combinations.values.subarray(this.width * first, this.width * end),
      kinds: this.kinds.values.subarray(first, end),
      starts: this.starts.values.subarray(first, end + 1).map((start) => start - base),
      xy: this.points.xy.subarray(2 * base, 2 * this.starts.values[end]),
    };
  }

  private addEdge(edge: number, code: number): void {
    const { xy, origins } = this.cell;
    const half = 2 * edge + (code & 1);
    const isPoint = origins[half] === origins[half ^ 1];
    this.points.pushVertex(xy, origins[half]);
    if (!isPoint) this.points.pushVertex(xy, origins[half ^ 1]);
    this.endRun(isPoint ? RunKind.Point : code >> 1);
  }

  /** Traces the boundary of the union of the walks' faces: first what enters the cell. */
  private addBoundaries({ values: members, length: count }: IntList): void {
    const { next, walkStarts } = this.cell;
    for (let i = 0; i < count; i++) this.rowOfWalk[members[i]] = this.row;
    for (let i = 0; i < count; i++) {
      const start = walkStarts[members[i]];
      if (next[start ^ 1] < 0 && this.isUntraced(start)) this.trace(start);
    }
    for (let i = 0; i < count; i++) {
      const start = walkStarts[members[i]];
      let half = start;
      do {
        if (this.isUntraced(half)) this.trace(half);
        half = next[half];
      } while (half >= 0 && half !== start);
    }
  }

  private isUntraced(half: number): boolean {
    const { row } = this;
    return this.rowOfHalf[half] !== row && this.rowOfWalk[this.cell.walks[half ^ 1]] !== row;
  }

  /** It turns as far left as it can at each vertex, so that a boundary has one connected inside. */
  private trace(start: number): void {
    const { xy, origins, next, walks } = this.cell;
    const { points, rowOfWalk, rowOfHalf, runOfVertex, row } = this;
    const run = this.runCount + 1;
    let kind: number = RunKind.Ring;
    let half = start;
    points.pushVertex(xy, origins[start]);
    do {
      rowOfHalf[half] = row;
      const vertex = origins[half ^ 1];
      points.pushVertex(xy, vertex);
      if (runOfVertex[vertex] === run) kind = RunKind.Pinched;
      runOfVertex[vertex] = run;
      half = next[half];
      while (half >= 0 && rowOfWalk[walks[half ^ 1]] === row) half = next[half ^ 1];
    } while (half >= 0 && half !== start);
    this.endRun(half < 0 ? RunKind.Open : kind);
  }

  private endRun(kind: number): void {
    const { width, item } = this;
    for (let i = 0; i < width; i++) this.combinations.push(this.itemCombinations[width * item + i]);
    this.kinds.push(kind);
    this.starts.push(this.points.length);
  }
}
