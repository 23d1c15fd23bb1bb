import { grown } from '../../../engine/arrays.js';
import type { Window } from '../../grid.js';
import { RowLists, type SpanSink } from './row-lists.js';

/** Coverage this close to 0 or 1 is rounding noise. */
const NOISE = 1e-13;

/** How the sum of what was added to a pixel becomes its weight. */
export const Weighing = { Any: 0, UpToOne: 1, Sum: 2 } as const;

/**
 * Sums what the parts of one feature add to pixels, and gives each pixel once. An entry has an
 * `own` amount for its pixel and an `onward` amount for that pixel and all to its right, so the
 * work follows the outline rather than the area.
 */
export class Coverage extends RowLists implements SpanSink {
  private own = new Float64Array(1024);
  private onward = new Float64Array(1024);
  private readonly rowOwn: Float64Array;
  private readonly rowOnward: Float64Array;
  /** A bit for each column of the row at hand that has an entry. */
  private readonly marks: Int32Array;

  constructor(block: Window) {
    super(block);
    this.rowOwn = new Float64Array(block.width);
    this.rowOnward = new Float64Array(block.width);
    this.marks = new Int32Array((block.width >> 5) + 1);
  }

  /** The pixel must be inside the block. */
  add(row: number, column: number, own: number, onward: number): void {
    const entry = this.push(row, column - this.left);
    this.own[entry] = own;
    this.onward[entry] = onward;
  }

  /** Adds to the pixel that holds a point, if that is inside the block. */
  addAt(x: number, y: number, amount: number): void {
    if (x >= this.left && x < this.right && y >= this.top && y < this.bottom) {
      this.add(y | 0, x | 0, amount, 0);
    }
  }

  addSpan(row: number, start: number, end: number, weight: number): void {
    if (end === start + 1) return this.add(row, start, weight, 0);
    this.add(row, start, 0, weight);
    if (end < this.right) this.add(row, end, 0, -weight);
  }

  flush(weighing: number, sink: SpanSink): void {
    for (let row = this.firstRow; row < this.endRow; row++) this.flushRow(row, weighing, sink);
    this.reset();
  }

  protected override grow(): void {
    super.grow();
    this.own = grown(this.own, this.size);
    this.onward = grown(this.onward, this.size);
  }

  private flushRow(row: number, weighing: number, sink: SpanSink): void {
    const { rowOwn, rowOnward, marks, columns, next, own, onward, left } = this;
    let firstWord = marks.length;
    let lastWord = -1;
    for (let entry = this.takeRow(row); entry >= 0; entry = next[entry]) {
      const column = columns[entry];
      const word = column >> 5;
      rowOwn[column] += own[entry];
      rowOnward[column] += onward[entry];
      marks[word] |= 1 << (column & 31);
      if (word < firstWord) firstWord = word;
      if (word > lastWord) lastWord = word;
    }

    // The open span starts at `start` with `weight`; it closes wherever the weight changes.
    let start = 0;
    let weight = 0;
    let carried = 0;
    let after = 0;
    for (let word = firstWord; word <= lastWord; word++) {
      for (let bits = marks[word]; bits !== 0; bits &= bits - 1) {
        const column = (word << 5) + 31 - Math.clz32(bits & -bits);
        const between = weigh(carried, weighing);
        if (after < column && between !== weight) {
          if (weight > 0) sink.addSpan(row, left + start, left + after, weight);
          start = after;
          weight = between;
        }
        carried += rowOnward[column];
        const here = weigh(carried + rowOwn[column], weighing);
        if (here !== weight) {
          if (weight > 0) sink.addSpan(row, left + start, left + column, weight);
          start = column;
          weight = here;
        }
        rowOwn[column] = rowOnward[column] = 0;
        after = column + 1;
      }
      marks[word] = 0;
    }
    const beyond = weigh(carried, weighing);
    if (beyond !== weight) {
      if (weight > 0) sink.addSpan(row, left + start, left + after, weight);
      start = after;
    }
    if (beyond > 0 && left + start < this.right)
      sink.addSpan(row, left + start, this.right, beyond);
  }
}

function weigh(sum: number, weighing: number): number {
  if (sum < NOISE) return 0;
  if (weighing === Weighing.Sum) return sum;
  return weighing === Weighing.Any || sum > 1 - NOISE ? 1 : sum;
}
