import { facesOfWalks, type Cell, type EdgeSet, type Faces } from '../model.js';
import { EdgeSetBuilder } from '../noding/edge-set.js';
import { PointTable } from '../support/tables.js';
import { isHomeOf } from '../faces/half-edges.js';

/** The cells as one edge list, without their borders. Points are vertices, and have no edge. */
export interface EdgeList extends EdgeSet {
  readonly next: Int32Array;
  readonly faces: Int32Array;
}

export function joinEdgeLists(cells: readonly Cell[], faces: Faces): EdgeList {
  const total = (size: (cell: Cell) => number): number =>
    cells.reduce((sum, c) => sum + size(c), 0);
  const points = new PointTable(total(({ xy }) => xy.length / 2));
  const halfCount = total(({ origins }) => origins.length);
  const builder = new EdgeSetBuilder(
    points,
    halfCount / 2,
    total(({ codes }) => codes.length),
  );
  const next = new Int32Array(halfCount);
  const halfFaces = new Int32Array(halfCount);
  for (const cell of cells) {
    const walkFaces = facesOfWalks(faces, cell);
    const halves = addEdges(builder, cell);
    for (let half = 0; half < halves.length; half++) {
      if (halves[half] < 0) continue;
      halfFaces[halves[half]] = walkFaces[cell.walks[half]];
      if (cell.next[half] >= 0) next[halves[half]] = halves[cell.next[half]];
    }
  }
  const edges = builder.finish();
  const { length } = edges.origins;
  return { ...edges, next: next.subarray(0, length), faces: halfFaces.subarray(0, length) };
}

/** Returns the number in the whole list of each of the cell's half-edges, or -1. */
function addEdges(builder: EdgeSetBuilder, cell: Cell): Int32Array {
  const { xy, origins, walks, codeStarts, codes } = cell;
  const halves = new Int32Array(origins.length).fill(-1);
  for (let half = 0; half < origins.length; half += 2) {
    if (walks[half] < 0) continue;
    const from = builder.points.addVertex(xy, origins[half]);
    const to = builder.points.addVertex(xy, origins[half + 1]);
    if (from === to) continue;
    halves[half] = builder.add(from, to);
    halves[half + 1] = halves[half] ^ 1;
    if (!isHomeOf(cell, half >> 1)) continue;
    for (let i = codeStarts[half >> 1]; i < codeStarts[(half >> 1) + 1]; i++) {
      builder.addCode(halves[half], codes[i]);
    }
  }
  return halves;
}
