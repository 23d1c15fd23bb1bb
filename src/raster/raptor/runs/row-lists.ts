import { grown } from '../../../engine/arrays.js';
import type { Window } from '../../grid.js';

/** A linked list of columns for each row of a block, reused from feature to feature. */
export class RowLists {
  readonly left: number;
  readonly right: number;
  readonly top: number;
  readonly bottom: number;
  protected size = 0;
  protected columns = new Int32Array(1024);
  protected next = new Int32Array(1024);
  /** The rows that have entries lie from `firstRow` up to `endRow`. */
  protected firstRow: number;
  protected endRow: number;
  private readonly heads: Int32Array;

  constructor(block: Window) {
    this.left = block.column;
    this.right = block.column + block.width;
    this.top = this.endRow = block.row;
    this.bottom = this.firstRow = block.row + block.height;
    this.heads = new Int32Array(block.height).fill(-1);
  }

  /** Adds an entry and returns its number. */
  protected push(row: number, column: number): number {
    const entry = this.size++;
    if (entry === this.columns.length) this.grow();
    this.columns[entry] = column;
    this.next[entry] = this.heads[row - this.top];
    this.heads[row - this.top] = entry;
    if (row < this.firstRow) this.firstRow = row;
    if (row >= this.endRow) this.endRow = row + 1;
    return entry;
  }

  /** Empties a row, and returns its first entry or -1. */
  protected takeRow(row: number): number {
    const head = this.heads[row - this.top];
    this.heads[row - this.top] = -1;
    return head;
  }

  /** To be called once every row has been taken. */
  protected reset(): void {
    this.size = 0;
    this.firstRow = this.bottom;
    this.endRow = this.top;
  }

  protected grow(): void {
    this.columns = grown(this.columns, this.size);
    this.next = grown(this.next, this.size);
  }
}

/** Where spans go: the columns from `start` up to `end` of a row, inside the block. */
export interface SpanSink {
  addSpan(row: number, start: number, end: number, weight: number): void;
}
