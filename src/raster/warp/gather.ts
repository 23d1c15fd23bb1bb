// The methods that take all of the source under a target pixel, each source pixel weighted by the
// exact share of it that is covered. Target pixels tile the source, so a sum conserves its total.
import { grown } from '../../engine/arrays.js';
import type { Padded } from '../padded.js';

export type AreaMethod = 'average' | 'mode' | 'sum';

/** A share of a pixel below this is rounding noise. */
const LEAST_SHARE = 1e-9;
const FEW_CLASSES = 24;

export class Gatherer {
  private sum = 0;
  private total = 0;
  private classCount = 0;
  private classes = new Float64Array(FEW_CLASSES);
  private weights = new Float64Array(FEW_CLASSES);
  private readonly laterClasses = new Map<number, number>();
  /** For one row of a polygon: how the covered share changes from each pixel to the next. */
  private changes = new Float64Array(64);

  constructor(private readonly method: AreaMethod) {}

  addBox(source: Padded, left: number, top: number, right: number, bottom: number): void {
    const first = Math.max(Math.floor(left), source.column) | 0;
    const end = Math.min(Math.ceil(right), source.column + source.width) | 0;
    const endRow = Math.min(Math.ceil(bottom), source.row + source.height) | 0;
    for (let row = Math.max(Math.floor(top), source.row) | 0; row < endRow; row++) {
      const height = Math.min(bottom, row + 1) - Math.max(top, row);
      const start = (row - source.row) * source.width - source.column;
      for (let column = first; column < end; column++) {
        const isEdge = column === first || column === end - 1;
        const width = isEdge ? Math.min(right, column + 1) - Math.max(left, column) : 1;
        this.add(source.values[start + column], width * height);
      }
    }
  }

  /** Adds the polygon of four corners, given as x and y in turn. */
  addQuad(source: Padded, quad: Float64Array): void {
    const left = Math.floor(Math.min(quad[0], quad[2], quad[4], quad[6]));
    const right = Math.floor(Math.max(quad[0], quad[2], quad[4], quad[6])) + 1;
    const top = Math.max(Math.floor(Math.min(quad[1], quad[3], quad[5], quad[7])), source.row);
    const bottom = Math.min(
      Math.max(quad[1], quad[3], quad[5], quad[7]),
      source.row + source.height,
    );
    const end = Math.min(right, source.column + source.width);
    if (end <= left || right <= source.column) return;
    const changes = (this.changes = grown(this.changes, right - left + 1));
    for (let row = top | 0; row < bottom; row++) {
      for (let i = 0; i <= right - left; i++) changes[i] = 0;
      for (let to = 0, from = 6; to < 8; from = to, to += 2) {
        this.crossRow(quad[from] - left, quad[from + 1] - row, quad[to] - left, quad[to + 1] - row);
      }
      const start = (row - source.row) * source.width - source.column;
      for (let column = left | 0, share = 0; column < end; column++) {
        share += changes[column - left];
        if (column >= source.column) this.add(source.values[start + column], Math.abs(share));
      }
    }
  }

  /** The result of all that was added since the last call. */
  finish(): number {
    const { sum, total } = this;
    this.sum = this.total = 0;
    if (total === 0) return NaN;
    if (this.method !== 'mode') return this.method === 'sum' ? sum : sum / total;
    const { classes, weights } = this;
    let best = 0;
    for (let k = 1; k < this.classCount; k++) {
      const lead = weights[k] - weights[best];
      if (
        lead > LEAST_SHARE * total ||
        (lead >= -LEAST_SHARE * total && classes[k] < classes[best])
      )
        best = k;
    }
    if (this.classCount > FEW_CLASSES) this.laterClasses.clear();
    this.classCount = 0;
    return classes[best];
  }

  /** Adds what lies to the right of an edge, between y = 0 and 1, with the sign of its direction. */
  private crossRow(x0: number, y0: number, x1: number, y1: number): void {
    const from = Math.min(Math.max(y0, 0), 1);
    const to = Math.min(Math.max(y1, 0), 1);
    if (from === to) return;
    const xFrom = x0 + (x1 - x0) * ((from - y0) / (y1 - y0));
    const xTo = x0 + (x1 - x0) * ((to - y0) / (y1 - y0));
    const low = Math.max(Math.min(xFrom, xTo), 0);
    const high = Math.max(Math.min(Math.max(xFrom, xTo), Math.max(x0, x1)), low);
    for (let column = low | 0; ; column++) {
      const start = Math.max(low, column);
      const end = Math.min(high, column + 1);
      const rise = high === low ? to - from : ((to - from) * (end - start)) / (high - low);
      const middle = (start + end) / 2 - column;
      this.changes[column] += rise * (1 - middle);
      this.changes[column + 1] += rise * middle;
      if (end >= high) return;
    }
  }

  private add(value: number, share: number): void {
    if (value !== value || share < LEAST_SHARE) return;
    this.total += share;
    if (this.method === 'mode') this.tally(value, share);
    else this.sum += share * value;
  }

  private tally(value: number, share: number): void {
    const searched = Math.min(this.classCount, FEW_CLASSES);
    let k = 0;
    while (k < searched && this.classes[k] !== value) k++;
    if (k === FEW_CLASSES) k = this.laterClasses.get(value) ?? this.classCount;
    if (k === this.classCount) {
      if (k >= FEW_CLASSES) this.laterClasses.set(value, k);
      this.classes = grown(this.classes, ++this.classCount);
      this.weights = grown(this.weights, this.classCount);
      this.classes[k] = value;
      this.weights[k] = 0;
    }
    this.weights[k] += share;
  }
}
