import { bucketByKey, concatArrays } from '../../engine/arrays.js';
import type { EdgeSet } from '../model.js';
import type { Grid } from '../precision.js';
import { IntList, PointList, sortRange } from '../support/lists.js';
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
  const { xy, origins, codeStarts, codes } = edges;
  const splits = foreign.length > 0 ? withForeign(edges, own, concatArrays(foreign)) : own;
  const edgeCount = origins.length / 2;
  const points = new PointTable(xy.length / 2 + splits.edges.length);
  const renamed = addVertices(points, xy, grid);
  const { offsets, order } = bucketByKey(splits.edges, edgeCount);
  let codeCount = codes.length;
  for (const edge of splits.edges) codeCount += codeStarts[edge + 1] - codeStarts[edge];
  const builder = new EdgeSetBuilder(points, edgeCount + order.length, codeCount);
  const changed = new Uint8Array(edgeCount + order.length);
  const along = new OrderAlongEdge(splits.xy);

  function addPart(edge: number, from: number, to: number): number {
    const part = builder.edges.add(from, to);
    for (let i = codeStarts[edge]; i < codeStarts[edge + 1]; i++) {
      builder.addCode(part, from, codes[i]);
    }
    return part;
  }

  for (let edge = 0; edge < edgeCount; edge++) {
    const a = origins[2 * edge];
    const b = origins[2 * edge + 1];
    const start = renamed[a];
    const end = renamed[b];
    if (start === end && a !== b) continue;
    if (offsets[edge + 1] - offsets[edge] > 1) {
      along.aim(xy, a, b);
      sortRange(order, offsets[edge], offsets[edge + 1], along.compare);
    }
    let from = start;
    for (let i = offsets[edge]; i < offsets[edge + 1]; i++) {
      const to = points.addVertex(splits.xy, order[i]);
      if (to === from || to === start || to === end) continue;
      changed[addPart(edge, from, to)] = 1;
      from = to;
    }
    const last = addPart(edge, from, end);
    if (from !== start) changed[last] = 1;
  }
  return { edges: builder.finish(), changed: grid ? undefined : changed };
}

function addVertices(points: PointTable, xy: Float64Array, grid?: Grid): Int32Array {
  const renamed = new Int32Array(xy.length / 2);
  const placed = grid ? xy.map((value) => grid.round(value)) : xy;
  for (let vertex = 0; vertex < renamed.length; vertex++) {
    renamed[vertex] = points.addVertex(placed, vertex);
  }
  return renamed;
}

/** Orders points along an edge by comparing coordinates, which involves no rounding. */
class OrderAlongEdge {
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

  readonly compare = (a: number, b: number): number => {
    const { points, major } = this;
    const ahead = points[2 * a + major] - points[2 * b + major];
    if (ahead !== 0) return ahead > 0 ? this.majorSign : -this.majorSign;
    return Math.sign(points[2 * a + 1 - major] - points[2 * b + 1 - major]) * this.minorSign;
  };
}

/** A foreign split of an edge that the cell lacks is far outside it, and is passed over. */
function withForeign({ xy, origins }: EdgeSet, own: Splits, foreign: ForeignSplits): Splits {
  const count = foreign.length / 6;
  const ends = new PointTable(2 * count);
  const named = new PairTable(count);
  const nameOf = new Int32Array(count);
  for (let i = 0; i < count; i++) {
    nameOf[i] = named.add(ends.addVertex(foreign, 3 * i), ends.addVertex(foreign, 3 * i + 1));
  }
  const edgeOf = new Int32Array(named.count).fill(-1);
  for (let half = 0; half < origins.length; half += 2) {
    const from = ends.findVertex(xy, origins[half]);
    const name = from < 0 ? -1 : named.find(from, ends.findVertex(xy, origins[half + 1]));
    if (name >= 0) edgeOf[name] = half >> 1;
  }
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
