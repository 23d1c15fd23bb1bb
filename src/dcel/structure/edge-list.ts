import { bucketByKey, takeFrom } from '../../engine/arrays.js';
import { facesOfWalks, type Cell, type EdgeSet, type Faces } from '../model.js';
import { isHomeOf } from '../partition.js';
import { IntList } from '../support/lists.js';
import { PairTable, PointTable } from '../support/tables.js';

/** The cells as one edge list, without their borders. Points are vertices, and have no edge. */
export interface EdgeList extends EdgeSet {
  readonly next: Int32Array;
  readonly faces: Int32Array;
}

/** The vertices, edges and codes of the cells so far. Code i is of the edge `codeEdges[i]`. */
interface Joined {
  readonly points: PointTable;
  readonly edges: PairTable;
  readonly codes: IntList;
  readonly codeEdges: IntList;
}

export function joinEdgeLists(cells: readonly Cell[], faces: Faces): EdgeList {
  const halfCount = cells.reduce((total, { origins }) => total + origins.length, 0);
  const joined: Joined = {
    points: new PointTable(cells.reduce((total, { xy }) => total + xy.length / 2, 0)),
    edges: new PairTable(halfCount / 2),
    codes: new IntList(),
    codeEdges: new IntList(),
  };
  const next = new Int32Array(halfCount);
  const halfFaces = new Int32Array(halfCount);
  for (const cell of cells) {
    const walkFaces = facesOfWalks(faces, cell);
    const halves = addEdges(joined, cell);
    for (let half = 0; half < halves.length; half++) {
      if (halves[half] < 0) continue;
      halfFaces[halves[half]] = walkFaces[cell.walks[half]];
      if (cell.next[half] >= 0) next[halves[half]] = halves[cell.next[half]];
    }
  }
  const origins = joined.edges.view();
  const { offsets, order } = bucketByKey(joined.codeEdges.view(), joined.edges.count);
  return {
    xy: joined.points.view(),
    origins,
    codeStarts: offsets,
    codes: takeFrom(joined.codes.values, order),
    next: next.subarray(0, origins.length),
    faces: halfFaces.subarray(0, origins.length),
  };
}

/** Returns the number in the whole list of each of the cell's half-edges, or -1. */
function addEdges({ points, edges, codes, codeEdges }: Joined, cell: Cell): Int32Array {
  const { xy, origins, walks, codeStarts } = cell;
  const halves = new Int32Array(origins.length).fill(-1);
  for (let half = 0; half < origins.length; half += 2) {
    if (walks[half] < 0) continue;
    const from = points.addVertex(xy, origins[half]);
    const to = points.addVertex(xy, origins[half + 1]);
    if (from === to) continue;
    const edge = edges.add(from, to);
    const against = edges.pairs[2 * edge] === from ? 0 : 1;
    halves[half] = 2 * edge + against;
    halves[half + 1] = halves[half] ^ 1;
    if (!isHomeOf(cell, half >> 1)) continue;
    for (let i = codeStarts[half >> 1]; i < codeStarts[(half >> 1) + 1]; i++) {
      codes.push(cell.codes[i] ^ against);
      codeEdges.push(edge);
    }
  }
  return halves;
}
