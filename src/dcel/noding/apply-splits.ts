import { bucketByKey, concatArrays, type Buckets } from '../../engine/arrays.js';
import type { EdgeSet } from '../model.js';
import type { Grid } from '../precision.js';
import { IntList, PointList, sortRange, type Order } from '../support/lists.js';
import { PairTable, PointTable } from '../support/tables.js';
import { EdgeSetBuilder } from './edge-set.js';
import type { Splits } from './find-splits.js';

/** Splits that other cells found, as three points each: the ends of an edge, and where to split. */
export type ForeignSplits = Float64Array;

export interface SplitEdges {
  readonly edges: EdgeSet;
  /** Whether each edge is new. Absent if every vertex may have moved. */
  readonly changed?: Uint8Array;
}

/** Leads each edge through its splits. With a grid, it also rounds every vertex. */
export function applySplits(
  edges: EdgeSet,
  own: Splits,
  foreign: readonly ForeignSplits[],
  grid?: Grid,
): SplitEdges {
  const splits = foreign.length > 0 ? withForeign(edges, own, concatArrays(foreign)) : own;
  const splitter = new Splitter(edges, splits, grid);
  splitter.addAll();
  return { edges: splitter.builder.finish(), changed: grid ? undefined : splitter.changed };
}

class Splitter {
  readonly builder: EdgeSetBuilder;
  readonly changed: Uint8Array;
  /** The new number of each old vertex, and of each split's point. */
  private readonly vertices: Int32Array;
  private readonly splitVertices: Int32Array;
  private readonly splitsByEdge: Buckets;
  private readonly along: OrderAlongEdge;

  constructor(
    private readonly edges: EdgeSet,
    splits: Splits,
    grid: Grid | undefined,
  ) {
    const { xy, origins, codeStarts, codes } = edges;
    const edgeCount = origins.length / 2;
    const splitCount = splits.edges.length;
    const most = xy.length / 2 + splitCount;
    // Unless they move, the old vertices can only coincide with the new ones.
    const points = new PointTable(most, grid ? most : Math.min(most, 4 * splitCount));
    this.splitVertices = addVertices(points, splits.xy);
    this.vertices = grid
      ? addVertices(
          points,
          xy.map((value) => grid.round(value)),
        )
      : addDistinct(points, xy);
    this.splitsByEdge = bucketByKey(splits.edges, edgeCount);
    const codeCount = codes.length + countCodes(codeStarts, splits.edges);
    this.builder = new EdgeSetBuilder(points, edgeCount + splitCount, codeCount);
    this.changed = new Uint8Array(edgeCount + splitCount);
    this.along = new OrderAlongEdge(splits.xy);
  }

  addAll(): void {
    const { origins } = this.edges;
    const { offsets } = this.splitsByEdge;
    for (let edge = 0; edge < origins.length / 2; edge++) {
      const start = this.vertices[origins[2 * edge]];
      const end = this.vertices[origins[2 * edge + 1]];
      if (start === end && origins[2 * edge] !== origins[2 * edge + 1]) continue;
      if (offsets[edge] === offsets[edge + 1]) this.addPart(edge, start, end);
      else this.addSplit(edge, start, end);
    }
  }

  private addSplit(edge: number, start: number, end: number): void {
    const { xy, origins } = this.edges;
    const { offsets, order } = this.splitsByEdge;
    const { along, changed } = this;
    if (offsets[edge + 1] - offsets[edge] > 1) {
      along.aim(xy, origins[2 * edge], origins[2 * edge + 1]);
      sortRange(order, offsets[edge], offsets[edge + 1], along);
    }
    let from = start;
    for (let i = offsets[edge]; i < offsets[edge + 1]; i++) {
      const to = this.splitVertices[order[i]];
      if (to === from || to === start || to === end) continue;
      changed[this.addPart(edge, from, to)] = 1;
      from = to;
    }
    changed[this.addPart(edge, from, end)] |= from === start ? 0 : 1;
  }

