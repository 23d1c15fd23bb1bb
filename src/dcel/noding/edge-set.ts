import type { Paths } from '../input/paths.js';
import { isRing, Role, type EdgeSet, type Sources } from '../model.js';
import type { IntList } from '../support/lists.js';
import { PairTable, PointTable } from '../support/tables.js';

/** Collects edges, storing each once however often it is given. */
export class EdgeSetBuilder {
  private readonly edges: PairTable;
  /** 1 more than the first edge from each vertex to a lower one. Only further ones are hashed. */
  private readonly firstEdges: Int32Array;
  private readonly useEdges: Int32Array;
  private readonly useCodes: Int32Array;
  private useCount = 0;

  constructor(
    readonly points: PointTable,
    mostEdges: number,
    mostCodes: number,
  ) {
    this.edges = new PairTable(mostEdges);
    this.firstEdges = new Int32Array(points.xy.length / 2);
    this.useEdges = new Int32Array(mostCodes);
    this.useCodes = new Int32Array(mostCodes);
  }

  /** The half-edge from one vertex to another. */
  add(from: number, to: number): number {
    const { edges, firstEdges } = this;
    const higher = from > to ? from : to;
    if (firstEdges[higher] === 0) return 2 * (firstEdges[higher] = edges.append(from, to) + 1) - 2;
    let edge = firstEdges[higher] - 1;
    if (!edges.is(edge, from, to)) edge = edges.add(from, to);
    return edges.pairs[2 * edge] === from ? 2 * edge : 2 * edge + 1;
  }

  /** Notes a source of an edge, by its code as seen from the half-edge. */
  addCode(half: number, code: number): void {
    this.useEdges[this.useCount] = half >> 1;
    this.useCodes[this.useCount++] = code ^ (half & 1);
  }

  finish(): EdgeSet {
    const xy = this.points.view();
    const origins = this.edges.view();
    const useEdges = this.useEdges.subarray(0, this.useCount);
    const codeStarts = endsOfKeys(useEdges, this.edges.count);
    return { xy, origins, codeStarts, codes: placeByKey(this.useCodes, useEdges, codeStarts) };
  }
}

function endsOfKeys(keys: Int32Array, keyCount: number): Int32Array {
  const ends = new Int32Array(keyCount + 1);
  for (let i = 0; i < keys.length; i++) ends[keys[i]]++;
  for (let key = 0; key < keyCount; key++) ends[key + 1] += ends[key];
  return ends;
}

/** Sorts values by key, stably, and leaves in `ends` where each key starts. */
function placeByKey(values: Int32Array, keys: Int32Array, ends: Int32Array): Int32Array {
  const placed = new Int32Array(keys.length);
  for (let i = keys.length - 1; i >= 0; i--) placed[--ends[keys[i]]] = values[i];
  return placed;
}

/** The edges of some paths. Features with a ring that touches itself are added to `faulty`. */
export function edgesOfPaths(
  batches: readonly Paths[],
  sources: Sources,
  faulty: IntList,
): EdgeSet {
  const { roles, features } = sources;
  const most = batches.reduce((total, { xy }) => total + xy.length / 2, 0);
  const builder = new EdgeSetBuilder(new PointTable(most), most, most);
  const lastVisitors = new Int32Array(most);
  for (const { xy, starts, codes } of batches) {
    for (let path = 0; path < codes.length; path++) {
      const code = codes[path];
      const role = roles[code >> 1];
      const returns = addPath(
        builder,
        xy,
        starts[path],
        starts[path + 1],
        code,
        role,
        lastVisitors,
      );
      if (returns && isRing(role)) faulty.push(features[code >> 1]);
    }
  }
  return builder.finish();
}

/** Returns whether the path leaves a vertex that its source has left before. */
function addPath(
  builder: EdgeSetBuilder,
  xy: Float64Array,
  start: number,
  end: number,
  code: number,
  role: number,
  lastVisitors: Int32Array,
): boolean {
  const { points } = builder;
  const known = points.xy;
  const step = role === Role.Line ? 2 : 0;
  let returns = false;
  let from = points.addVertex(xy, start);
  if (role === Role.Point) builder.addCode(builder.add(from, from), code);
  for (let vertex = start + 1; vertex < end; vertex++, code += step) {
    // A neighbour's border comes back the way it went, and needs no hashing.
    const goesBack =
      from > 0 &&
      known[2 * from - 2] === xy[2 * vertex] &&
      known[2 * from - 1] === xy[2 * vertex + 1];
    const to = goesBack ? from - 1 : points.addVertex(xy, vertex);
    if (to === from) continue;
    builder.addCode(builder.add(from, to), code);
    returns ||= lastVisitors[from] === ~code;
    lastVisitors[from] = ~code;
    from = to;
  }
  return returns;
}

/** Adds to `faulty` the features whose rings run along one edge twice. */
export function findDoubledEdges(edges: EdgeSet, sources: Sources, faulty: IntList): void {
  const { codeStarts, codes } = edges;
  const { roles, features } = sources;
  for (let edge = 0; edge + 1 < codeStarts.length; edge++) {
    for (let i = codeStarts[edge] + 1; i < codeStarts[edge + 1]; i++) {
      const source = codes[i] >> 1;
      const previous = codes[i - 1] >> 1;
      if (features[source] !== features[previous]) continue;
      if (isRing(roles[source]) && isRing(roles[previous])) faulty.push(features[source]);
    }
  }
}
