// Cuts rings and lines at the vertices where borders meet or part, so that what is shared is one arc.
import { Dimension, type GeometryColumn } from '../../vector/geometry/layout.js';
import { IntList, offsetList } from '../support/lists.js';
import { PairTable, PointTable } from '../support/tables.js';

export interface Arcs {
  /** The distinct points, and the one that each vertex is. */
  readonly xy: Float64Array;
  readonly pointOf: Int32Array;
  /** Arc i has the points from `points[starts[i]]` up to the next start. */
  readonly starts: Int32Array;
  readonly points: Int32Array;
  /** 1 for each point at which an arc ends, or that stands alone. */
  readonly isEnd: Uint8Array;
  readonly edges: PairTable;
}

/** `pins` says of an edge, by the x of its ends, that both must stay. */
export function findArcs(
  geometries: GeometryColumn,
  pins: (x1: number, x2: number) => boolean,
): Arcs {
  const { partRings, ringVertices, dimensions, xy } = geometries;
  const table = new PointTable(xy.length / 2);
  const pointOf = new Int32Array(xy.length / 2).map((_, vertex) => table.addVertex(xy, vertex));
  const isEnd = new Uint8Array(table.count);
  const neighbours = new Int32Array(2 * table.count).fill(-1);
  const edges = new PairTable(table.count);
  const link = (point: number, other: number): void => {
    if (neighbours[2 * point + 1] >= 0) isEnd[point] = 1;
    else neighbours[2 * point + Number(neighbours[2 * point] >= 0)] = other;
  };
  for (let part = 0; part < dimensions.length; part++) {
    const isRing = dimensions[part] === Dimension.Polygon;
    for (let ring = partRings[part]; ring < partRings[part + 1]; ring++) {
      const [first, last] = [ringVertices[ring], ringVertices[ring + 1] - 1];
      if (!isRing) isEnd[pointOf[first]] = isEnd[pointOf[last]] = 1;
      for (let vertex = first, before = -1; vertex < last + Number(isRing); vertex++) {
        const a = pointOf[vertex];
        const b = pointOf[vertex < last ? vertex + 1 : first];
        if (a === b) continue;
        if (b === before) isEnd[a] = 1;
        before = a;
        if (pins(table.xy[2 * a], table.xy[2 * b])) isEnd[a] = isEnd[b] = 1;
        const known = edges.count;
        if (edges.add(a, b) < known) continue;
        link(a, b);
        link(b, a);
      }
    }
  }
  for (let point = 0; point < table.count; point++)
    if (neighbours[2 * point + 1] < 0) isEnd[point] = 1;
  return { xy: table.view(), pointOf, isEnd, edges, ...walkArcs(edges, neighbours, isEnd) };
}

function walkArcs(
  edges: PairTable,
  neighbours: Int32Array,
  isEnd: Uint8Array,
): Pick<Arcs, 'starts' | 'points'> {
  const starts = offsetList();
  const points = new IntList(isEnd.length);
  const isWalked = new Uint8Array(isEnd.length);
  const walk = (from: number, point: number): void => {
    if (isEnd[point] || isWalked[point]) return;
    points.push(from);
    while (!isEnd[point]) {
      points.push(point);
      isWalked[point] = 1;
      const next = neighbours[2 * point + Number(neighbours[2 * point] === from)];
      from = point;
      point = next;
    }
    points.push(point);
    starts.push(points.length);
  };
  const pairs = edges.view();
  for (let half = 0; half < pairs.length; half++)
    if (isEnd[pairs[half]]) walk(pairs[half], pairs[half ^ 1]);
  // What is left are rings that meet nothing.
  for (let point = 0; point < isEnd.length; point++) {
    if (isEnd[point] || isWalked[point]) continue;
    isEnd[point] = 1;
    walk(point, neighbours[2 * point]);
  }
  return { starts: starts.view(), points: points.view() };
}
