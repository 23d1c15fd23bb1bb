import { List } from './list';
import { Shapes } from './shapes';

let west: f64 = 0;
let north: f64 = 0;
let east: f64 = 0;
let south: f64 = 0;

/** Sets the window to trim to, which is widened by a pixel. */
export function trimTo(left: i32, top: i32, right: i32, bottom: i32): void {
  west = <f64>left - 1;
  north = <f64>top - 1;
  east = <f64>right + 1;
  south = <f64>bottom + 1;
}

/** A bit for each side of the window that a vertex lies beyond. */
function sidesBeyond(xy: List<f64>, at: i32): i32 {
  const x = xy[at];
  const y = xy[at + 1];
  return i32(x < west) | (i32(x > east) << 1) | (i32(y < north) << 2) | (i32(y > south) << 3);
}

function addTrimmedRing(xy: List<f64>, start: i32, end: i32, into: Shapes): void {
  // The sides that every vertex since `anchor`, the last one kept, lies beyond.
  let shared = sidesBeyond(xy, start);
  let previous = shared;
  let anchor = -1;
  for (let at = start + 2; at < end; at += 2) {
    const sides = inline.always(sidesBeyond(xy, at));
    if ((shared &= sides) == 0) {
      if (anchor < 0) into.addVertex(xy, (anchor = start));
      if (anchor != at - 2) into.addVertex(xy, (anchor = at - 2));
      if ((shared = previous & sides) == 0) {
        into.addVertex(xy, (anchor = at));
        shared = sides;
      }
    }
    previous = sides;
  }
  const isWhollyBeyond = anchor < 0 && shared != 0;
  if (!isWhollyBeyond && anchor != end - 2) into.addVertex(xy, end - 2);
  into.endRing();
}

/**
 * Adds a row's parts without the detail that cannot matter inside the window. A path that stays
 * beyond one side becomes its chord, which leaves every point of the window on the same side of the
 * outline; edges that come near the window stay whole. Says whether anything is left.
 */
export function addTrimmed(shapes: Shapes, row: i32, into: Shapes): bool {
  const sizeBefore = into.xy.size;
  const ringVertices = shapes.ringVertices;
  for (let part = shapes.rowParts[row]; part < shapes.rowParts[row + 1]; part++) {
    for (let ring = shapes.partRings[part]; ring < shapes.partRings[part + 1]; ring++) {
      addTrimmedRing(shapes.xy, 2 * ringVertices[ring], 2 * ringVertices[ring + 1], into);
    }
    into.endPart(shapes.dimensions[part]);
  }
  return into.xy.size > sizeBefore;
}
