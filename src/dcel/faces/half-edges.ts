import type { Bounds } from '../../vector/geometry/bounds.js';
import type { Cell, EdgeSet } from '../model.js';
import { owns } from '../partition.js';
import { precedes, turn } from '../predicates.js';
import { IntList, sortRange, type Order } from '../support/lists.js';

/** The walk that stands for the face at a cell's south-west corner. */
export const CORNER_WALK = 0;

export interface LinkedCell {
  readonly cell: Cell;
  /** Pairs of a walk and a vertex: the walk's face lies just west of the vertex. */
  readonly lookouts: Int32Array;
}

/** Links noded edges into walks, around the vertices that the box owns. */
export function linkHalfEdges(edges: EdgeSet, index: number, box: Bounds): LinkedCell {
  const { xy, origins, codeStarts, codes } = edges;
  const owned = ownedVertices(xy, box);
  const next = new Int32Array(origins.length).fill(-1);
  const leaving = new Int32Array(owned.length).fill(-1);
  const junctions = new IntList();
  linkAroundVertices(origins, owned, next, leaving, junctions);
  sortJunctions(next, junctions.view(), new Clockwise(xy, origins));
  const walker = new Walker(xy, origins, next);
  walker.walkEntering(owned);
  walker.walkCycles(owned);
  walker.placePoints(owned, leaving);
  const { walks, starts, lookouts } = walker;
  const walkStarts = starts.view();
  const cell = { xy, origins, codeStarts, codes, index, box, next, walks, walkStarts };
  return { cell, lookouts: lookouts.view() };
}

function ownedVertices(xy: Float64Array, box: Bounds): Uint8Array {
  const [west, south, east, north] = box;
  const owned = new Uint8Array(xy.length / 2);
  for (let vertex = 0; vertex < owned.length; vertex++) {
    const x = xy[2 * vertex];
    const y = xy[2 * vertex + 1];
    if (x >= west && x < east && y >= south && y < north) owned[vertex] = 1;
  }
  return owned;
}

/** Whether the cell is the one, of up to two, that speaks for an edge: it owns the lesser end. */
export function isHomeOf({ xy, origins, box }: Cell, edge: number): boolean {
  const a = origins[2 * edge];
  const b = origins[2 * edge + 1];
  const lesser = precedes(xy, a, b) ? a : b;
  return owns(box, xy[2 * lesser], xy[2 * lesser + 1]);
}

/** Fills `next`, and `leaving` with a half-edge for each vertex. Lists those yet to be sorted. */
function linkAroundVertices(
  origins: Int32Array,
  owned: Uint8Array,
  next: Int32Array,
  leaving: Int32Array,
  junctions: IntList,
): void {
  const isJunction = new Uint8Array(owned.length);
  // Each half-edge joins the ring around its vertex. With up to two, any order is the right one.
  for (let half = 0; half < origins.length; half++) {
    const vertex = origins[half];
    if (!owned[vertex] || vertex === origins[half ^ 1]) continue;
    const first = leaving[vertex];
    if (first < 0) {
      leaving[vertex] = next[half ^ 1] = half;
      continue;
    }
    if (next[first ^ 1] !== first && !isJunction[vertex]) {
      isJunction[vertex] = 1;
      junctions.push(first);
    }
    next[half ^ 1] = next[first ^ 1];
    next[first ^ 1] = half;
  }
}

/** Orders the half-edges that leave one vertex. */
class Clockwise implements Order {
  constructor(
    private readonly xy: Float64Array,
    private readonly origins: Int32Array,
  ) {}

  compare(a: number, b: number): number {
    const { xy, origins } = this;
    const centre = origins[a];
    const aGoesEast = precedes(xy, centre, origins[a ^ 1]);
    if (aGoesEast !== precedes(xy, centre, origins[b ^ 1])) return aGoesEast ? -1 : 1;
    return turn(xy, origins[a ^ 1], origins[b ^ 1], centre) > 0 ? 1 : -1;
  }
}

function sortJunctions(next: Int32Array, junctions: Int32Array, clockwise: Clockwise): void {
  const star = new IntList();
  for (let i = 0; i < junctions.length; i++) {
    star.length = 0;
    let half = junctions[i];
    do star.push((half = next[half ^ 1]));
    while (half !== junctions[i]);
    const { values, length } = star;
    sortRange(values, 0, length, clockwise);
    for (let j = 0; j < length; j++) next[values[j] ^ 1] = values[j + 1 < length ? j + 1 : 0];
  }
}

class Walker {
  readonly walks: Int32Array;
  readonly starts = new IntList();
  readonly lookouts = new IntList();

  constructor(
    private readonly xy: Float64Array,
    private readonly origins: Int32Array,
    private readonly next: Int32Array,
  ) {
    this.walks = new Int32Array(origins.length).fill(-1);
    this.starts.push(-1);
  }

  walkEntering(owned: Uint8Array): void {
    const { origins, next } = this;
    for (let half = 0; half < origins.length; half++) {
      if (!owned[origins[half]] && next[half] >= 0) this.walk(half);
    }
  }

  walkCycles(owned: Uint8Array): void {
    const { origins, next, walks } = this;
    for (let half = 0; half < origins.length; half++) {
      if (walks[half] < 0 && next[half] >= 0 && owned[origins[half]]) this.walk(half);
    }
  }

  placePoints(owned: Uint8Array, leaving: Int32Array): void {
    const { origins, next, walks } = this;
    for (let half = 0; half < origins.length; half += 2) {
      const vertex = origins[half];
      if (vertex !== origins[half + 1] || !owned[vertex]) continue;
      next[half] = next[half + 1] = leaving[vertex];
      walks[half] = walks[half + 1] = next[half] < 0 ? this.starts.length : walks[next[half]];
      if (next[half] >= 0) continue;
      this.addLookout(this.starts.length, vertex);
      this.starts.push(-1);
    }
  }

  /** A walk that is open to the west at its least vertex may be a hole in a face yet unknown. */
  private walk(start: number): void {
    const { xy, origins, next, walks } = this;
    const walk = this.starts.length;
    this.starts.push(start);
    let least = origins[start];
    let half = start;
    do {
      walks[half] = walk;
      if (precedes(xy, origins[half ^ 1], least)) least = origins[half ^ 1];
      half = next[half];
    } while (half >= 0 && half !== start);
    if (this.opensWest(start, least)) this.addLookout(walk, least);
  }

  private opensWest(start: number, least: number): boolean {
    const { xy, origins, next } = this;
    for (let half = start; next[half] >= 0;) {
      const following = next[half];
      if (origins[following] === least) {
        if (turn(xy, origins[half], origins[following ^ 1], least) >= 0) return true;
      }
      if (following === start) break;
      half = following;
    }
    return false;
  }

  private addLookout(walk: number, vertex: number): void {
    this.lookouts.push(walk);
    this.lookouts.push(vertex);
  }
}
