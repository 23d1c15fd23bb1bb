// The outlines of the regions of one block. An outline has its region on the right, seen with rows
// going down, and turns to the right where it has a choice, so pixels join only along their sides.
import { grown } from '../../engine/arrays.js';
import type { Padded } from '../padded.js';

/** Stretches of outline. One that is a whole ring leads on to its own start. */
export interface Chains {
  /** The region of each, by its number in the block. */
  readonly labels: Int32Array;
  /** Its first edge, and the edge after its last: 4 × the pixel's place in the grid, plus a side. */
  readonly starts: Float64Array;
  readonly nexts: Float64Array;
  /** Chain i has the corners from `offsets[i]` up to `offsets[i + 1]`, as column and row. */
  readonly offsets: Int32Array;
  readonly corners: Int32Array;
}

export class ChainsBuilder {
  private readonly labels: number[] = [];
  private readonly starts: number[] = [];
  private readonly nexts: number[] = [];
  private readonly offsets = [0];
  private corners = new Int32Array(1024);
  private cornerCount = 0;

  addCorner(column: number, row: number): void {
    this.corners = grown(this.corners, 2 * this.cornerCount + 2);
    this.corners[2 * this.cornerCount] = column;
    this.corners[2 * this.cornerCount++ + 1] = row;
  }

  endChain(label: number, start: number, next: number): void {
    this.labels.push(label);
    this.starts.push(start);
    this.nexts.push(next);
    this.offsets.push(this.cornerCount);
  }

  finish(): Chains {
    return {
      labels: Int32Array.from(this.labels),
      starts: Float64Array.from(this.starts),
      nexts: Float64Array.from(this.nexts),
      offsets: Int32Array.from(this.offsets),
      corners: this.corners.subarray(0, 2 * this.cornerCount),
    };
  }
}

export interface Regions {
  /** For each pixel of the block and its margin: its region; -1 if missing; `OUTSIDE` in the margin. */
  readonly labels: Int32Array;
  readonly values: Float64Array;
}

const OUTSIDE = -2;

/** Numbers the regions of a block, which has a margin of one pixel, by their first pixels. */
export function labelRegions({ values, width, height }: Padded): Regions {
  const labels = new Int32Array(values.length).fill(OUTSIDE);
  // Until the second pass, each pixel points to an earlier one of its region, or to itself.
  const rootOf = (pixel: number): number => {
    while (labels[pixel] !== pixel) pixel = labels[pixel] = labels[labels[pixel]];
    return pixel;
  };
  for (let row = 1; row < height - 1; row++) {
    for (let column = 1, at = row * width + 1; column < width - 1; column++, at++) {
      const value = values[at];
      const joinsLeft = column > 1 && values[at - 1] === value;
      labels[at] = value !== value ? -1 : joinsLeft ? labels[at - 1] : at;
      if (
        row === 1 ||
        values[at - width] !== value ||
        (joinsLeft && values[at - width - 1] === value)
      )
        continue;
      const own = rootOf(at);
      const above = rootOf(at - width);
      labels[Math.max(own, above)] = Math.min(own, above);
    }
  }
  const found: number[] = [];
  for (let at = 0; at < labels.length; at++) {
    if (labels[at] >= 0)
      labels[at] = labels[at] === at ? found.push(values[at]) - 1 : labels[labels[at]];
  }
  return { labels, values: Float64Array.from(found) };
}

/** By side (top, right, bottom, left): the corner of its pixel at which an edge ends. */
const END_COLUMN = [1, 1, 0, 0];
const END_ROW = [0, 1, 1, 0];

/** Gives every edge of every region to the builder that `builderOf` names for that region. */
export function traceOutlines(
  block: Padded,
  labels: Int32Array,
  gridWidth: number,
  builderOf: (label: number) => ChainsBuilder,
): void {
  const { values, width, height } = block;
  const ahead = [1, width, -1, -width];
  const traced = new Uint8Array(values.length);
  const keyOf = (at: number, side: number): number =>
    4 * ((block.row + Math.floor(at / width)) * gridWidth + block.column + (at % width)) + side;

  function follow(at: number, side: number): void {
    const label = labels[at];
    const value = values[at];
    const builder = builderOf(label);
    const start = keyOf(at, side);
    do {
      traced[at] |= 1 << side;
      const next = at + ahead[side];
      const leftward = (side + 3) & 3;
      const goesOn = values[next] === value;
      if (goesOn && values[next + ahead[leftward]] !== value) {
        at = next;
        continue;
      }
      builder.addCorner(
        block.column + (at % width) + END_COLUMN[side],
        block.row + ((at / width) | 0) + END_ROW[side],
      );
      if (goesOn) at = next + ahead[leftward];
      side = goesOn ? leftward : (side + 1) & 3;
    } while (labels[at] !== OUTSIDE && !(traced[at] & (1 << side)));
    builder.endChain(label, start, keyOf(at, side));
  }

  function visit(at: number): void {
    if (labels[at] < 0) return;
    for (let side = 0; side < 4; side++) {
      if (values[at + ahead[(side + 3) & 3]] !== values[at] && !(traced[at] & (1 << side)))
        follow(at, side);
    }
  }

  // Outlines that come in from other blocks go first, so that few are cut in the middle.
  for (let row = 1; row < height - 1; row++) {
    const step = row === 1 || row === height - 2 ? 1 : Math.max(1, width - 3);
    for (let column = 1; column < width - 1; column += step) visit(row * width + column);
  }
  for (let at = width; at < values.length - width; at++)
    if (values[at] !== values[at - width]) visit(at);
}

/**
 * For each side of the block, the region of each stretch along which it goes on into the next
 * block. That block finds the same stretches, in the same order.
 */
export function crossingsOf({ values, width, height }: Padded, labels: Int32Array): Int32Array[] {
  const sides = [
    [width + 1, 1, width - 2, -width],
    [2 * width - 2, width, height - 2, 1],
    [(height - 2) * width + 1, 1, width - 2, width],
    [width + 1, width, height - 2, -1],
  ];
  return sides.map(([first, step, count, outward]) => {
    const found: number[] = [];
    for (let i = 0, at = first, previous = NaN; i < count; i++, at += step) {
      const value = values[at] === values[at + outward] ? values[at] : NaN;
      if (value === value && value !== previous) found.push(labels[at]);
      previous = value;
    }
    return Int32Array.from(found);
  });
}
