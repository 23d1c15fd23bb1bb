// The rows of a frame, kept where DuckDB can scan them. Its scans cannot wait for a promise, so the
// rows are made first: a few in memory, the rest in temporary files.
import { encode } from '../../engine/encoding.js';
import type { Handle } from '../../engine/handle.js';
import type { Job } from '../../engine/job.js';
import type { Table } from '../../table/table.js';
import type { Bound } from '../plan.js';
import { executionOf } from '../query.js';

const MOST_HELD_BYTES = 2 ** 25;

export class Feed {
  readonly handles: Handle<Table>[] = [];
  rows = 0;
  isComplete = false;
  private heldBytes = 0;
  private readonly source: AsyncIterator<Handle<Table>, void>;

  constructor(
    node: Bound,
    private readonly job: Job,
  ) {
    this.source = (async function* () {
      const partitions = await executionOf(job).partitions(node);
      for await (const { outputs } of job.stream('sql: read', partitions)) yield* outputs;
    })();
  }

  /** Reads on until it has this many rows, or all. */
  async fill(rows: number): Promise<void> {
    while (!this.isComplete && this.rows < rows) {
      const next = await this.source.next();
      if (next.done) this.isComplete = true;
      else if (next.value.rows > 0) this.hold(next.value);
    }
  }

  private hold(handle: Handle<Table>): void {
    const { payload, bytes, rows } = handle;
    const room = Math.min(MOST_HELD_BYTES, this.job.memoryLimit / 4);
    this.rows += rows;
    if ('file' in payload || (this.heldBytes += bytes) <= room) this.handles.push(handle);
    else {
      const encoded = 'encoded' in payload ? payload.encoded : encode(payload.value);
      this.handles.push({ ...handle, payload: this.job.scratch.write(encoded) });
    }
  }
}
