import type { TaskCall, TaskResult } from './task.js';

/** What one stage of a query has done so far. Progress bars and `explain` read it. */
export class StageRecord {
  /** The names of its tasks, with those that are piped after them. */
  readonly steps = new Set<string>();
  /** When its first task was handed over, and its last result taken, by `performance.now()`. */
  start: number = NaN;
  end: number = NaN;
  submitted: number = 0;
  done: number = 0;
  /** Its tasks, or `null` while that is unknown. */
  total: number | null = null;
  isOver: boolean = false;
  taskMilliseconds: number = 0;
  rows: number = 0;
  bytesMade: number = 0;
  bytesRead: number = 0;

  constructor(readonly name: string) {}

  addCall({ steps }: TaskCall): void {
    if (this.submitted++ === 0) this.start = this.end = performance.now();
    for (const { task } of steps) this.steps.add(task);
  }

  addResult({ outputs, bytesRead, milliseconds = 0 }: TaskResult): void {
    this.done++;
    this.end = performance.now();
    this.taskMilliseconds += milliseconds;
    this.bytesRead += bytesRead;
    for (const { rows, bytes } of outputs) {
      this.rows += rows;
      this.bytesMade += bytes;
    }
  }
}

/** Follows a query for the user's eyes. */
export interface JobWatcher {
  /** A task has ended, or a stage has begun. The list is always the same, and grows. */
  update(stages: readonly StageRecord[]): void;
  /** Something else is about to be printed. */
  makeRoom(): void;
  close(): void;
}
