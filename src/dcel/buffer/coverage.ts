// Says how deep a point lies in a set of widened strokes. Most of the outlines of pieces that overlap
// are buried in other pieces; this finds those, so that only the rest have to be cut by one another.
import type { Bounds } from '../../vector/geometry/bounds.js';
import { squaredDistanceToEdge } from '../../vector/measure/metric.js';
import { PathList, type Paths } from '../input/paths.js';
import { IntList } from '../support/lists.js';
import type { Pen } from './model.js';
import { Outliner, solidShareOf } from './outliner.js';

/** For each piece: radii in a unit of x and of y; the radius that it surely covers; and at most. */
const STRIDE = 4;
const BUCKETS_PER_PIECE = 16;
const BUCKETS_PER_RADIUS = 2;
/** Depths are in radii. A shallower point is taken to be exposed. */
const LEAST_DEPTH = 0.004;
const AMPLE_DEPTH = 0.25;
/** A bucket that one piece covers this deeply lists no other. */
const FILLED_DEPTH = 0.1;
const MOST_STEPS = 48;

export class Coverage {
  private readonly outliner: Outliner;
  private readonly xy: Float64Array;
  private readonly ends: Int32Array;
  private readonly measures: Float64Array;
  private readonly columns: number;
  private readonly rows: number;
  private readonly width: number;
  private readonly height: number;
  /** For each bucket: where its list begins in `links`; 0 for none; or ~piece if that fills it. */
  private readonly heads: Int32Array;
  /** Pairs of a piece and the place of the next pair. */
  private readonly links: IntList;

  /** Only what lies in `box` is asked about. */
  constructor(
    strokes: Paths,
    pen: Pen,
    private readonly box: Bounds,
  ) {
    const outliner = (this.outliner = new Outliner(strokes, pen));
    const count = outliner.next.length;
    this.xy = strokes.xy;
    this.ends = new Int32Array(count);
    this.measures = new Float64Array(STRIDE * count);
    for (let piece = 0; piece < count; piece++) this.ends[piece] = outliner.endOf(piece);
    this.measurePieces(pen);
    const across = (box[2] - box[0]) * this.measures[0] * BUCKETS_PER_RADIUS;
    const down = (box[3] - box[1]) * this.measures[1] * BUCKETS_PER_RADIUS;
    const most = BUCKETS_PER_PIECE * count;
    const shrink = Math.min(1, Math.sqrt(most / (across * down)));
    this.columns = Math.max(1, Math.min(most, Math.ceil(across * shrink)));
    this.rows = Math.max(1, Math.min(most, Math.ceil(down * shrink)));
    this.width = (box[2] - box[0]) / this.columns;
    this.height = (box[3] - box[1]) / this.rows;
    this.heads = new Int32Array(this.columns * this.rows);
    this.links = new IntList(16 * count);
    this.links.length = 2;
    for (let piece = 0; piece < count; piece++) if (this.ends[piece] >= 0) this.insert(piece);
  }

  /** Stretches of outline, with the covered side on their left, that hold all of the union's. */
  exposedPaths(): Paths {
    const paths = new PathList(this.xy.length);
    for (let piece = 0; piece < this.ends.length; piece++) {
      if (this.ends[piece] < 0 || this.isSurrounded(piece)) continue;
      this.outliner.draw(piece);
      this.addExposed(piece, paths);
    }
    return paths.finish();
  }

  /** Whether a point is in any piece, as that is drawn. */
  covers(x: number, y: number): boolean {
    if (this.depthAt(x, y) > 0) return true;
    const links = this.links.values;
    for (let link = this.heads[this.bucketAt(x, y)]; link > 0; link = links[link + 1]) {
      const piece = links[link];
      if (this.distanceTo(piece, x, y) > this.measures[STRIDE * piece + 3]) continue;
      this.outliner.draw(piece);
      const { xy, length } = this.outliner.points;
      let isInside = false;
      for (let i = 0, j = 2 * length - 2; i < 2 * length; j = i, i += 2) {
        if (xy[i + 1] > y === xy[j + 1] > y) continue;
        const share = (y - xy[i + 1]) / (xy[j + 1] - xy[i + 1]);
        if (x - xy[i] < share * (xy[j] - xy[i])) isInside = !isInside;
      }
      if (isInside) return true;
    }
    return false;
  }