  private addPart(edge: number, from: number, to: number): number {
    const { codeStarts, codes } = this.edges;
    const half = this.builder.add(from, to);
    for (let i = codeStarts[edge]; i < codeStarts[edge + 1]; i++)
      this.builder.addCode(half, codes[i]);
    return half >> 1;
  }
}

function countCodes(codeStarts: Int32Array, edges: Int32Array): number {
  let count = 0;
  for (let i = 0; i < edges.length; i++) count += codeStarts[edges[i] + 1] - codeStarts[edges[i]];
  return count;
}

function addVertices(points: PointTable, xy: Float64Array): Int32Array {
  const numbers = new Int32Array(xy.length / 2);
  for (let i = 0; i < numbers.length; i++) numbers[i] = points.addVertex(xy, i);
  return numbers;
}

function addDistinct(points: PointTable, xy: Float64Array): Int32Array {
  const numbers = new Int32Array(xy.length / 2);
  for (let i = 0; i < numbers.length; i++) {
    const found = points.findVertex(xy, i);
    numbers[i] = found < 0 ? points.append(xy, i) : found;
  }
  return numbers;
}

/** Orders points along an edge by comparing coordinates, which involves no rounding. */
class OrderAlongEdge implements Order {
  private major = 0;
  private majorSign = 1;
  private minorSign = 1;

  constructor(private readonly points: Float64Array) {}

  aim(xy: Float64Array, a: number, b: number): void {
    const dx = xy[2 * b] - xy[2 * a];
    const dy = xy[2 * b + 1] - xy[2 * a + 1];
    this.major = Math.abs(dx) >= Math.abs(dy) ? 0 : 1;
    this.majorSign = (this.major ? dy : dx) > 0 ? 1 : -1;
    const minor = this.major ? dx : dy;
    this.minorSign = minor === 0 ? this.majorSign : minor > 0 ? 1 : -1;
  }

  compare(a: number, b: number): number {
    const { points, major } = this;
    const ahead = points[2 * a + major] - points[2 * b + major];
    if (ahead !== 0) return ahead > 0 ? this.majorSign : -this.majorSign;
    return Math.sign(points[2 * a + 1 - major] - points[2 * b + 1 - major]) * this.minorSign;
  }
}

/** A foreign split of an edge that the cell lacks is far outside it, and is passed over. */
function withForeign({ xy, origins }: EdgeSet, own: Splits, foreign: ForeignSplits): Splits {
  const count = foreign.length / 6;
  const ends = new PointTable(2 * count, 8 * count);
  const named = new PairTable(count);
  const nameOf = new Int32Array(count);
  for (let i = 0; i < count; i++) {
    nameOf[i] = named.add(ends.addVertex(foreign, 3 * i), ends.addVertex(foreign, 3 * i + 1));
  }
  const edgeOf = findEdges(xy, origins, ends, named);
  const edges = new IntList(count);
  const points = new PointList(count);
  for (let i = 0; i < count; i++) {
    if (edgeOf[nameOf[i]] < 0) continue;
    edges.push(edgeOf[nameOf[i]]);
    points.pushVertex(foreign, 3 * i + 2);
  }
  return {
    edges: concatArrays([own.edges, edges.view()]),
    xy: concatArrays([own.xy, points.view()]),
  };
}

/** The edge, or -1, for each pair of points. */
function findEdges(
  xy: Float64Array,
  origins: Int32Array,
  points: PointTable,
  pairs: PairTable,
): Int32Array {
  const edges = new Int32Array(pairs.count).fill(-1);
  for (let half = 0; half < origins.length; half += 2) {
    const from = points.findVertex(xy, origins[half]);
    const pair = from < 0 ? -1 : pairs.find(from, points.findVertex(xy, origins[half + 1]));
    if (pair >= 0) edges[pair] = half >> 1;
  }
  return edges;
}
