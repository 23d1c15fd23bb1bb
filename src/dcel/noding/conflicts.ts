// Finds, exactly, every place where two edges meet other than end to end.
import { areApart, turn } from '../predicates.js';
import { visitBoxPairs, type PairVisitor } from './box-pairs.js';
import { chainEdges, LONGEST_CHAIN, type Chains } from './chains.js';

export interface ConflictVisitor {
  /** The insides of two edges cross. */
  cross(edge: number, other: number): void;
  /** An end of `other` lies inside `edge`. With `along`, the two share a stretch. */
  touch(edge: number, other: number, vertex: number, along: boolean): void;
}

/** Visits the conflicts between edges, of which one must be `changed` if that is given. */
export function visitConflicts(
  xy: Float64Array,
  origins: Int32Array,
  changed: Uint8Array | undefined,
  visitor: ConflictVisitor,
): void {
  const chains = chainEdges(xy, origins, changed);
  visitBoxPairs(
    chains.boxes,
    chains.active,
    new ChainTester(xy, origins, chains, changed, visitor),
  );
}

class ChainTester implements PairVisitor {
  private readonly near = new Int32Array(LONGEST_CHAIN);

  constructor(
    private readonly xy: Float64Array,
    private readonly origins: Int32Array,
    private readonly chains: Chains,
    private readonly changed: Uint8Array | undefined,
    private readonly visitor: ConflictVisitor,
  ) {}

  visit(a: number, b: number): void {
    const { xy, origins, near, changed } = this;
    const { starts, boxes } = this.chains;
    let nearCount = 0;
    for (let edge = starts[a]; edge < starts[a + 1]; edge++) {
      if (meetsBox(xy, origins, edge, boxes, b)) near[nearCount++] = edge;
    }
    if (nearCount === 0) return;
    for (let other = starts[b]; other < starts[b + 1]; other++) {
      if (!meetsBox(xy, origins, other, boxes, a)) continue;
      for (let i = 0; i < nearCount; i++) {
        if (!changed || (changed[near[i]] | changed[other]) !== 0) this.test(near[i], other);
      }
    }
  }

  private test(edge: number, other: number): void {
    const { xy, origins } = this;
    const a = origins[2 * edge];
    const b = origins[2 * edge + 1];
    const c = origins[2 * other];
    const d = origins[2 * other + 1];
    if (a === c || a === d || b === c || b === d) {
      this.testFold(edge, other, a === c || a === d ? b : a, c === a || c === b ? d : c);
    } else if (!areApart(xy, a, b, c, d, 0) && !areApart(xy, a, b, c, d, 1)) {
      this.testSides(edge, other);
    }
  }

  /** Edges from one vertex conflict only if the far end of one lies on the other. */
  private testFold(edge: number, other: number, end: number, otherEnd: number): void {
    if (this.liesInside(edge, otherEnd)) this.visitor.touch(edge, other, otherEnd, true);
    else if (this.liesInside(other, end)) this.visitor.touch(other, edge, end, true);
  }

  private testSides(edge: number, other: number): void {
    const { xy, origins, visitor } = this;
    const a = origins[2 * edge];
    const b = origins[2 * edge + 1];
    const c = origins[2 * other];
    const d = origins[2 * other + 1];
    const sidesOfEdge = Math.sign(turn(xy, a, b, c)) * Math.sign(turn(xy, a, b, d));
    if (sidesOfEdge > 0) return;
    const sidesOfOther = Math.sign(turn(xy, c, d, a)) * Math.sign(turn(xy, c, d, b));
    if (sidesOfOther > 0) return;
    if (sidesOfEdge < 0 && sidesOfOther < 0) return visitor.cross(edge, other);
    const along = sidesOfEdge === 0 && sidesOfOther === 0;
    for (let end = 0; end < 4; end++) {
      const host = end < 2 ? edge : other;
      const guest = end < 2 ? other : edge;
      const vertex = origins[2 * guest + (end & 1)];
      if (this.liesInside(host, vertex)) visitor.touch(host, guest, vertex, along);
    }
  }

  private liesInside(edge: number, vertex: number): boolean {
    const { xy, origins } = this;
    const a = origins[2 * edge];
    const b = origins[2 * edge + 1];
    if (areApart(xy, a, b, vertex, vertex, 0) || areApart(xy, a, b, vertex, vertex, 1))
      return false;
    return vertex !== a && vertex !== b && turn(xy, a, b, vertex) === 0;
  }
}

function meetsBox(
  xy: Float64Array,
  origins: Int32Array,
  edge: number,
  boxes: Float64Array,
  box: number,
): boolean {
  const a = 2 * origins[2 * edge];
  const b = 2 * origins[2 * edge + 1];
  const at = 4 * box;
  return !(
    (xy[a] < boxes[at] && xy[b] < boxes[at]) ||
    (xy[a] > boxes[at + 2] && xy[b] > boxes[at + 2]) ||
    (xy[a + 1] < boxes[at + 1] && xy[b + 1] < boxes[at + 1]) ||
    (xy[a + 1] > boxes[at + 3] && xy[b + 1] > boxes[at + 3])
  );
}
