// Turns a disk about a point on its edge. Each neighbour enters once and leaves once, and a set is
// worth keeping only just before the first departure after an arrival.
//
// Half a turn is enough: slide any disk up until a member stops it, and that member is on the lower
// half of its edge. So the centre need only pass above the point, from right to left.
import type { GroupList } from '../groups/groups.js';

/** Longer lists of events are put in buckets before the insertion sort. */
const FEW_EVENTS = 20;

/** Grows from -1 to 1 with the angle of a direction in the upper half plane. */
function turnOf(x: number, y: number): number {
  return -x / (Math.abs(x) + y);
}

export class Sweep {
  /** The neighbours, and where they are as seen from the point. Filled by the caller. */
  neighbors: Int32Array = new Int32Array(0);
  offsets: Float64Array = new Float64Array(0);
  /** Events: a neighbour's index for an arrival, and its complement for a departure. */
  private events: Int32Array = new Int32Array(0);
  private turns: Float64Array = new Float64Array(0);
  private spareEvents: Int32Array = new Int32Array(0);
  private spareTurns: Float64Array = new Float64Array(0);
  private bucketStarts: Int32Array = new Int32Array(0);
  /** The neighbours now in the disk, and the place of each in that list. */
  private inside: Int32Array = new Int32Array(0);
  private places: Int32Array = new Int32Array(0);
  private insideCount = 0;
  private arrivals = 0;

  constructor(
    private readonly diameter: number,
    private readonly minSize: number,
    private readonly found: GroupList,
    /** Whether every neighbour is given, on one map: then a set is kept from one member only. */
    private readonly complete: boolean,
  ) {}

  reserve(neighborCount: number): void {
    if (neighborCount <= this.neighbors.length) return;
    const most = 2 * neighborCount + 32;
    this.neighbors = new Int32Array(most);
    this.offsets = new Float64Array(2 * most);
    this.events = new Int32Array(2 * most);
    this.turns = new Float64Array(2 * most);
    this.spareEvents = new Int32Array(2 * most);
    this.spareTurns = new Float64Array(2 * most);
    this.bucketStarts = new Int32Array(2 * most + 2);
    this.inside = new Int32Array(most);
    this.places = new Int32Array(most);
  }

  /** Adds the locally maximal sets with `point` on the lower half of their disk's edge. */
  turn(point: number, neighborCount: number): void {
    if (neighborCount > FEW_EVENTS && this.allFit(neighborCount)) {
      for (let i = 0; i < neighborCount; i++) this.inside[i] = i;
      return this.keep(point, neighborCount);
    }
    const eventCount = this.listEvents(neighborCount);
    if (1 + this.insideCount + this.arrivals < this.minSize) return;
    if (eventCount > FEW_EVENTS) this.bucketEvents(eventCount);
    this.sortEvents(eventCount);
    const { events, inside, places } = this;
    let count = this.insideCount;
    let rising = true;
    for (let i = 0; i < eventCount; i++) {
      const event = events[i];
      if (event >= 0) {
        places[event] = count;
        inside[count++] = event;
      } else {
        if (rising && (count === neighborCount || this.isFirstArc(i))) this.keep(point, count);
        const moved = inside[--count];
        inside[places[~event]] = moved;
        places[moved] = places[~event];
      }
      rising = event >= 0;
    }
    if (rising && (count === neighborCount || this.isFirstArc(eventCount))) this.keep(point, count);
  }

  /**
   * The centres of a set's disks fill a shape with an arc for each outer member. Those that face up
   * follow one another, and the first begins with the arrival of a member above the centre.
   */
  private isFirstArc(event: number): boolean {
    if (!this.complete || event === 0) return true;
    const cos = this.turns[event - 1];
    const sin = 1 - Math.abs(cos);
    const centreY = sin / Math.sqrt(cos * cos + sin * sin) / 2;
    return centreY <= this.offsets[2 * this.events[event - 1] + 1] / this.diameter + 1e-6;
  }