  private measurePieces(pen: Pen): void {
    const { xy, ends, measures } = this;
    const { globe, metres, unitMetres } = pen;
    const solid = solidShareOf(pen);
    for (let piece = 0, at = 0; piece < ends.length; piece++, at += STRIDE) {
      let error = 1e-4;
      measures[at] = measures[at + 1] = unitMetres / metres;
      if (globe && ends[piece] >= 0) {
        const from = globe.latitudeAt(xy[2 * piece + 1]);
        const to = globe.latitudeAt(xy[2 * ends[piece] + 1]);
        const middle = (from + to) / 2;
        measures[at] = globe.metresPerX(middle) / metres;
        measures[at + 1] = globe.metresPerY(middle) / metres;
        // How much the scale varies along the piece, and across it.
        error += Math.abs(to - from) * (2 * Math.abs(Math.tan(middle)) + Math.abs(to - from));
        error += (2 * metres) / globe.semiMajor / Math.cos(middle);
      }
      measures[at + 2] = solid * (1 - error);
      measures[at + 3] = 1 + error;
    }
  }

  private columnAt(x: number): number {
    return Math.max(0, Math.min(this.columns - 1, Math.floor((x - this.box[0]) / this.width)));
  }

  private rowAt(y: number): number {
    return Math.max(0, Math.min(this.rows - 1, Math.floor((y - this.box[1]) / this.height)));
  }

  private bucketAt(x: number, y: number): number {
    return this.rowAt(y) * this.columns + this.columnAt(x);
  }

  /** In radii, from the piece's segment. */
  private distanceTo(piece: number, x: number, y: number): number {
    const { xy, measures } = this;
    const perX = measures[STRIDE * piece];
    const perY = measures[STRIDE * piece + 1];
    const end = this.ends[piece];
    return Math.sqrt(
      squaredDistanceToEdge(
        (xy[2 * piece] - x) * perX,
        (xy[2 * piece + 1] - y) * perY,
        (xy[2 * end] - x) * perX,
        (xy[2 * end + 1] - y) * perY,
      ),
    );
  }

  private insert(piece: number): void {
    const { xy, measures, heads, links, box, width, height } = this;
    const at = STRIDE * piece;
    const reach = measures[at + 3];
    const reachX = reach / measures[at];
    const reachY = reach / measures[at + 1];
    const slack = Math.sqrt((width * measures[at]) ** 2 + (height * measures[at + 1]) ** 2) / 2;
    const x1 = xy[2 * piece];
    const y1 = xy[2 * piece + 1];
    const dx = xy[2 * this.ends[piece]] - x1;
    const dy = xy[2 * this.ends[piece] + 1] - y1;
    const lastRow = this.rowAt(y1 + Math.max(0, dy) + reachY);
    for (let row = this.rowAt(y1 + Math.min(0, dy) - reachY); row <= lastRow; row++) {
      const y = box[1] + (row + 0.5) * height;
      // The stretch of the segment that can reach this row.
      const from = dy === 0 ? 0 : Math.max(0, Math.min(1, (y - y1 - height / 2 - reachY) / dy));
      const to = dy === 0 ? 1 : Math.max(0, Math.min(1, (y - y1 + height / 2 + reachY) / dy));
      const last = this.columnAt(x1 + Math.max(from * dx, to * dx) + reachX);
      let column = this.columnAt(x1 + Math.min(from * dx, to * dx) - reachX);
      for (let bucket = row * this.columns + column; column <= last; column++, bucket++) {
        if (heads[bucket] < 0) continue;
        const distance = this.distanceTo(piece, box[0] + (column + 0.5) * width, y);
        if (distance + slack + FILLED_DEPTH < measures[at + 2]) {
          heads[bucket] = ~piece;
        } else if (distance - slack <= reach) {
          links.push(piece);
          links.push(heads[bucket]);
          heads[bucket] = links.length - 2;
        }
      }
    }
  }

