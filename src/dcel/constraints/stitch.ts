// Joins the shells of a site's pieces. Their edges on the sides of cells cancel where two run against
// each other, and the stretches between those are linked end to end.
import { squaredDistanceToEdge } from '../../vector/measure/metric.js';
import { IntList, offsetList, PointList } from '../support/lists.js';
import { PointTable } from '../support/tables.js';

/** An end of an edge on a side of a cell, and how it changes the number of edges that run up the side. */
type Stop = readonly [axis: number, at: number, along: number, change: number];

export class Stitcher {
  private readonly points = new PointList();
  private readonly starts = offsetList();
  private stops: Stop[] = [];

  /** A vertex on a side goes if it is within `tolerance` of a straight edge. */
  constructor(private readonly tolerance: number) {}

  /** Adds a stretch of a shell. */
  addStretch(xy: Float64Array, first: number, last: number): void {
    if (first === last) return;
    this.points.pushRange(xy, first, last + 1);
    this.starts.push(this.points.length);
  }

  addBorder(spans: Float64Array, border: number): void {
    const [axis, at] = [spans[4 * border], spans[4 * border + 1]];
    this.stops.push([axis, at, spans[4 * border + 2], 1], [axis, at, spans[4 * border + 3], -1]);
  }

  /** Gives each closed boundary to `take`, and forgets all. A boundary may touch itself. */
  finish(take: (ring: PointList) => void): void {
    this.addUncancelled();
    const { xy } = this.points;
    const starts = this.starts.view();
    const count = starts.length - 1;
    const joints = new PointTable(count);
    const firstLeaving = new Int32Array(count).fill(-1);
    const nextLeaving = new Int32Array(count);
    const isFork = new Uint8Array(count);
    for (let stretch = 0; stretch < count; stretch++) {
      const joint = joints.addVertex(xy, starts[stretch]);
      if (firstLeaving[joint] >= 0) isFork[joint] = 1;
      nextLeaving[stretch] = firstLeaving[joint];
      firstLeaving[joint] = stretch;
    }
    const ring = new PointList();
    const seams = new IntList();
    for (let first = 0; first < joints.count; first++) {
      ring.length = seams.length = 0;
      for (let joint = first; firstLeaving[joint] >= 0;) {
        const stretch = firstLeaving[joint];
        firstLeaving[joint] = nextLeaving[stretch];
        if (!isFork[joint]) seams.push(ring.length);
        ring.pushRange(xy, starts[stretch], starts[stretch + 1] - 1);
        joint = joints.findVertex(xy, starts[stretch + 1] - 1);
      }
      this.smooth(ring, seams);
      if (ring.length < 3) continue;
      ring.pushVertex(ring.xy, 0);
      take(ring);
    }
    this.points.length = 0;
    this.starts.length = 1;
    this.stops = [];
  }

  private addUncancelled(): void {
    const { points } = this;
    const stops = this.stops.sort((a, b) => a[0] - b[0] || a[1] - b[1] || a[2] - b[2]);
    for (let i = 0, running = 0; i < stops.length; i++) {
      const [axis, at, along, change] = stops[i];
      running += change;
      if (running === 0 || stops[i + 1][2] === along) continue;
      const ends = running > 0 ? [along, stops[i + 1][2]] : [stops[i + 1][2], along];
      for (const end of ends) points.push(axis === 0 ? at : end, axis === 0 ? end : at);
      this.starts.push(points.length);
    }
  }

  /** Drops, in place, the vertices that are there only because a cell ended. */
  private smooth(ring: PointList, seams: IntList): void {
    const { xy, length } = ring;
    let kept = 0;
    for (let vertex = 0, seam = 0; vertex < length; vertex++) {
      const x = xy[2 * vertex];
      const y = xy[2 * vertex + 1];
      if (seam < seams.length && seams.values[seam] === vertex) {
        seam++;
        const before = 2 * (kept > 0 ? kept - 1 : length - 1);
        const after = vertex + 1 < length ? 2 * vertex + 2 : 0;
        const [ax, ay, bx, by] = [
          xy[before] - x,
          xy[before + 1] - y,
          xy[after] - x,
          xy[after + 1] - y,
        ];
        if (squaredDistanceToEdge(ax, ay, bx, by) <= this.tolerance ** 2) continue;
      }
      xy[2 * kept] = x;
      xy[2 * kept++ + 1] = y;
    }
    ring.length = kept;
  }
}
