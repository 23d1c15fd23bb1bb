// Says how deep a point lies in a set of widened strokes. Most of the outlines of pieces that overlap
// are buried in other pieces; this finds those, so that only the rest have to be cut by one another.
import { grown } from '../../engine/arrays.js';
import type { Bounds } from '../../vector/geometry/bounds.js';
import type { PathList, Paths } from '../input/paths.js';
import type { Pen } from './model.js';
import { Outliner } from './outliner.js';
import { Spine, spinesOf, squaredToSpine } from './spines.js';

const { PerX, PerY, East, North, Solid, Reach, Size } = Spine;

const BUCKETS_PER_PIECE = 16;
const BUCKETS_PER_RADIUS = 2;
/** Depths are in radii. A shallower point is taken to be exposed. */
const LEAST_DEPTH = 0.004;
/** A spine this near ends the search for a nearer one, and one this far is not looked for. */
const NEAR_ENOUGH = 0.7;
const HORIZON = 1.5;
/** A bucket that one piece covers this deeply lists no other. */
const FILLED_DEPTH = 0.1;
const MOST_STEPS = 48;
/** Pieces are listed in this many passes, so that early ones fill buckets all along a line. */
const PASSES = 4;

export class Coverage {
  private readonly outliner: Outliner;
  private readonly spines: Float64Array;
  private readonly box: Float64Array;
  private readonly columns: number;
  private readonly rows: number;
  /** Buckets in a unit of x, and of y. */
  private readonly density: Float64Array;
  /** For each bucket: where its list begins in `links`; 0 for none; or ~spine if that fills it. */
  private readonly heads: Int32Array;
  /** Pairs of the place of a spine and the place of the next pair. */
  private links: Int32Array;
  private linkEnd = 2;
  /** The point that `takeDepth` is asked about, and its answer. Doubles in calls would be boxed. */
  private readonly probe = new Float64Array(3);

  /** Only what lies in `box` is asked about. */
  constructor(strokes: Paths, pen: Pen, box: Bounds) {
    this.outliner = new Outliner(strokes, pen);
    const spines = (this.spines = spinesOf(this.outliner, pen));
    const [width, height] = [box[2] - box[0], box[3] - box[1]];
    const across = width * spines[PerX] * BUCKETS_PER_RADIUS;
    const down = height * spines[PerY] * BUCKETS_PER_RADIUS;
    const most = (BUCKETS_PER_PIECE * spines.length) / Size;
    const shrink = Math.min(1, Math.sqrt(most / (across * down)));
    this.box = Float64Array.from(box);
    this.columns = Math.max(1, Math.min(most, Math.ceil(across * shrink)));
    this.rows = Math.max(1, Math.min(most, Math.ceil(down * shrink)));
    this.density = Float64Array.of(this.columns / width, this.rows / height);
    this.heads = new Int32Array(this.columns * this.rows);
    this.links = new Int32Array(2 * most);
    for (let pass = 0; pass < PASSES; pass++) {
      for (let at = pass * Size; at < spines.length; at += PASSES * Size)
        if (spines[at + Reach] > 0) this.insert(at);
    }
  }

  /**
   * Adds stretches of outline, with the covered side on their left, that hold all of the union's.
   * Pieces that lie clear of `within` are of no interest.
   */
  addExposed(paths: PathList, within?: Coverage): void {
    const { spines } = this;
    for (let piece = 0, at = 0; at < spines.length; piece++, at += Size) {
      if (spines[at + Reach] === 0 || this.isAllAround(spines, at, true)) continue;
      if (within?.isAllAround(spines, at, false)) continue;
      this.outliner.draw(piece);
      this.walkRound(at, paths);
    }
  }

