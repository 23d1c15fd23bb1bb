import { toHandle } from '../../engine/handle.js';
import type { Job } from '../../engine/job.js';
import { Shuffle } from '../../engine/shuffle.js';

/** The body of a file whose header is not known yet. Past the memory limit it waits on disk. */
export class Spool {
  length = 0;
  private readonly held: Shuffle<Uint8Array>;

  constructor(private readonly job: Job) {
    this.held = new Shuffle(job);
  }

  add(bytes: Uint8Array): void {
    this.length += bytes.length;
    this.held.add([toHandle(bytes)]);
  }

  async *after(header: Uint8Array): AsyncGenerator<Uint8Array, void> {
    yield header;
    for (const handle of this.held.take(0)) yield await this.job.fetch(handle);
  }
}
