// Hash tables that number their keys from 0, in the order first seen. Each is made for a known
// greatest count, so that it never grows.

const doubles = new Float64Array(2);
const words = new Int32Array(doubles.buffer);

function emptySlots(capacity: number): Int32Array {
  return new Int32Array(1 << (32 - Math.clz32(capacity + (capacity >> 1) + 2)));
}

function mix(a: number, b: number): number {
  const hash = Math.imul(a ^ (a >>> 15), 0x2c1b3c6d) + Math.imul(b ^ (b >>> 13), 0x297a2d39);
  const spread = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  return spread ^ (spread >>> 15);
}

export class PointTable {
  count = 0;
  readonly xy: Float64Array;
  private readonly slots: Int32Array;

  constructor(capacity: number) {
    this.xy = new Float64Array(2 * capacity);
    this.slots = emptySlots(capacity);
  }

  add(x: number, y: number): number {
    const slot = this.slotOf(x, y);
    if (this.slots[slot] !== 0) return this.slots[slot] - 1;
    this.xy[2 * this.count] = x;
    this.xy[2 * this.count + 1] = y;
    this.slots[slot] = ++this.count;
    return this.count - 1;
  }

  addVertex(xy: Float64Array, vertex: number): number {
    return this.add(xy[2 * vertex], xy[2 * vertex + 1]);
  }

  /** The point's number, or -1. */
  findVertex(xy: Float64Array, vertex: number): number {
    return this.slots[this.slotOf(xy[2 * vertex], xy[2 * vertex + 1])] - 1;
  }

  view(): Float64Array {
    return this.xy.subarray(0, 2 * this.count);
  }

  private slotOf(x: number, y: number): number {
    const { slots, xy } = this;
    // Adding 0 gives -0 the bits of 0.
    doubles[0] = x + 0;
    doubles[1] = y + 0;
    const mask = slots.length - 1;
    const xBits = words[0] ^ Math.imul(words[1], 0x9e3779b1);
    let slot = mix(xBits, words[2] ^ Math.imul(words[3], 0x7feb352d)) & mask;
    for (let id = slots[slot]; id !== 0; id = slots[slot]) {
      if (xy[2 * id - 2] === x && xy[2 * id - 1] === y) break;
      slot = (slot + 1) & mask;
    }
    return slot;
  }
}

/** Unordered pairs of integers. `pairs` has each in the order in which it was first given. */
export class PairTable {
  count = 0;
  readonly pairs: Int32Array;
  private readonly slots: Int32Array;

  constructor(capacity: number) {
    this.pairs = new Int32Array(2 * capacity);
    this.slots = emptySlots(capacity);
  }

  add(a: number, b: number): number {
    const slot = this.slotOf(a, b);
    if (this.slots[slot] !== 0) return this.slots[slot] - 1;
    this.pairs[2 * this.count] = a;
    this.pairs[2 * this.count + 1] = b;
    this.slots[slot] = ++this.count;
    return this.count - 1;
  }

  /** The pair's number, or -1. */
  find(a: number, b: number): number {
    return this.slots[this.slotOf(a, b)] - 1;
  }

  view(): Int32Array {
    return this.pairs.subarray(0, 2 * this.count);
  }

  private slotOf(a: number, b: number): number {
    const { slots, pairs } = this;
    const mask = slots.length - 1;
    let slot = mix(a ^ b, (a + b) | 0) & mask;
    for (let id = slots[slot]; id !== 0; id = slots[slot]) {
      const first = pairs[2 * id - 2];
      const second = pairs[2 * id - 1];
      if ((first === a && second === b) || (first === b && second === a)) break;
      slot = (slot + 1) & mask;
    }
    return slot;
  }
}

/** Segments by their end points, in either direction. */
export class SegmentTable {
  private readonly points: PointTable;
  private readonly segments: PairTable;

  constructor(capacity: number) {
    this.points = new PointTable(2 * capacity);
    this.segments = new PairTable(capacity);
  }

  /** Twice the segment's number, plus 1 if it runs against the way in which it was first given. */
  add(xy: Float64Array, from: number, to: number): number {
    const start = this.points.addVertex(xy, from);
    const segment = this.segments.add(start, this.points.addVertex(xy, to));
    return 2 * segment + (this.segments.pairs[2 * segment] === start ? 0 : 1);
  }
}
