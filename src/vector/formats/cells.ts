import { grown } from '../../engine/arrays.js';
import type { ByteCursor } from './byte-cursor.js';

/** Bits, so that a column's kinds can be united. */
export const Kind = {
  Integer: 1,
  Real: 2,
  Boolean: 4,
  Date: 8,
  Text: 16,
  /** The digits of a whole number beyond 2^53. */
  Big: 32,
  /** The JSON of an array or object. */
  Json: 64,
  Blob: 128,
} as const;

/**
 * The values of one column as a file holds them, before the column's type is known or applied.
 * Missing values have no cell. Text stays bytes, so it costs little until a query wants it.
 */
export interface Cells {
  readonly rows: Int32Array;
  readonly kinds: Uint8Array;
  /** The value, or from `Kind.Text` on, the index of its bytes in `offsets`. */
  readonly numbers: Float64Array;
  readonly offsets: Int32Array;
  readonly bytes: Uint8Array;
}

export class CellsBuilder {
  /** Every `Kind` added so far. */
  seen = 0;
  private count = 0;
  private textCount = 0;
  private rows: Int32Array;
  private kinds: Uint8Array;
  private numbers: Float64Array;
  private offsets = new Int32Array(8);
  private bytes = new Uint8Array(64);

  constructor(expectedCells: number = 8) {
    this.rows = new Int32Array(expectedCells);
    this.kinds = new Uint8Array(expectedCells);
    this.numbers = new Float64Array(expectedCells);
  }

  add(row: number, kind: number, value: number): void {
    const at = this.count++;
    if (at >= this.rows.length) this.grow();
    this.rows[at] = row;
    this.kinds[at] = kind;
    this.numbers[at] = value;
    this.seen |= kind;
  }

  addBytes(row: number, kind: number, source: Uint8Array, start: number, end: number): void {
    let at = this.offsets[this.textCount];
    if (at + end - start > this.bytes.length) this.bytes = grown(this.bytes, at + end - start);
    this.add(row, kind, this.textCount++);
    if (this.textCount >= this.offsets.length) {
      this.offsets = grown(this.offsets, this.textCount + 1);
    }
    this.offsets[this.textCount] = at + end - start;
    const { bytes } = this;
    if (end - start > 64) bytes.set(source.subarray(start, end), at);
    else for (let i = start; i < end; i++) bytes[at++] = source[i];
  }

  addString(row: number, kind: number, text: string): void {
    const bytes = Buffer.from(text);
    this.addBytes(row, kind, bytes, 0, bytes.length);
  }

  /** Adds the number that a cursor has just read from `start`. */
  addDecimal(row: number, value: number, cursor: ByteCursor, start: number): void {
    const size = Math.abs(value);
    if (!cursor.wasWhole || size > 2 ** 64) this.add(row, Kind.Real, value);
    else if (size <= Number.MAX_SAFE_INTEGER) this.add(row, Kind.Integer, value);
    else this.addBytes(row, Kind.Big, cursor.bytes, start, cursor.at);
  }

  finish(): Cells {
    return {
      rows: this.rows.subarray(0, this.count),
      kinds: this.kinds.subarray(0, this.count),
      numbers: this.numbers.subarray(0, this.count),
      offsets: this.offsets.subarray(0, this.textCount + 1),
      bytes: this.bytes.subarray(0, this.offsets[this.textCount]),
    };
  }

  private grow(): void {
    this.rows = grown(this.rows, this.count);
    this.kinds = grown(this.kinds, this.count);
    this.numbers = grown(this.numbers, this.count);
  }
}
