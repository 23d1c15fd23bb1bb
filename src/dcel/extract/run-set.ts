import { concatArrays } from '../../engine/arrays.js';
import type { Runs } from './selection.js';
import { holdShape } from '../support/shapes.js';

/** The runs of many cells, numbered as one list. Their vertices stay where they are. */
export class RunSet {
  readonly combinations: Int32Array;
  readonly kinds: Int32Array;
  /** Where in `xyOf(run)` the vertices of each run begin and end. */
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  readonly vertexCount: number;
  private readonly chunkOf: Int32Array;
  private readonly coordinates: Float64Array[];

  constructor(chunks: readonly Runs[]) {
    const join = (pick: (runs: Runs) => Int32Array): Int32Array =>
      chunks.length > 0 ? concatArrays(chunks.map(pick)) : new Int32Array(0);
    this.combinations = join((runs) => runs.combinations);
    this.kinds = join((runs) => runs.kinds);
    this.starts = join((runs) => runs.starts.subarray(0, -1));
    this.ends = join((runs) => runs.starts.subarray(1));
    this.coordinates = chunks.map(({ xy }) => xy);
    this.vertexCount = chunks.reduce((total, { xy }) => total + xy.length / 2, 0);
    this.chunkOf = new Int32Array(this.kinds.length);
    let at = 0;
    chunks.forEach(({ kinds }, chunk) => this.chunkOf.fill(chunk, at, (at += kinds.length)));
    holdShape(this);
  }

  xyOf(run: number): Float64Array {
    return this.coordinates[this.chunkOf[run]];
  }
}
