// Sums what the parts of one feature add to pixels, and gives each pixel once. An entry has an
// `own` amount for its pixel and an `onward` amount for that pixel and all to its right, so the
// work follows the outline rather than the area.
import { holds, left, right } from './block';
import { filledList, List } from './list';
import { RowLists } from './row-lists';
import { addSpan } from './tiled-runs';

/** Coverage this close to 0 or 1 is rounding noise. */
const NOISE: f64 = 1e-13;

/** How the sum of what was added to a pixel becomes its weight. */
export enum Weighing {
  Any,
  UpToOne,
  Sum,
}

let lists!: RowLists;
/** Pairs of `own` and `onward`: for each entry, and for each column of the row at hand. */
let amounts!: List<f64>;
let rowAmounts!: List<f64>;
/** A bit for each column of the row at hand that has an entry. */
let marks!: List<u64>;

export function startCoverage(): void {
  lists = new RowLists();
  amounts = new List<f64>(4096);
  rowAmounts = filledList<f64>(2 * (right - left), 0);
  marks = filledList<u64>(((right - left) >> 6) + 1, 0);
}

/** The pixel must be inside the block. */
export function cover(row: i32, column: i32, own: f64, onward: f64): void {
  lists.push(row, column - left);
  lists.useRows(row, row + 1);
  const entry = amounts.extend(2);
  amounts[entry] = own;
  amounts[entry + 1] = onward;
}

/** Adds to the pixel that holds a point, if that is inside the block. */
export function coverAt(x: f64, y: f64, amount: f64): void {
  if (holds(x, y)) cover(<i32>y, <i32>x, amount, 0);
}

export function coverSpan(row: i32, start: i32, end: i32): void {
  if (end == start + 1) return cover(row, start, 1, 0);
  cover(row, start, 0, 1);
  if (end < right) cover(row, end, 0, -1);
}

function weigh(sum: f64, weighing: Weighing): f64 {
  if (sum < NOISE) return 0;
  if (weighing == Weighing.Sum) return sum;
  return weighing == Weighing.Any || sum > 1 - NOISE ? 1 : sum;
}

function flushRow(row: i32, weighing: Weighing): void {
  let firstWord = marks.size;
  let lastWord = -1;
  for (let entry = lists.takeRow(row); entry >= 0; entry = lists.nextOf(entry)) {
    const column = lists.columnOf(entry);
    const word = column >> 6;
    const total = rowAmounts.data + 16 * column;
    v128.store(total, f64x2.add(v128.load(total), v128.load(amounts.data + 8 * entry)));
    marks[word] |= u64(1) << u64(column);
    firstWord = min(firstWord, word);
    lastWord = max(lastWord, word);
  }

  // The open span starts at `start` with `weight`; it closes wherever the weight changes.
  let start = 0;
  let weight: f64 = 0;
  let carried: f64 = 0;
  let after = 0;
  for (let word = firstWord; word <= lastWord; word++) {
    for (let bits = marks[word]; bits != 0; bits &= bits - 1) {
      const column = (word << 6) + <i32>ctz(bits);
      const between = after < column ? inline.always(weigh(carried, weighing)) : weight;
      if (between != weight) {
        if (weight > 0) addSpan(row, left + start, left + after, weight);
        start = after;
        weight = between;
      }
      carried += rowAmounts[2 * column + 1];
      const here = inline.always(weigh(carried + rowAmounts[2 * column], weighing));
      if (here != weight) {
        if (weight > 0) addSpan(row, left + start, left + column, weight);
        start = column;
        weight = here;
      }
      v128.store(rowAmounts.data + 16 * column, f64x2.splat(0));
      after = column + 1;
    }
    marks[word] = 0;
  }
  const beyond = weigh(carried, weighing);
  if (beyond != weight) {
    if (weight > 0) addSpan(row, left + start, left + after, weight);
    start = after;
  }
  if (beyond > 0 && left + start < right) addSpan(row, left + start, right, beyond);
}

/** Turns what has been added into runs. */
export function flushCoverage(weighing: Weighing): void {
  for (let row = lists.firstRow; row < lists.endRow; row++) flushRow(row, weighing);
  lists.reset();
  amounts.size = 0;
}
