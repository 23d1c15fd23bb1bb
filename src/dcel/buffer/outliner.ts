// A widened stroke is the union of *pieces*, one for each segment or lone point: the band along the
// segment, with the cap or the wedge of the bend at its end. A piece goes by its first vertex.
import { grown } from '../../engine/arrays.js';
import type { Paths } from '../input/paths.js';
import { PointList } from '../support/lists.js';
import { Ground } from './ground.js';
import { isClosed, type Pen } from './model.js';

/** Below this many radians a bend gets no wedge, whose edge would be lost in rounding. */
const SLIGHT_BEND = 1e-3;
/** The most of a segment that the inner corner of a bend may take. */
const MOST_TRIMMED = 0.45;

/** The share of the radius within which a stroke surely covers everything, whatever its arcs. */
export function solidShareOf({ arcSegments }: Pen): number {
  return Math.cos((0.75 * Math.PI) / 2 / arcSegments);
}

/** Draws one piece at a time, counter-clockwise. */
export class Outliner {
  readonly points = new PointList(64);
  /** For each point: whether the edge from it may be on the outside of the union. */
  exposed: Uint8Array = new Uint8Array(64);
  /** The vertices before and after each, or -1 at the end of a line. */
  readonly previous: Int32Array;
  readonly next: Int32Array;
  private readonly ground: Ground;
  private readonly radius: number;
  private readonly quantum: number;
  /** The radius at which an edge that runs into the stroke is certainly buried. */
  private readonly buried: number;
  /** The bend at the ground's vertex: the unit normals on the right, before and after it. */
  private beforeEast = 0;
  private beforeNorth = 0;
  private afterEast = 0;
  private afterNorth = 0;
  private turnsLeft = false;
  private angle = 0;
  /** Whether the inner sides are cut off where they cross. */
  private isTrimmed = false;

  constructor(
    readonly strokes: Paths,
    pen: Pen,
  ) {
    const { starts } = strokes;
    this.ground = new Ground(pen);
    this.radius = pen.metres;
    this.quantum = Math.PI / 2 / pen.arcSegments;
    this.buried = (pen.globe ? 0.94 : 0.98) * solidShareOf(pen);
    this.previous = new Int32Array(starts[starts.length - 1]);
    this.next = new Int32Array(this.previous.length);
    for (let path = 0; path + 1 < starts.length; path++) {
      const first = starts[path];
      const last = starts[path + 1] - 1;
      for (let vertex = first; vertex <= last; vertex++) {
        this.previous[vertex] = vertex > first ? vertex - 1 : -1;
        this.next[vertex] = vertex < last ? vertex + 1 : -1;
      }
      if (!isClosed(strokes, path)) continue;
      this.previous[first] = last - 1;
      this.next[last] = first + 1;
    }
  }

  /** The vertex at which a piece ends; -1 if the vertex begins none. */
  endOf(piece: number): number {
    if (this.next[piece] === piece + 1) return piece + 1;
    return this.previous[piece] < 0 ? piece : -1;
  }

  draw(piece: number): void {
    this.points.length = 0;
    if (this.endOf(piece) === piece) {
      this.ground.moveTo(this.strokes.xy, piece);
      this.addArc(1, 0, 2 * Math.PI);
    } else {
      this.drawStart(piece);
      this.drawEnd(piece + 1);
    }
  }

  /** Adds the right side of the bend at a vertex, which must turn left. Returns its angle. */
  drawOuterCorner(vertex: number): number {
    this.takeBend(vertex);
    if (this.angle < SLIGHT_BEND) {
      this.addCorner(1, true);
    } else {
      this.addArc(this.beforeEast, this.beforeNorth, this.angle);
      this.add(this.afterEast, this.afterNorth, true);
    }
    return this.turnsLeft ? this.angle : Infinity;
  }

  private drawStart(vertex: number): void {
    this.takeBend(vertex);
    const { afterEast: east, afterNorth: north, turnsLeft, isTrimmed, buried } = this;
    if (this.previous[vertex] < 0) {
      this.addArc(-east, -north, Math.PI);
      return this.add(east, north, true);
    }
    const isSlight = this.angle < SLIGHT_BEND;
    if (turnsLeft ? isTrimmed : isSlight) this.addCorner(-1, false);
    else this.add(-east, -north, turnsLeft);
    if (turnsLeft && !isTrimmed) this.add(-east * buried, -north * buried, false);
    this.addCentre();
    if (!turnsLeft && !isTrimmed) this.add(east * buried, north * buried, true);
    if (turnsLeft ? isSlight : isTrimmed) this.addCorner(1, true);
    else this.add(east, north, true);
  }

