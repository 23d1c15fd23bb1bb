import type { Paths } from '../input/paths.js';
import { isRing, Role, type EdgeSet, type Sources } from '../model.js';
import type { IntList } from '../support/lists.js';
import { PairTable, PointTable } from '../support/tables.js';

/** Collects edges, storing each vertex and each edge once however often it is given. */
export class EdgeSetBuilder {
  readonly points: PointTable;
  readonly edges: PairTable;
  private readonly useEdges: Int32Array;
  private readonly useCodes: Int32Array;
  private useCount = 0;

  constructor(points: PointTable, mostEdges: number, mostCodes: number) {
    this.points = points;
    this.edges = new PairTable(mostEdges);
    this.useEdges = new Int32Array(mostCodes);
    this.useCodes = new Int32Array(mostCodes);
  }

  /** Notes that the source of `code` runs along `edge`, the code being seen from vertex `from`. */
  addCode(edge: number, from: number, code: number): void {
    this.useEdges[this.useCount] = edge;
    this.useCodes[this.useCount++] = this.edges.pairs[2 * edge] === from ? code : code ^ 1;
  }

  finish(): EdgeSet {
    const { useEdges, useCodes, useCount } = this;
    const edgeCount = this.edges.count;
    const codeStarts = new Int32Array(edgeCount + 1);
    for (let use = 0; use < useCount; use++) codeStarts[useEdges[use]]++;
    for (let edge = 0; edge < edgeCount; edge++) codeStarts[edge + 1] += codeStarts[edge];
    const codes = new Int32Array(useCount);
    for (let use = useCount - 1; use >= 0; use--)
      codes[--codeStarts[useEdges[use]]] = useCodes[use];
    return { xy: this.points.view(), origins: this.edges.view(), codeStarts, codes };
  }
}

/** The edges of some paths. Features with a ring that touches itself are added to `faulty`. */
export function edgesOfPaths(
  batches: readonly Paths[],
  sources: Sources,
  faulty: IntList,
): EdgeSet {
  const most = batches.reduce((total, { xy }) => total + xy.length / 2, 0);
  const builder = new EdgeSetBuilder(new PointTable(most), most, most);
  const lastVisitors = new Int32Array(most);
  for (const paths of batches) addPaths(builder, paths, sources, lastVisitors, faulty);
  return builder.finish();
}

function addPaths(
  builder: EdgeSetBuilder,
  { xy, starts, codes }: Paths,
  { roles, features }: Sources,
  lastVisitors: Int32Array,
  faulty: IntList,
): void {
  const { points, edges } = builder;
  for (let path = 0; path < codes.length; path++) {
    let code = codes[path];
    const role = roles[code >> 1];
    const end = starts[path + 1];
    let from = points.addVertex(xy, starts[path]);
    if (role === Role.Point) builder.addCode(edges.add(from, from), from, code);
    for (let vertex = starts[path] + 1; vertex < end; vertex++) {
      const to = points.addVertex(xy, vertex);
      if (to !== from) {
        builder.addCode(edges.add(from, to), from, code);
        if (lastVisitors[from] === ~code && isRing(role)) faulty.push(features[code >> 1]);
        lastVisitors[from] = ~code;
      }
      if (role === Role.Line) code += 2;
      from = to;
    }
  }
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
