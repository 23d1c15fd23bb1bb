// Finds the pairs of boxes that meet, by a sweep from west to east in each of some strips. An
// R-tree answers the same question, but building one and searching it for every box takes longer
// than all the rest of a cell's work.
import { range } from '../../engine/arrays.js';
import { lastAtMost } from '../support/lists.js';

export interface PairVisitor {
  visit(a: number, b: number): void;
}

const FEW_BOXES = 24;
const DIGIT_BITS = 10;
const KEY_BITS = 3 * DIGIT_BITS;
const HEIGHT_SAMPLE = 1024;
/** The most strips that a box may lie in, on average. */
const MOST_COPIES = 2.5;

/** `boxes` has xMin, yMin, xMax, yMax for each. Only pairs with an `active` box are visited. */
export function visitBoxPairs(boxes: Float64Array, active: Uint8Array, visitor: PairVisitor): void {
  const count = active.length;
  if (count <= FEW_BOXES) {
    for (let a = 0; a < count; a++) {
      for (let b = a + 1; b < count; b++) {
        if ((active[a] | active[b]) !== 0 && boxesMeet(boxes, a, b)) visitor.visit(a, b);
      }
    }
    return;
  }
  const keys = sweepKeys(boxes);
  const floors = chooseFloors(boxes);
  const { starts, members } = fillStrips(boxes, sortByWestKey(keys), floors);
  for (let strip = 0; strip < floors.length; strip++) {
    const inStrip = members.subarray(starts[strip], starts[strip + 1]);
    sweep(boxes, keys, active, inStrip, floors[strip], visitor);
  }
}

function boxesMeet(boxes: Float64Array, a: number, b: number): boolean {
  return (
    boxes[4 * a + 1] <= boxes[4 * b + 3] &&
    boxes[4 * b + 1] <= boxes[4 * a + 3] &&
    boxes[4 * a] <= boxes[4 * b + 2] &&
    boxes[4 * b] <= boxes[4 * a + 2]
  );
}

function sweep(
  boxes: Float64Array,
  keys: Int32Array,
  active: Uint8Array,
  members: Int32Array,
  floor: number,
  visitor: PairVisitor,
): void {
  for (let i = 0; i < members.length; i++) {
    const a = members[i];
    const eastKey = keys[2 * a + 1];
    const beginsHere = boxes[4 * a + 1] >= floor;
    for (let j = i + 1; j < members.length; j++) {
      const b = members[j];
      if (keys[2 * b] > eastKey) break;
      if ((active[a] | active[b]) === 0 || !boxesMeet(boxes, a, b)) continue;
      // If both begin further south, they have met in an earlier strip.
      if (beginsHere || boxes[4 * b + 1] >= floor) visitor.visit(a, b);
    }
  }
}

/** Each box's west and east side as integers, in the same order as the sides. */
function sweepKeys(boxes: Float64Array): Int32Array {
  let west = Infinity;
  let east = -Infinity;
  for (let i = 0; i < boxes.length; i += 4) {
    if (boxes[i] < west) west = boxes[i];
    if (boxes[i + 2] > east) east = boxes[i + 2];
  }
  const scale = east > west ? (2 ** KEY_BITS - 2) / (east - west) : 0;
  const keys = new Int32Array(boxes.length / 2);
  for (let i = 0; i < keys.length; i++) keys[i] = (boxes[2 * i] - west) * scale;
  return keys;
}

function sortByWestKey(keys: Int32Array): Int32Array {
  let order = range(0, keys.length / 2);
  if (order.length < 2 ** DIGIT_BITS / 8) return order.sort((a, b) => keys[2 * a] - keys[2 * b]);
  let sorted: Int32Array = new Int32Array(order.length);
  const places = new Int32Array(2 ** DIGIT_BITS + 1);
  const mask = 2 ** DIGIT_BITS - 1;
  for (let shift = 0; shift < KEY_BITS; shift += DIGIT_BITS) {
    places.fill(0);
    for (let i = 0; i < keys.length; i += 2) places[((keys[i] >> shift) & mask) + 1]++;
    for (let digit = 0; digit <= mask; digit++) places[digit + 1] += places[digit];
    for (let i = 0; i < order.length; i++) {
      sorted[places[(keys[2 * order[i]] >> shift) & mask]++] = order[i];
    }
    [order, sorted] = [sorted, order];
  }
  return order;
}

/** The south side of each strip: quantiles, so that crowded places get thin strips. */
function chooseFloors(boxes: Float64Array): Float64Array {
  const count = boxes.length / 4;
  const souths = new Float64Array(Math.min(count >> 2, HEIGHT_SAMPLE));
  const sampled = (i: number): number => 4 * Math.floor((i * count) / souths.length);
  for (let i = 0; i < souths.length; i++) souths[i] = boxes[sampled(i) + 1];
  souths.sort();
  let spanned = 0;
  for (let i = 0; i < souths.length; i++) {
    spanned +=
      lastAtMost(souths, boxes[sampled(i) + 3]) - lastAtMost(souths, boxes[sampled(i) + 1]);
  }
  const affordable = ((MOST_COPIES - 1) * souths.length ** 2) / (spanned + 1);
  const wanted = Math.min(affordable, Math.sqrt(count) / 2, souths.length);
  const floors = new Float64Array(Math.ceil(wanted));
  for (let i = 1; i < floors.length; i++) {
    floors[i] = souths[Math.floor((i * souths.length) / floors.length)];
  }
  floors[0] = -Infinity;
  return floors;
}

function fillStrips(
  boxes: Float64Array,
  order: Int32Array,
  floors: Float64Array,
): { starts: Int32Array; members: Int32Array } {
  const spans = new Int32Array(2 * order.length);
  const starts = new Int32Array(floors.length + 1);
  for (let box = 0; box < order.length; box++) {
    let strip = (spans[2 * box] = lastAtMost(floors, boxes[4 * box + 1]));
    do starts[++strip]++;
    while (strip < floors.length && floors[strip] <= boxes[4 * box + 3]);
    spans[2 * box + 1] = strip;
  }
  for (let strip = 0; strip < floors.length; strip++) starts[strip + 1] += starts[strip];
  const places = starts.slice();
  const members = new Int32Array(starts[floors.length]);
  for (let i = 0; i < order.length; i++) {
    const box = order[i];
    for (let strip = spans[2 * box]; strip < spans[2 * box + 1]; strip++) {
      members[places[strip]++] = box;
    }
  }
  return { starts, members };
}
