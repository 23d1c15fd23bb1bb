// Hash tables that number their keys from 0, in the order first seen. Points are passed as a place
// in an array, since a double that is passed to a function may have to be boxed.
import { grown } from '../../engine/arrays.js';
import { holdShape } from './shapes.js';

const doubles = new Float64Array(2);
const words = new Int32Array(doubles.buffer);

function emptySlots(capacity: number): Int32Array {
  return new Int32Array(1 << (32 - Math.clz32(capacity + (capacity >> 1) + 2)));
}

function mix(a: number, b: number): number {
  const hash = (Math.imul(a ^ (a >>> 15), 0x2c1b3c6d) + Math.imul(b ^ (b >>> 13), 0x297a2d39)) | 0;
  const spread = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  return spread ^ (spread >>> 15);
}

export class PointTable {
  count = 0;
  readonly xy: Float64Array;
  private readonly slots: Int32Array;

  /** It holds up to `capacity` points, of which `addVertex` may add `findable`. */
  constructor(capacity: number, findable: number = capacity) {
    this.xy = new Float64Array(2 * capacity);
    this.slots = emptySlots(findable);
    holdShape(this);
  }

  addVertex(xy: Float64Array, vertex: number): number {
    const slot = this.slotOf(xy, vertex);
    if (this.slots[slot] === 0) this.slots[slot] = this.append(xy, vertex) + 1;
    return this.slots[slot] - 1;
  }

  /** Numbers a point that is new, and that will not be looked for. */
  append(xy: Float64Array, vertex: number): number {
    this.xy[2 * this.count] = xy[2 * vertex];
    this.xy[2 * this.count + 1] = xy[2 * vertex + 1];
    return this.count++;
  }

  /** The point's number, or -1. */
  findVertex(xy: Float64Array, vertex: number): number {
    return this.slots[this.slotOf(xy, vertex)] - 1;
  }

  view(): Float64Array {
    return this.xy.subarray(0, 2 * this.count);
  }

  private slotOf(source: Float64Array, vertex: number): number {
    const { slots, xy } = this;
    // Adding 0 gives -0 the bits of 0.
    const x = (doubles[0] = source[2 * vertex] + 0);
    const y = (doubles[1] = source[2 * vertex + 1] + 0);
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
  pairs: Int32Array;
  private slots: Int32Array = emptySlots(8);
  private findable = 0;

  constructor(expected: number = 8) {
    this.pairs = new Int32Array(2 * expected);
    holdShape(this);
  }

  add(a: number, b: number): number {
    if (2 * this.findable >= this.slots.length) this.rehash();
    const slot = this.slotOf(a, b);
    if (this.slots[slot] === 0) {
      this.slots[slot] = this.append(a, b) + 1;
      this.findable++;
    }
    return this.slots[slot] - 1;
  }

  /** Numbers a pair that is new, and that will not be looked for. */
  append(a: number, b: number): number {
    if (2 * this.count === this.pairs.length) this.pairs = grown(this.pairs, 2 * this.count + 2);
    this.pairs[2 * this.count] = a;
    this.pairs[2 * this.count + 1] = b;
    return this.count++;
  }

  /** Whether pair number `id` is a and b. */
  is(id: number, a: number, b: number): boolean {
    const first = this.pairs[2 * id];
    const second = this.pairs[2 * id + 1];
    return first === a ? second === b : first === b && second === a;
  }

  /** The pair's number, or -1. */
  find(a: number, b: number): number {
    return this.slots[this.slotOf(a, b)] - 1;
  }

  view(): Int32Array {
    return this.pairs.subarray(0, 2 * this.count);
  }

  private slotOf(a: number, b: number): number {
    const { slots } = this;
    const mask = slots.length - 1;
    let slot = mix(a ^ b, (a + b) | 0) & mask;
    while (slots[slot] !== 0 && !this.is(slots[slot] - 1, a, b)) slot = (slot + 1) & mask;
    return slot;
  }

  private rehash(): void {
    const { slots: old, pairs } = this;
    this.slots = new Int32Array(4 * old.length);
    for (let i = 0; i < old.length; i++) {
      const id = old[i];
      if (id !== 0) this.slots[this.slotOf(pairs[2 * id - 2], pairs[2 * id - 1])] = id;
    }
  }
}

/** Up to `capacity` segments by their end points, in either direction. */
export class SegmentTable {
  private readonly points: PointTable;
  private readonly segments: PairTable;

  constructor(capacity: number) {
    this.points = new PointTable(2 * capacity);
    this.segments = new PairTable(capacity);
    holdShape(this);
  }

  /** Twice the segment's number, plus 1 if it runs against the way in which it was first given. */
  add(xy: Float64Array, from: number, to: number): number {
    const start = this.points.addVertex(xy, from);
    const segment = this.segments.add(start, this.points.addVertex(xy, to));
    return 2 * segment + (this.segments.pairs[2 * segment] === start ? 0 : 1);
  }
}