  /** Whether every bucket that a piece could reach is filled. */
  private isSurrounded(piece: number): boolean {
    const { xy, measures, heads } = this;
    const end = this.ends[piece];
    const reachX = measures[STRIDE * piece + 3] / measures[STRIDE * piece];
    const reachY = measures[STRIDE * piece + 3] / measures[STRIDE * piece + 1];
    const first = this.columnAt(Math.min(xy[2 * piece], xy[2 * end]) - reachX);
    const last = this.columnAt(Math.max(xy[2 * piece], xy[2 * end]) + reachX);
    const lastRow = this.rowAt(Math.max(xy[2 * piece + 1], xy[2 * end + 1]) + reachY);
    let row = this.rowAt(Math.min(xy[2 * piece + 1], xy[2 * end + 1]) - reachY);
    for (; row <= lastRow; row++) {
      for (let column = first; column <= last; column++)
        if (heads[row * this.columns + column] >= 0) return false;
    }
    return true;
  }

  /** The radius of a disc around the point that is surely covered; 0 or less if there is none. */
  private depthAt(x: number, y: number): number {
    const { measures } = this;
    const links = this.links.values;
    let link = this.heads[this.bucketAt(x, y)];
    if (link < 0) return measures[STRIDE * ~link + 2] - this.distanceTo(~link, x, y);
    let depth = 0;
    for (; link > 0 && depth < AMPLE_DEPTH; link = links[link + 1]) {
      const own = measures[STRIDE * links[link] + 2] - this.distanceTo(links[link], x, y);
      if (own > depth) depth = own;
    }
    return depth;
  }

  /** Walks round the piece that was drawn, in strides as long as the cover is deep. */
  private addExposed(piece: number, paths: PathList): void {
    const { exposed, points } = this.outliner;
    const { xy, length: count } = points;
    const { box } = this;
    const perX = this.measures[STRIDE * piece];
    const perY = this.measures[STRIDE * piece + 1];
    let isOpen = false;
    let buriedFor = 0;
    for (let from = 0; from < count; from++) {
      const to = from + 1 < count ? from + 1 : 0;
      const x = xy[2 * from];
      const y = xy[2 * from + 1];
      const toX = xy[2 * to];
      const toY = xy[2 * to + 1];
      const isAway =
        (x < box[0] && toX < box[0]) ||
        (x > box[2] && toX > box[2]) ||
        (y < box[1] && toY < box[1]) ||
        (y > box[3] && toY > box[3]);
      let isExposed = false;
      if (exposed[from] && !isAway) {
        const length = Math.sqrt(((toX - x) * perX) ** 2 + ((toY - y) * perY) ** 2);
        for (let step = 0; buriedFor <= length && !isExposed; step++) {
          const share = length > 0 ? buriedFor / length : 0;
          const depth = this.depthAt(x + share * (toX - x), y + share * (toY - y));
          isExposed = depth < LEAST_DEPTH || step === MOST_STEPS;
          // Pieces differ a little in their scales.
          buriedFor += 0.9 * depth;
        }
        buriedFor = isExposed ? 0 : buriedFor - length;
      } else {
        buriedFor = 0;
      }
      if (isExposed && !isOpen) paths.points.pushVertex(xy, from);
      if (isExposed) paths.points.pushVertex(xy, to);
      else if (isOpen) paths.end(0);
      isOpen = isExposed;
    }
    if (isOpen) paths.end(0);
  }
}
