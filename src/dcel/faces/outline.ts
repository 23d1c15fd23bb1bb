import { isRing, type Cell, type Sources } from '../model.js';
import { cellCountOf, owns, type Partition } from '../partition.js';
import { DisjointSets } from '../support/disjoint-sets.js';
import { IntList, offsetList, PointList } from '../support/lists.js';
import { CORNER_WALK, type LinkedCell } from './half-edges.js';
import { crossingEastward, shootSouth, shootWest, startsLeftOf } from './rays.js';

/** Steps between walks or faces, across edges. */
export interface Steps {
  /** The left and the right side of each edge. */
  readonly sides: Int32Array;
  /** The codes of the rings along each edge. */
  readonly codeStarts: Int32Array;
  readonly codes: Int32Array;
}

/** What the other cells need to know of a cell, to join faces and to label them. */
export interface Outline {
  readonly walkCount: number;
  /** Pairs of walks that lie in one face. */
  readonly joins: Int32Array;
  /** Pairs of another cell and the walk here that lies in the face at that cell's corner. */
  readonly corners: Int32Array;
  /** Both ends of each half-edge that another cell also has, and a walk here in its face. */
  readonly borderXy: Float64Array;
  readonly borderWalks: Int32Array;
  /** Whether the cell's corner is at infinity, and so in the unbounded face. */
  readonly isOuter: boolean;
  /** Just enough steps to reach every walk. */
  readonly steps: Steps;
}

/**
 * Ties each possible hole to the face around it by a ray to the west. A ray that reaches the cell's
 * side follows it south, to an edge or to the corner, which the western neighbour looks out from in
 * its turn. So a cell with no edge at all is placed too.
 */
export function outlineCell(
  { cell, lookouts }: LinkedCell,
  partition: Partition,
  sources: Sources,
): Outline {
  const { xy, origins, walks, box } = cell;
  const points = new PointList();
  const askers = new IntList();
  for (let i = 0; i < lookouts.length; i += 2) {
    askers.push(lookouts[i]);
    points.pushVertex(xy, lookouts[i + 1]);
  }
  let walkCount = cell.walkStarts.length;
  const corners = new IntList();
  for (let other = 0; other < cellCountOf(partition); other++) {
    const y = partition.boxes[4 * other + 1];
    if (partition.boxes[4 * other] !== box[2] || y === -Infinity || !owns(box, box[0], y)) continue;
    corners.push(other);
    corners.push(walkCount);
    askers.push(walkCount++);
    points.push(box[2], y);
  }

  const joins = new IntList();
  const borderXy = new PointList();
  const borderWalks = new IntList();
  const addBorder = (half: number, walk: number): void => {
    borderXy.pushVertex(xy, origins[half]);
    borderXy.pushVertex(xy, origins[half ^ 1]);
    borderWalks.push(walk);
  };
  findSurroundings(cell, points.view()).forEach((hit, ray) => {
    if (hit >= 0 && walks[hit] < 0) return addBorder(hit, askers.values[ray]);
    joins.push(askers.values[ray]);
    joins.push(hit < 0 ? CORNER_WALK : walks[hit]);
  });
  for (const start of cell.walkStarts) {
    if (start < 0 || cell.next[start ^ 1] >= 0) continue;
    addBorder(start, walks[start]);
    addBorder(start ^ 1, walks[start ^ 1]);
  }
  return {
    walkCount,
    joins: joins.view(),
    corners: corners.view(),
    borderXy: borderXy.view(),
    borderWalks: borderWalks.view(),
    isOuter: box[0] === -Infinity || box[1] === -Infinity,
    steps: spanningSteps(cell, sources),
  };
}

/** For each point, a half-edge of the face that it is in, or -1 for the face at the corner. */
function findSurroundings({ xy, origins, box }: Cell, points: Float64Array): Int32Array {
  const [west, south] = box;
  const hits = shootWest(xy, origins, points, west);
  if (west === -Infinity) return hits;
  let crossing: number[] | undefined;
  return hits.map((hit, ray) => {
    if (hit >= 0) return hit;
    crossing ??= crossingEastward(xy, origins, west).filter(
      (half) => south === -Infinity || !startsLeftOf(xy, origins, half, west, south),
    );
    return shootSouth(xy, origins, crossing, west, points[2 * ray + 1]);
  });
}

function spanningSteps(cell: Cell, { roles, hasRings }: Sources): Steps {
  const { walks } = cell;
  const sides = new IntList();
  const codeStarts = offsetList();
  const codes = new IntList();
  const reached = new DisjointSets(hasRings ? cell.walkStarts.length : 0);
  for (let half = 0; hasRings && half < walks.length; half += 2) {
    const left = walks[half];
    const right = walks[half + 1];
    if (half > 0 && left === walks[half - 2] && right === walks[half - 1]) continue;
    if (left === right || !reached.unite(left, right)) continue;
    sides.push(left);
    sides.push(right);
    for (let i = cell.codeStarts[half >> 1]; i < cell.codeStarts[(half >> 1) + 1]; i++) {
      if (isRing(roles[cell.codes[i] >> 1])) codes.push(cell.codes[i]);
    }
    codeStarts.push(codes.length);
  }
  return { sides: sides.view(), codeStarts: codeStarts.view(), codes: codes.view() };
}
