// The exact area of a feature in each pixel. Summing signed areas edge by edge is right only for
// valid polygons, so a sweep from top to bottom first finds which stretches of edge really bound
// the feature: even-odd within a polygon, the union across polygons. Winding does not matter, and
// overlapping parts and bow-ties count once.
import { grown } from '../../../engine/arrays.js';
import { Dimension, type GeometryColumn } from '../../../vector/geometry/layout.js';
import type { Coverage } from './coverage.js';
import { addAreaRightOf, Edge } from './edges.js';

/** Edges out of order by less than this many pixels are taken to coincide. */
const CROSSING_SLACK = 1e-10;

/** A stretch of a ring that runs steadily down, with the sweep's place on it. */
class Chain extends Edge {
  /** The ring's positions in the coordinates, and the position of this edge's lower end. */
  ringStart = 0;
  ringEnd = 0;
  at = 0;
  /** 2 or -2: the way round the ring that leads down. */
  step = 0;
  part = 0;
  /** 1 if the feature lies to its right, -1 if to its left, 0 if it bounds nothing; since when. */
  sign = 0;
  since = 0.5;
  xTop = 0.5;
  xBottom = 0.5;

  following(): number {
    const next = this.at + this.step;
    if (next < this.ringStart) return this.ringEnd - 2;
    return next < this.ringEnd ? next : this.ringStart;
  }

  /** Moves to the next edge, if that goes on down. */
  advance(xy: Float64Array): boolean {
    const next = this.following();
    if (xy[next + 1] <= xy[this.at + 1]) return false;
    this.set(xy, this.at, next);
    this.at = next;
    return true;
  }
}

const byTop = (a: Chain, b: Chain): number => a.y0 - b.y0;

export class AreaSweep {
  private readonly spare: Chain[] = [];
  private readonly active: Chain[] = [];
  private insidePart = new Uint8Array(16);

  constructor(private readonly into: Coverage) {}

  /** Adds the polygons among a row's parts. */
  add(shapes: GeometryColumn, row: number): void {
    const waiting = this.findChains(shapes, row).sort(byTop);
    const { active, into } = this;
    let started = 0;
    let y: number = into.top;
    while (y < into.bottom && (active.length > 0 || started < waiting.length)) {
      if (active.length === 0) y = Math.max(y, waiting[started].y0);
      for (; started < waiting.length && waiting[started].y0 <= y; started++) {
        this.activate(waiting[started], y, shapes.xy);
      }
      const limit = started < waiting.length ? waiting[started].y0 : Infinity;
      const bottom = this.orderBeam(y, Math.min(limit, into.bottom));
      this.assignSigns(y);
      y = bottom;
      this.advanceTo(y, shapes.xy);
    }
    while (active.length > 0) this.settle(active.pop()!, y);
  }

  private findChains(shapes: GeometryColumn, row: number): Chain[] {
    const { rowParts, partRings, ringVertices, dimensions, xy } = shapes;
    const chains: Chain[] = [];
    this.insidePart = grown(this.insidePart, rowParts[row + 1] - rowParts[row]);
    for (let part = rowParts[row]; part < rowParts[row + 1]; part++) {
      if (dimensions[part] !== Dimension.Polygon) continue;
      for (let ring = partRings[part]; ring < partRings[part + 1]; ring++) {
        const start = 2 * ringVertices[ring];
        const end = 2 * ringVertices[ring + 1];
        for (let at = start, before = end - 2; at < end; before = at, at += 2) {
          const y = xy[at + 1];
          const yAfter = xy[(at + 2 < end ? at + 2 : start) + 1];
          // A chain starts where the ring goes down one way and did not come down from the other.
          if (y > xy[before + 1] || y > yAfter || y >= this.into.bottom) continue;
          for (let step = -2; step <= 2; step += 4) {
            const chain = (this.spare[chains.length] ??= new Chain());
            chain.ringStart = start;
            chain.ringEnd = end;
            chain.at = at;
            chain.step = step;
            chain.part = part - rowParts[row];
            if (chain.advance(xy)) chains.push(chain);
          }
        }
      }
    }
    return chains;
  }

  private activate(chain: Chain, y: number, xy: Float64Array): void {
    while (chain.y1 <= y) if (!chain.advance(xy)) return;
    chain.sign = 0;
    chain.since = y;
    chain.xTop = chain.xAt(y);
    this.active.push(chain);
  }

  /** Orders the chains from left to right, and returns how far down that order holds. */
  private orderBeam(top: number, limit: number): number {
    const { active } = this;
    let bottom = limit;
    for (const chain of active) if (chain.y1 < bottom) bottom = chain.y1;
    for (;;) {
      for (let i = 0; i < active.length; i++) {
        const chain = active[i];
        chain.xBottom = chain.xAt(bottom);
        const middle = chain.xTop + chain.xBottom;
        let at = i;
        for (; at > 0 && active[at - 1].xTop + active[at - 1].xBottom > middle; at--) {
          active[at] = active[at - 1];
        }
        active[at] = chain;
      }
      const crossing = this.firstCrossing(top, bottom);
      if (crossing === bottom) return bottom;
      bottom = crossing;
    }
  }

  private firstCrossing(top: number, bottom: number): number {
    const { active } = this;
    let first = bottom;
    for (let i = 1; i < active.length; i++) {
      const gapTop = active[i].xTop - active[i - 1].xTop;
      const gapBottom = active[i].xBottom - active[i - 1].xBottom;
      if (gapTop >= -CROSSING_SLACK && gapBottom >= -CROSSING_SLACK) continue;
      const y = top + ((bottom - top) * gapTop) / (gapTop - gapBottom);
      if (y > top + CROSSING_SLACK && y < first - CROSSING_SLACK) first = y;
    }
    return first;
  }

  private assignSigns(y: number): void {
    let partsInside = 0;
    for (const chain of this.active) {
      const enters = (this.insidePart[chain.part] ^= 1) === 1;
      partsInside += enters ? 1 : -1;
      const sign = enters ? +(partsInside === 1) : partsInside === 0 ? -1 : 0;
      if (sign === chain.sign) continue;
      this.settle(chain, y);
      chain.sign = sign;
    }
  }

  private advanceTo(y: number, xy: Float64Array): void {
    const { active } = this;
    let kept = 0;
    for (let i = 0; i < active.length; i++) {
      const chain = active[i];
      chain.xTop = chain.xBottom;
      if (chain.y1 <= y) {
        this.settle(chain, y);
        if (!chain.advance(xy)) continue;
      }
      active[kept++] = chain;
    }
    while (active.length > kept) active.pop();
  }

  /** Adds what a chain has bounded since its sign or its edge last changed. */
  private settle(chain: Chain, y: number): void {
    if (chain.sign !== 0 && chain.since < y) {
      addAreaRightOf(chain, chain.since, y, chain.sign, this.into);
    }
    chain.since = y;
  }
}
