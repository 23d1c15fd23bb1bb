import { GeometryBuilder } from '../../../vector/geometry/builder.js';
import { boundsMeet, boundsOf, type Bounds } from '../../../vector/geometry/bounds.js';
import { Dimension, type GeometryColumn } from '../../../vector/geometry/layout.js';

/** The inside pieces of a path against one side of a box: 0 west, 1 south, 2 east, 3 north. */
function clipPath(path: number[], box: Bounds, side: number, isRing: boolean): number[][] {
  const axis = side % 2;
  const limit = box[side];
  const isInside = (at: number): boolean =>
    side < 2 ? path[at + axis] >= limit : path[at + axis] <= limit;
  const pieces: number[][] = [[]];
  for (let to = 0, from = isRing ? path.length - 2 : 0; to < path.length; from = to, to += 2) {
    const piece = pieces[pieces.length - 1];
    if (isInside(from) !== isInside(to)) {
      // From the inside end, so that the two features on an edge get the same point.
      const [a, b] = isInside(from) ? [from, to] : [to, from];
      const share = (limit - path[a + axis]) / (path[b + axis] - path[a + axis]);
      const other = path[a + 1 - axis] + share * (path[b + 1 - axis] - path[a + 1 - axis]);
      piece.push(axis === 0 ? limit : other, axis === 0 ? other : limit);
      if (!isRing && isInside(from)) pieces.push([]);
    }
    if (isInside(to)) piece.push(path[to], path[to + 1]);
  }
  return pieces.filter((piece) => piece.length > 0);
}

function addClippedRing(
  { ringVertices, xy }: GeometryColumn,
  ring: number,
  dimension: number,
  box: Bounds,
  into: GeometryBuilder,
): void {
  let paths = [Array.from(xy.subarray(2 * ringVertices[ring], 2 * ringVertices[ring + 1]))];
  for (let side = 0; side < 4; side++) {
    paths = paths.flatMap((path) => clipPath(path, box, side, dimension === Dimension.Polygon));
  }
  for (const path of paths) {
    for (let at = 0; at < path.length; at += 2) into.addVertex(path[at], path[at + 1]);
    if (dimension === Dimension.Polygon) into.endRing();
    else into.endPart(dimension);
  }
}

/**
 * Keeps what lies in any of the boxes, which do not overlap. Rings may be left with edges that run
 * back and forth along a box, which is harmless well outside the raster.
 */
export function clipToBoxes(geometries: GeometryColumn, boxes: readonly Bounds[]): GeometryColumn {
  const { types, rowParts, partRings, ringVertices, dimensions, xy } = geometries;
  const holds = (box: Bounds, [xMin, yMin, xMax, yMax]: Bounds): boolean =>
    xMin >= box[0] && yMin >= box[1] && xMax <= box[2] && yMax <= box[3];
  const all = boundsOf(xy);
  if (boxes.some((box) => holds(box, all))) return geometries;

  const clipped = new GeometryBuilder(types.length);
  for (let row = 0; row < types.length; row++) {
    for (let part = rowParts[row]; part < rowParts[row + 1]; part++) {
      const bounds = boundsOf(xy, ringVertices[partRings[part]], ringVertices[partRings[part + 1]]);
      if (boxes.some((box) => holds(box, bounds))) {
        clipped.addPart(geometries, part);
        continue;
      }
      for (const box of boxes.filter((candidate) => boundsMeet(candidate, bounds))) {
        for (let ring = partRings[part]; ring < partRings[part + 1]; ring++) {
          addClippedRing(geometries, ring, dimensions[part], box, clipped);
        }
        clipped.endPart(dimensions[part]);
      }
    }
    clipped.endRow(types[row]);
  }
  return clipped.finish();
}
