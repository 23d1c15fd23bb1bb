import { grown } from '../../../engine/arrays.js';
import type { GeometryColumn } from '../../../vector/geometry/layout.js';
import type { Grid, Window } from '../../grid.js';
import { RowLists, type SpanSink } from './row-lists.js';

/**
 * Finds the pixels whose centre is inside a polygon, by the even-odd rule. A centre on an edge is
 * treated as lying a hair to the west and north of it, so polygons that tile share no pixel.
 */
export class CenterFill extends RowLists {
  private sorted = new Int32Array(64);
  /** 1 where a tie goes to the lower pixel coordinate, -1 where to the higher. */
  private readonly xSense: number;
  private readonly ySense: number;

  constructor(block: Window, { transform: t }: Grid) {
    super(block);
    // How a step to the east and south moves in pixel space.
    const handedness = Math.sign(t[1] * t[5] - t[2] * t[4]);
    this.xSense = handedness * (t[5] + t[2]) < 0 ? -1 : 1;
    this.ySense = handedness * (t[4] + t[1]) > 0 ? -1 : 1;
  }

  fill({ partRings, ringVertices, xy }: GeometryColumn, part: number, sink: SpanSink): void {
    for (let ring = partRings[part]; ring < partRings[part + 1]; ring++) {
      const end = 2 * ringVertices[ring + 1];
      for (let to = 2 * ringVertices[ring], from = end - 2; to < end; from = to, to += 2) {
        // Always downwards, so that the two polygons on an edge compute the same crossings.
        if (xy[from + 1] < xy[to + 1]) this.crossRows(xy, from, to);
        else if (xy[from + 1] > xy[to + 1]) this.crossRows(xy, to, from);
      }
    }
    for (let row = this.firstRow; row < this.endRow; row++) this.pairCrossings(row, sink);
    this.reset();
  }

  private crossRows(xy: Float64Array, upper: number, lower: number): void {
    const { left, right, top, bottom, xSense, ySense } = this;
    const x0 = xy[upper];
    const y0 = xy[upper + 1];
    const dx = xy[lower] - x0;
    const dy = xy[lower + 1] - y0;
    const endRow = nextCenter(xy[lower + 1], ySense, top, bottom);
    for (let row = nextCenter(y0, ySense, top, bottom); row < endRow; row++) {
      const down = row + 0.5 - y0;
      const x = down === dy ? xy[lower] : x0 + (down * dx) / dy;
      this.push(row, nextCenter(x, xSense, left, right));
    }
  }

  private pairCrossings(row: number, sink: SpanSink): void {
    const { columns, next } = this;
    const first = this.takeRow(row);
    if (first < 0) return;
    const second = next[first];
    if (next[second] < 0) {
      const start = Math.min(columns[first], columns[second]);
      const end = Math.max(columns[first], columns[second]);
      if (start < end) sink.addSpan(row, start, end, 1);
      return;
    }
    const count = this.sortRow(first);
    const { sorted } = this;
    for (let i = 0; i < count; i += 2) {
      if (sorted[i] < sorted[i + 1]) sink.addSpan(row, sorted[i], sorted[i + 1], 1);
    }
  }

  private sortRow(first: number): number {
    let count = 0;
    for (let entry = first; entry >= 0; entry = this.next[entry], count++) {
      if (count === this.sorted.length) this.sorted = grown(this.sorted, count + 1);
      const { sorted } = this;
      const column = this.columns[entry];
      let at = count;
      if (count < MOST_INSERTED) {
        for (; at > 0 && sorted[at - 1] > column; at--) sorted[at] = sorted[at - 1];
      }
      sorted[at] = column;
    }
    if (count > MOST_INSERTED) this.sorted.subarray(0, count).sort();
    return count;
  }
}

const MOST_INSERTED = 32;

/** The first pixel whose centre lies past a coordinate, kept between two limits. */
function nextCenter(coordinate: number, sense: number, low: number, high: number): number {
  if (coordinate <= low) return low;
  if (coordinate >= high) return high;
  const pixel = coordinate | 0;
  const past = coordinate - pixel;
  return past > 0.5 || (past === 0.5 && sense > 0) ? pixel + 1 : pixel;
}
