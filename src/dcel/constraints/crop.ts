// Keeps of a footprint what matters in a box. No edge that matters is cut, so no vertex is rounded, and
// neighbouring cells see the same edges.
import type { Bounds } from '../../vector/geometry/bounds.js';
import { widened } from '../buffer/cover.js';
import { isClosed, NO_PATHS, type Footprint, type Pen } from '../buffer/model.js';
import { PathList, type Paths } from '../input/paths.js';
import { Role } from '../model.js';

export function crop({ solids, strokes }: Footprint, box: Bounds, pen: Pen): Footprint {
  return {
    solids: solids.codes.length > 0 ? cropSolids(solids, Float64Array.from(box)) : NO_PATHS,
    strokes:
      strokes.codes.length > 0
        ? cropStrokes(strokes, Float64Array.from(widened(box, pen)))
        : NO_PATHS,
  };
}

export function objectCountOf({ solids, strokes }: Footprint): number {
  return (solids.xy.length + strokes.xy.length) / 2;
}

/** A bit for each side of the box that a vertex is beyond. */
function sidesOf(xy: Float64Array, vertex: number, box: Float64Array): number {
  const x = xy[2 * vertex];
  const y = xy[2 * vertex + 1];
  return +(x < box[0]) | (+(x > box[2]) << 1) | (+(y < box[1]) << 2) | (+(y > box[3]) << 3);
}

function sidesOfAll(xy: Float64Array, box: Float64Array): Uint8Array {
  const sides = new Uint8Array(xy.length / 2);
  for (let vertex = 0; vertex < sides.length; vertex++) sides[vertex] = sidesOf(xy, vertex, box);
  return sides;
}

/** A vertex goes if it and its neighbours are beyond one side: the ring winds round the box as before. */
function cropSolids({ xy, starts, codes }: Paths, box: Float64Array): Paths {
  const list = new PathList(xy.length >> 3);
  const { points } = list;
  let hasShell = false;
  for (let path = 0; path < codes.length; path++) {
    if (codes[path] === Role.Hole && !hasShell) continue;
    const first = points.length;
    const last = starts[path + 1] - 1;
    let before = 0;
    let here = sidesOf(xy, starts[path], box);
    let shared = here;
    for (let vertex = starts[path]; vertex <= last; vertex++) {
      const after = vertex < last ? sidesOf(xy, vertex + 1, box) : 0;
      shared &= here;
      if ((before & here & after) === 0) {
        points.pushVertex(xy, vertex);
        before = here;
      }
      here = after;
    }
    const matters = shared === 0 && points.length - first > 3;
    if (codes[path] === Role.Shell) hasShell = matters;
    if (matters) list.end(codes[path]);
    else points.length = first;
  }
  return list.finish();
}

function cropStrokes(strokes: Paths, box: Float64Array): Paths {
  const { xy, starts } = strokes;
  const list = new PathList(xy.length >> 2);
  const sides = sidesOfAll(xy, box);
  for (let path = 0; path + 1 < starts.length; path++) {
    const first = starts[path];
    const count = starts[path + 1] - first - 1;
    let shared = sides[first];
    let any = shared;
    for (let i = 1; i <= count; i++) {
      shared &= sides[first + i];
      any |= sides[first + i];
    }
    if (shared !== 0) continue;
    if (any === 0) {
      list.points.pushRange(xy, first, first + count + 1);
      list.end(0);
      continue;
    }
    // A ring is opened at a segment that goes, so that its bends stay bends.
    let offset = 0;
    if (isClosed(strokes, path))
      while (offset < count && !(sides[first + offset] & sides[first + offset + 1])) offset++;
    let isOpen = false;
    for (let i = offset; i < offset + count; i++) {
      const vertex = first + (i < count ? i : i - count);
      const matters = (sides[vertex] & sides[vertex + 1]) === 0;
      if (matters && !isOpen) list.points.pushVertex(xy, vertex);
      if (matters) list.points.pushVertex(xy, vertex + 1);
      else if (isOpen) list.end(0);
      isOpen = matters;
    }
    if (isOpen) list.end(0);
  }
  return list.finish();
}