  /** A quick test for a crowd that one disk holds with room to spare, even on a stereographic map. */
  private allFit(neighborCount: number): boolean {
    const { offsets } = this;
    let [west, south, east, north] = [0, 0, 0, 0];
    for (let i = 0; i < 2 * neighborCount; i += 2) {
      west = Math.min(west, offsets[i]);
      east = Math.max(east, offsets[i]);
      south = Math.min(south, offsets[i + 1]);
      north = Math.max(north, offsets[i + 1]);
    }
    const [x, y] = [(west + east) / 2, (south + north) / 2];
    const limit = (0.495 * this.diameter) ** 2;
    for (let i = 0; i < 2 * neighborCount; i += 2) {
      if ((offsets[i] - x) ** 2 + (offsets[i + 1] - y) ** 2 > limit) return false;
    }
    return x * x + y * y <= limit;
  }

  private listEvents(neighborCount: number): number {
    const { offsets, events, turns, inside, places } = this;
    const scale = 1 / this.diameter;
    let count = 0;
    let insideCount = 0;
    let arrivals = 0;
    for (let neighbor = 0; neighbor < neighborCount; neighbor++) {
      const x = offsets[2 * neighbor] * scale;
      const y = offsets[2 * neighbor + 1] * scale;
      const squared = x * x + y * y;
      if (squared < 1e-28) {
        places[neighbor] = insideCount;
        inside[insideCount++] = neighbor;
        continue;
      }
      // The two centres through both points lie in the directions (x ± y·side, y ∓ x·side).
      const side = squared < 1 ? Math.sqrt(1 / squared - 1) : 0;
      const arrivalY = y - x * side;
      const departureY = y + x * side;
      let earliest = -1;
      if (arrivalY > 0) {
        earliest = turns[count] = turnOf(x + y * side, arrivalY);
        events[count++] = neighbor;
        arrivals++;
      } else if (departureY > 0) {
        places[neighbor] = insideCount;
        inside[insideCount++] = neighbor;
      }
      if (departureY > 0) {
        const departure = turnOf(x - y * side, departureY);
        turns[count] = departure > earliest ? departure : earliest;
        events[count++] = ~neighbor;
      }
    }
    this.insideCount = insideCount;
    this.arrivals = arrivals;
    return count;
  }

  private bucketEvents(count: number): void {
    const { events, turns, spareEvents, spareTurns, bucketStarts: starts } = this;
    const scale = 0.4999 * count;
    for (let bucket = 0; bucket <= count; bucket++) starts[bucket] = 0;
    for (let i = 0; i < count; i++) starts[(((turns[i] + 1) * scale) | 0) + 1]++;
    for (let bucket = 1; bucket < count; bucket++) starts[bucket] += starts[bucket - 1];
    for (let i = 0; i < count; i++) {
      const at = starts[((turns[i] + 1) * scale) | 0]++;
      spareEvents[at] = events[i];
      spareTurns[at] = turns[i];
    }
    this.events = spareEvents;
    this.turns = spareTurns;
    this.spareEvents = events;
    this.spareTurns = turns;
  }

  /** Stable, so that no neighbour leaves before it has come. */
  private sortEvents(count: number): void {
    const { events, turns } = this;
    for (let i = 1; i < count; i++) {
      const turn = turns[i];
      const event = events[i];
      let at = i;
      for (; at > 0 && turns[at - 1] > turn; at--) {
        turns[at] = turns[at - 1];
        events[at] = events[at - 1];
      }
      turns[at] = turn;
      events[at] = event;
    }
  }

  private keep(point: number, count: number): void {
    if (count + 1 < this.minSize) return;
    const { found, inside, neighbors } = this;
    const at = found.open(count + 1, 0, 0);
    const { members } = found;
    for (let i = 0; i < count; i++) members[at + i] = neighbors[inside[i]];
    members[at + count] = point;
  }
}
