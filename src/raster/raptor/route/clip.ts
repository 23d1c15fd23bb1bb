import { range } from '../../../engine/arrays.js';
import { GeometryBuilder } from '../../../vector/geometry/builder.js';
import { boundsMeet, boundsOf, type Bounds } from '../../../vector/geometry/bounds.js';
import { Dimension, type GeometryColumn } from '../../../vector/geometry/layout.js';
import { relinkAlongCuts } from './relink.js';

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

function addClippedPart(
  { partRings, ringVertices, dimensions, xy }: GeometryColumn,
  part: number,
  box: Bounds,
  into: GeometryBuilder,
): void {
  const isPolygon = dimensions[part] === Dimension.Polygon;
  let paths = Array.from(range(partRings[part], partRings[part + 1]), (ring) =>
    Array.from(xy.subarray(2 * ringVertices[ring], 2 * ringVertices[ring + 1])),
  );
  for (let side = 0; side < 4; side++) {
    paths = paths.flatMap((path) => clipPath(path, box, side, isPolygon));
  }
  // The west and east sides may be the seam of a map, which lies on the raster.
  for (const path of isPolygon ? relinkAlongCuts(paths, [box[0], box[2]]) : paths) {
    for (let at = 0; at < path.length; at += 2) into.addVertex(path[at], path[at + 1]);
    if (isPolygon) into.endRing();
    else into.endPart(dimensions[part]);
  }
  into.endPart(dimensions[part]);
}

/**
 * Keeps what lies in any of the boxes, which do not overlap. A polygon is left as rings to be taken
 * by the even-odd rule, of which the first need not hold the others.
 */
export function clipToBoxes(geometries: GeometryColumn, boxes: readonly Bounds[]): GeometryColumn {
  const { types, rowParts, partRings, ringVertices, xy } = geometries;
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
        addClippedPart(geometries, part, box, clipped);
      }
    }
    clipped.endRow(types[row]);
  }
  return clipped.finish();
}
