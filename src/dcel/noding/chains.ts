import { IntList, PointList } from '../support/lists.js';

/** Runs of consecutive edges that advance along x or along y, and so cannot meet themselves. */
export interface Chains {
  /** Chain c has the edges from `starts[c]` up to `starts[c + 1]`. */
  readonly starts: Int32Array;
  readonly boxes: Float64Array;
  /** Whether each has a changed edge. */
  readonly active: Uint8Array;
}

export const LONGEST_CHAIN = 12;

/** A bit for each of east, west, north and south that the step advances in. */
function headings(dx: number, dy: number): number {
  return +(dx > 0) | (+(dx < 0) << 1) | (+(dy > 0) << 2) | (+(dy < 0) << 3);
}

export function chainEdges(xy: Float64Array, origins: Int32Array, changed?: Uint8Array): Chains {
  const edgeCount = origins.length / 2;
  const starts = new IntList((edgeCount >> 2) + 2);
  const corners = new PointList((edgeCount >> 1) + 2);
  for (let edge = 0; edge < edgeCount;) {
    starts.push(edge);
    edge = extendChain(xy, origins, edge, Math.min(edge + LONGEST_CHAIN, edgeCount), corners);
  }
  const active = new Uint8Array(starts.length).fill(changed ? 0 : 1);
  starts.push(edgeCount);
  if (changed) markActive(starts.values, changed, active);
  return { starts: starts.view(), boxes: corners.view(), active };
}

/** Adds the box of the chain that begins at `first`, and returns the edge after it. */
function extendChain(
  xy: Float64Array,
  origins: Int32Array,
  first: number,
  limit: number,
  corners: PointList,
): number {
  let vertex = origins[2 * first];
  let x = xy[2 * vertex];
  let y = xy[2 * vertex + 1];
  let xMin = x;
  let yMin = y;
  let xMax = x;
  let yMax = y;
  let kept = 0b1111;
  let edge = first;
  for (; edge < limit && origins[2 * edge] === vertex; edge++) {
    vertex = origins[2 * edge + 1];
    kept &= headings(xy[2 * vertex] - x, xy[2 * vertex + 1] - y);
    if (kept === 0 && edge > first) break;
    x = xy[2 * vertex];
    y = xy[2 * vertex + 1];
    if (x < xMin) xMin = x;
    if (x > xMax) xMax = x;
    if (y < yMin) yMin = y;
    if (y > yMax) yMax = y;
  }
  corners.push(xMin, yMin);
  corners.push(xMax, yMax);
  return edge;
}

function markActive(starts: Int32Array, changed: Uint8Array, active: Uint8Array): void {
  for (let chain = 0; chain < active.length; chain++) {
    for (let edge = starts[chain]; edge < starts[chain + 1]; edge++) active[chain] |= changed[edge];
  }
}