  /** Whether a point is in any piece, as that is drawn. */
  covers(x: number, y: number): boolean {
    const { links, spines, probe } = this;
    probe[0] = x;
    probe[1] = y;
    this.takeDepth(-1);
    const bucket = this.rowAt(y) * this.columns + this.columnAt(x);
    if (probe[2] > 0 || this.heads[bucket] < 0) return true;
    for (let link = this.heads[bucket]; link > 0; link = links[link + 1]) {
      if (squaredToSpine(spines, links[link], x, y) > spines[links[link] + Reach] ** 2) continue;
      this.outliner.draw(links[link] / Size);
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

  private columnAt(x: number): number {
    const column = (x - this.box[0]) * this.density[0];
    return column < 0 ? 0 : column < this.columns ? column | 0 : this.columns - 1;
  }

  private rowAt(y: number): number {
    const row = (y - this.box[1]) * this.density[1];
    return row < 0 ? 0 : row < this.rows ? row | 0 : this.rows - 1;
  }

  private insert(at: number): void {
    const { spines, heads, box, density, columns } = this;
    const width = 1 / density[0];
    const height = 1 / density[1];
    const slack =
      Math.sqrt((width * spines[at + PerX]) ** 2 + (height * spines[at + PerY]) ** 2) / 2;
    const fills = Math.max(0, spines[at + Solid] - FILLED_DEPTH - slack) ** 2;
    const meets = (spines[at + Reach] + slack) ** 2;
    const reachX = spines[at + Reach] / spines[at + PerX];
    const reachY = spines[at + Reach] / spines[at + PerY];
    const dx = spines[at + East] / spines[at + PerX];
    const dy = spines[at + North] / spines[at + PerY];
    const x1 = spines[at];
    const y1 = spines[at + 1];
    const isSteep = Math.abs(dy) > reachY;
    const lastRow = this.rowAt(y1 + (dy > 0 ? dy : 0) + reachY);
    for (let row = this.rowAt(y1 + (dy < 0 ? dy : 0) - reachY); row <= lastRow; row++) {
      const y = box[1] + (row + 0.5) * height;
      // The stretch of the segment that can reach this row.
      const from = isSteep ? dx * clamp((y - y1 - height / 2 - reachY) / dy) : 0;
      const to = isSteep ? dx * clamp((y - y1 + height / 2 + reachY) / dy) : dx;
      const last = this.columnAt(x1 + (from > to ? from : to) + reachX);
      let column = this.columnAt(x1 + (from > to ? to : from) - reachX);
      if (this.linkEnd + 2 * columns > this.links.length)
        this.links = grown(this.links, this.linkEnd + 2 * columns);
      const { links } = this;
      for (let bucket = row * columns + column; column <= last; column++, bucket++) {
        if (heads[bucket] < 0) continue;
        const squared = squaredToSpine(spines, at, box[0] + (column + 0.5) * width, y);
        if (squared < fills) {
          heads[bucket] = ~at;
        } else if (squared <= meets) {
          links[this.linkEnd] = at;
          links[this.linkEnd + 1] = heads[bucket];
          heads[bucket] = this.linkEnd;
          this.linkEnd += 2;
        }
      }
    }
  }

  /** Whether every bucket that a piece could reach is filled; or else, whether every one is empty. */
  private isAllAround(spines: Float64Array, at: number, filled: boolean): boolean {
    const { heads, columns } = this;
    const reach = spines[at + Reach];
    const east = spines[at + East];
    const north = spines[at + North];
    const first = this.columnAt(spines[at] + ((east < 0 ? east : 0) - reach) / spines[at + PerX]);
    const last = this.columnAt(spines[at] + ((east > 0 ? east : 0) + reach) / spines[at + PerX]);
    const top = this.rowAt(spines[at + 1] + ((north > 0 ? north : 0) + reach) / spines[at + PerY]);
    let row = this.rowAt(spines[at + 1] + ((north < 0 ? north : 0) - reach) / spines[at + PerY]);
    for (; row <= top; row++) {
      for (let bucket = row * columns + first; bucket <= row * columns + last; bucket++)
        if (filled ? heads[bucket] >= 0 : heads[bucket] !== 0) return false;
    }
    return true;
  }

  /**
   * Finds the radius of a disc around the probe that is surely covered, by other than `own`; or, as
   * a negative number, a guess at that of one that is not.
   */
  private takeDepth(own: number): void {
    const { spines, links, probe } = this;
    const x = probe[0];
    const y = probe[1];
    let link = this.heads[this.rowAt(y) * this.columns + this.columnAt(x)];
    let least = HORIZON ** 2;
    let nearest = -1;
    while (link !== 0 && least > NEAR_ENOUGH ** 2) {
      const at = link < 0 ? ~link : links[link];
      link = link < 0 ? 0 : links[link + 1];
      if (at === own) continue;
      const squared = squaredToSpine(spines, at, x, y);
      if (squared >= least) continue;
      least = squared;
      nearest = at;
    }
    probe[2] = nearest < 0 ? 1 - HORIZON : spines[nearest + Solid] - Math.sqrt(least);
  }

  /** Walks round the piece that was drawn, in strides as long as the cover is deep or far off. It is
   * safe to take a buried edge for exposed. */
  private walkRound(at: number, paths: PathList): void {
    const { exposed, points } = this.outliner;
    const { xy, length: count } = points;
    const { box, probe, spines } = this;
    let isOpen = false;
    let buriedFor = 0;
    let exposedFor = 0;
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
        const east = (toX - x) * spines[at + PerX];
        const north = (toY - y) * spines[at + PerY];
        const length = Math.sqrt(east * east + north * north);
        isExposed = exposedFor > 0;
        for (let step = 0; buriedFor <= length && !isExposed; step++) {
          const share = buriedFor > 0 ? buriedFor / length : 0;
          probe[0] = x + share * (toX - x);
          probe[1] = y + share * (toY - y);
          this.takeDepth(at);
          isExposed = probe[2] < LEAST_DEPTH || step === MOST_STEPS;
          // Pieces differ a little in their scales.
          buriedFor += 0.9 * probe[2];
          exposedFor = share * length - probe[2];
        }
        buriedFor = isExposed ? 0 : buriedFor - length;
        exposedFor = isExposed ? exposedFor - length : 0;
      } else {
        buriedFor = exposedFor = 0;
      }
      if (isExposed && !isOpen) paths.points.pushVertex(xy, from);
      if (isExposed) paths.points.pushVertex(xy, to);
      else if (isOpen) paths.end(0);
      isOpen = isExposed;
    }
    if (isOpen) paths.end(0);
  }
}

function clamp(share: number): number {
  return share < 0 ? 0 : share > 1 ? 1 : share;
}