  private drawEnd(vertex: number): void {
    this.takeBend(vertex);
    const { beforeEast: east, beforeNorth: north, angle, isTrimmed, buried } = this;
    if (this.next[vertex] < 0) {
      this.addArc(east, north, Math.PI);
      this.add(-east, -north, true);
    } else if (this.turnsLeft) {
      if (angle >= SLIGHT_BEND) this.addArc(east, north, angle);
      if (angle >= SLIGHT_BEND) this.add(this.afterEast, this.afterNorth, false);
      else this.addCorner(1, false);
      this.addCentre();
      if (isTrimmed) return this.addCorner(-1, true);
      this.add(-east * buried, -north * buried, true);
      this.add(-east, -north, true);
    } else {
      if (isTrimmed) this.addCorner(1, false);
      else this.add(east, north, true);
      if (!isTrimmed) this.add(east * buried, north * buried, false);
      this.addCentre();
      if (angle < SLIGHT_BEND) return this.addCorner(-1, true);
      this.addArc(-this.afterEast, -this.afterNorth, angle);
      this.add(-east, -north, true);
    }
  }

  /** The two pieces at a vertex get the same numbers here, so their outlines join exactly. */
  private takeBend(vertex: number): void {
    const { ground } = this;
    const { xy } = this.strokes;
    ground.moveTo(xy, vertex);
    const previous = this.previous[vertex];
    const next = this.next[vertex];
    let shortest = Infinity;
    if (previous >= 0) {
      const east = (ground.x - xy[2 * previous]) * ground.metresPerX;
      const north = (ground.y - xy[2 * previous + 1]) * ground.metresPerY;
      shortest = Math.sqrt(east * east + north * north);
      this.beforeEast = north / shortest;
      this.beforeNorth = -east / shortest;
    }
    if (next < 0) return;
    const east = (xy[2 * next] - ground.x) * ground.metresPerX;
    const north = (xy[2 * next + 1] - ground.y) * ground.metresPerY;
    const length = Math.sqrt(east * east + north * north);
    this.afterEast = north / length;
    this.afterNorth = -east / length;
    if (previous < 0) return;
    const sin = this.beforeEast * this.afterNorth - this.beforeNorth * this.afterEast;
    const cos = this.beforeEast * this.afterEast + this.beforeNorth * this.afterNorth;
    this.turnsLeft = sin >= 0;
    this.angle = Math.atan2(Math.abs(sin), cos);
    const room = MOST_TRIMMED * Math.min(shortest, length) * (1 + cos);
    this.isTrimmed = cos > -0.5 && this.radius * Math.abs(sin) <= room;
  }

  /** Adds an arc but for its last point, in steps as near to the quantum as divide it evenly. */
  private addArc(east: number, north: number, angle: number): void {
    const steps = Math.max(1, Math.round(angle / this.quantum));
    const cos = Math.cos(angle / steps);
    const sin = Math.sin(angle / steps);
    const { points, radius, ground } = this;
    const first = points.length;
    if (2 * (first + steps) > points.xy.length) points.xy = grown(points.xy, 2 * (first + steps));
    if (first + steps > this.exposed.length) this.exposed = grown(this.exposed, first + steps);
    const { xy } = points;
    const { exposed } = this;
    for (let point = first, dx = east, dy = north; point < first + steps; point++) {
      xy[2 * point] = dx * radius;
      xy[2 * point + 1] = dy * radius;
      exposed[point] = 1;
      const turnedX = dx * cos - dy * sin;
      const turnedY = dx * sin + dy * cos;
      // A quarter turn from an axis should land on an axis.
      dx = Math.abs(turnedX) < 1e-14 ? 0 : turnedX;
      dy = Math.abs(turnedY) < 1e-14 ? 0 : turnedY;
    }
    points.length += steps;
    ground.placeSteps(points, first);
  }

  /** Adds the point at which the sides on the right (1) or left (-1) of the bend meet. */
  private addCorner(side: number, isExposed: boolean): void {
    const { beforeEast, beforeNorth, afterEast, afterNorth } = this;
    const scale = side / (1 + beforeEast * afterEast + beforeNorth * afterNorth);
    this.add((beforeEast + afterEast) * scale, (beforeNorth + afterNorth) * scale, isExposed);
  }

  private addCentre(): void {
    this.points.push(this.ground.x, this.ground.y);
    this.flag(false);
  }

  /** Adds a point, given in radii from the ground's vertex. */
  private add(east: number, north: number, isExposed: boolean): void {
    this.points.push(east * this.radius, north * this.radius);
    this.ground.placeSteps(this.points, this.points.length - 1);
    this.flag(isExposed);
  }

  private flag(isExposed: boolean): void {
    const { length } = this.points;
    if (length > this.exposed.length) this.exposed = grown(this.exposed, length);
    this.exposed[length - 1] = isExposed ? 1 : 0;
  }
}
