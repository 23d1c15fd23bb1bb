import type { GeometryBuilder } from '../../../vector/geometry/builder.js';
import type { GeometryColumn } from '../../../vector/geometry/layout.js';
import type { Window } from '../../grid.js';

/** A bit for each side of the window, widened by a pixel, that a point lies beyond. */
function sidesBeyond(x: number, y: number, { column, row, width, height }: Window): number {
  const across = x < column - 1 ? 1 : x > column + width + 1 ? 2 : 0;
  return across | (y < row - 1 ? 4 : y > row + height + 1 ? 8 : 0);
}

/**
 * Adds a row's parts without the detail that cannot matter inside the window. A path that stays
 * beyond one side becomes its chord, which leaves every point of the window on the same side of the
 * outline; edges that come near the window stay whole. Says whether anything is left.
 */
export function addTrimmed(
  { rowParts, partRings, ringVertices, dimensions, xy }: GeometryColumn,
  row: number,
  window: Window,
  into: GeometryBuilder,
): boolean {
  const verticesBefore = into.vertexCount;
  for (let part = rowParts[row]; part < rowParts[row + 1]; part++) {
    for (let ring = partRings[part]; ring < partRings[part + 1]; ring++) {
      const start = 2 * ringVertices[ring];
      const end = 2 * ringVertices[ring + 1];
      // The sides that every vertex since `anchor`, the last one kept, lies beyond.
      let shared = sidesBeyond(xy[start], xy[start + 1], window);
      let previous = shared;
      let anchor = -1;
      for (let at = start + 2; at < end; at += 2) {
        const sides = sidesBeyond(xy[at], xy[at + 1], window);
        if ((shared &= sides) === 0) {
          if (anchor < 0) into.addVertex(xy[(anchor = start)], xy[start + 1]);
          if (anchor !== at - 2) into.addVertex(xy[(anchor = at - 2)], xy[at - 1]);
          if ((shared = previous & sides) === 0) {
            into.addVertex(xy[(anchor = at)], xy[at + 1]);
            shared = sides;
          }
        }
        previous = sides;
      }
      const isWhollyBeyond = anchor < 0 && shared !== 0;
      if (!isWhollyBeyond && anchor !== end - 2) into.addVertex(xy[end - 2], xy[end - 1]);
      into.endRing();
    }
    into.endPart(dimensions[part]);
  }
  return into.vertexCount > verticesBefore;
}
