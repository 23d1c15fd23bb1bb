// The exact area of a feature in each pixel. Summing signed areas edge by edge is right only for
// valid polygons, so a sweep from top to bottom first finds which stretches of edge really bound
// the feature: even-odd within a polygon, the union across polygons. Winding does not matter, and
// overlapping parts and bow-ties count once.
import { bottom, top } from './block';
import { addAreaRightOf, Edge } from './edges';
import { List } from './list';
import { greater, lesser } from './numbers';
import { POLYGON, Shapes } from './shapes';

/** Edges out of order by less than this many pixels are taken to coincide. */
const CROSSING_SLACK: f64 = 1e-10;

/** A stretch of a ring that runs steadily down, with the sweep's place on it. */
@final
class Chain extends Edge {
  /** The ring's positions in the coordinates, and the position of this edge's lower end. */
  ringStart: i32 = 0;
  ringEnd: i32 = 0;
  at: i32 = 0;
  /** 2 or -2: the way round the ring that leads down. */
  step: i32 = 0;
  part: i32 = 0;
  /** 1 if the feature lies to its right, -1 if to its left, 0 if it bounds nothing; since when. */
  sign: i32 = 0;
  since: f64 = 0;
  xTop: f64 = 0;
  xBottom: f64 = 0;

  /** Moves to the next edge, if that goes on down. */
  advance(xy: List<f64>): bool {
    let next = this.at + this.step;
    if (next < this.ringStart) next = this.ringEnd - 2;
    else if (next >= this.ringEnd) next = this.ringStart;
    if (xy[next + 1] <= xy[this.at + 1]) return false;
    this.set(xy, this.at, next);
    this.at = next;
    return true;
  }

  @operator('>')
  startsBelow(other: Chain): bool {
    return this.y0 > other.y0;
  }
}

let spare!: List<Chain>;
let waiting!: List<Chain>;
let active!: List<Chain>;
/** For each part of the feature, whether the sweep is inside it. All 0 between beams. */
let insidePart!: List<u8>;

export function startSweeps(): void {
  spare = new List<Chain>(64);
  waiting = new List<Chain>(64);
  active = new List<Chain>(64);
  insidePart = new List<u8>(16);
}

function findChains(xy: List<f64>, start: i32, end: i32, part: i32): void {
  for (let at = start, before = end - 2; at < end; before = at, at += 2) {
    const y = xy[at + 1];
    const yAfter = xy[(at + 2 < end ? at + 2 : start) + 1];
    // A chain starts where the ring goes down one way and did not come down from the other.
    if (y > xy[before + 1] || y > yAfter || y >= <f64>bottom) continue;
    for (let step = -2; step <= 2; step += 4) {
      if (waiting.size == spare.size) spare.push(new Chain());
      const chain = spare[waiting.size];
      chain.ringStart = start;
      chain.ringEnd = end;
      chain.at = at;
      chain.step = step;
      chain.part = part;
      if (chain.advance(xy)) waiting.push(chain);
    }
  }
}

function activate(chain: Chain, y: f64, xy: List<f64>): void {
  while (chain.y1 <= y) if (!chain.advance(xy)) return;
  chain.sign = 0;
  chain.since = y;
  chain.xTop = chain.xAt(y);
  active.push(chain);
}

function firstCrossing(from: f64, to: f64): f64 {
  let first = to;
  for (let i = 1; i < active.size; i++) {
    const gapTop = active[i].xTop - active[i - 1].xTop;
    const gapBottom = active[i].xBottom - active[i - 1].xBottom;
    if (gapTop >= -CROSSING_SLACK && gapBottom >= -CROSSING_SLACK) continue;
    const y = from + ((to - from) * gapTop) / (gapTop - gapBottom);
    if (y > from + CROSSING_SLACK && y < first - CROSSING_SLACK) first = y;
  }
  return first;
}

function orderChains(to: f64): void {
  for (let i = 0; i < active.size; i++) {
    const chain = active[i];
    chain.xBottom = chain.xAt(to);
    const middle = chain.xTop + chain.xBottom;
    let at = i;
    for (; at > 0 && active[at - 1].xTop + active[at - 1].xBottom > middle; at--) {
      active[at] = active[at - 1];
    }
    active[at] = chain;
  }
}

/** Orders the chains from left to right, and returns how far down that order holds. */
function orderBeam(from: f64, limit: f64): f64 {
  let crossing = limit;
  for (let i = 0; i < active.size; i++) crossing = lesser(crossing, active[i].y1);
  let to: f64;
  do {
    orderChains((to = crossing));
    crossing = firstCrossing(from, to);
  } while (crossing != to);
  return to;
}

/** Adds what a chain has bounded since its sign or its edge last changed. */
function settle(chain: Chain, y: f64): void {
  if (chain.sign != 0 && chain.since < y) addAreaRightOf(chain, chain.since, y, chain.sign);
  chain.since = y;
}

function assignSigns(y: f64): void {
  let partsInside = 0;
  for (let i = 0; i < active.size; i++) {
    const chain = active[i];
    const enters = insidePart[chain.part] == 0;
    insidePart[chain.part] = u8(enters);
    partsInside += enters ? 1 : -1;
    const sign = enters ? i32(partsInside == 1) : -i32(partsInside == 0);
    if (sign == chain.sign) continue;
    settle(chain, y);
    chain.sign = sign;
  }
}

function advanceTo(y: f64, xy: List<f64>): void {
  let kept = 0;
  for (let i = 0; i < active.size; i++) {
    const chain = active[i];
    chain.xTop = chain.xBottom;
    if (chain.y1 <= y) {
      settle(chain, y);
      if (!chain.advance(xy)) continue;
    }
    active[kept++] = chain;
  }
  active.size = kept;
}

/** Adds the polygons among a row's parts. */
export function sweepAreas(shapes: Shapes, row: i32): void {
  const ringVertices = shapes.ringVertices;
  waiting.size = insidePart.size = 0;
  for (let part = shapes.rowParts[row]; part < shapes.rowParts[row + 1]; part++) {
    if (shapes.dimensions[part] != POLYGON) continue;
    for (let ring = shapes.partRings[part]; ring < shapes.partRings[part + 1]; ring++) {
      findChains(shapes.xy, 2 * ringVertices[ring], 2 * ringVertices[ring + 1], insidePart.size);
    }
    insidePart.push(0);
  }
  waiting.sort();

  let started = 0;
  let y = <f64>top;
  while (y < <f64>bottom && (active.size > 0 || started < waiting.size)) {
    if (active.size == 0) y = greater(y, waiting[started].y0);
    for (; started < waiting.size && waiting[started].y0 <= y; started++) {
      activate(waiting[started], y, shapes.xy);
    }
    const limit = started < waiting.size ? waiting[started].y0 : Infinity;
    const next = orderBeam(y, lesser(limit, bottom));
    assignSigns(y);
    advanceTo((y = next), shapes.xy);
  }
  while (active.size > 0) settle(active[--active.size], y);
}
