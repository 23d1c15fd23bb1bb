import { bucketByKey, grown, type Buckets } from '../../engine/arrays.js';

export type FloatArray = Float32Array | Float64Array;

/** Values in any order, which may repeat. Without `weights` each counts once. */
export interface Sample {
  readonly values: FloatArray;
  readonly weights: Float64Array | undefined;
}

/** The samples of many groups: group g has the entries from `offsets[g]` up to `offsets[g + 1]`. */
export interface PackedSamples extends Sample {
  readonly offsets: Int32Array;
}

export function sliceSample({ values, weights }: Sample, start: number, end: number): Sample {
  return { values: values.subarray(start, end), weights: weights?.subarray(start, end) };
}

const MANY_VALUES = 1024;
const MOST_EXPECTED = 2 ** 24;

/** Collects the values of each group, in single precision for as long as they fit it. */
export class Tally {
  size = 0;
  /** How many values may come, if that is known. Room for all is made once many come uncounted. */
  expected = 0;
  private values: FloatArray = new Float32Array(256);
  private weights: Float64Array | undefined;
  private pieceCount = 0;
  private pieceGroups = new Int32Array(16);
  private pieceStarts = new Int32Array(17);
  private piecesByGroup: Buckets | undefined;

  constructor(private readonly groupCount: number) {}

  /** Copies the entries from `start` up to `end` of a sample, skipping NaN if `mayBeMissing`. */
  add(group: number, sample: Sample, start: number, end: number, mayBeMissing?: boolean): void {
    if (start === end) return;
    this.makeRoom(sample, end - start);
    const { values, weights } = this;
    let size = this.size;
    if (mayBeMissing || end - start < 32) {
      for (let i = start; i < end; i++) {
        if (Number.isNaN(sample.values[i])) continue;
        if (weights) weights[size] = sample.weights ? sample.weights[i] : 1;
        values[size++] = sample.values[i];
      }
    } else {
      values.set(sample.values.subarray(start, end), size);
      if (sample.weights) weights?.set(sample.weights.subarray(start, end), size);
      else weights?.fill(1, size, size + end - start);
      size += end - start;
    }
    this.pieceGroups[this.pieceCount++] = group;
    this.pieceStarts[this.pieceCount] = this.size = size;
  }

  /** A group's entries, which the caller may reorder. Nothing may be added afterwards. */
  sampleOf(group: number): Sample {
    const { offsets, order } = (this.piecesByGroup ??= bucketByKey(
      this.pieceGroups.subarray(0, this.pieceCount),
      this.groupCount,
    ));
    const starts = this.pieceStarts;
    const all = { values: this.values, weights: this.weights };
    const pieces: Sample[] = [];
    for (let i = offsets[group]; i < offsets[group + 1]; i++) {
      pieces.push(sliceSample(all, starts[order[i]], starts[order[i] + 1]));
    }
    return pieces.length === 1 ? pieces[0] : packSamples(pieces);
  }

  private makeRoom(sample: Sample, added: number): void {
    if (sample.values instanceof Float64Array && this.values instanceof Float32Array) {
      this.values = new Float64Array(this.values);
    }
    if (this.size + added > this.values.length) {
      const isFilling = !sample.weights && !this.weights && added > MANY_VALUES;
      const expected = isFilling ? Math.min(this.expected, MOST_EXPECTED) : 0;
      this.values = grown(this.values, Math.max(this.size + added, expected));
    }
    if (sample.weights && !this.weights) this.weights = new Float64Array(this.size).fill(1);
    if (this.weights) this.weights = grown(this.weights, this.values.length);
    if (this.pieceCount === this.pieceGroups.length) {
      this.pieceGroups = grown(this.pieceGroups, this.pieceCount + 1);
      this.pieceStarts = grown(this.pieceStarts, this.pieceGroups.length + 1);
    }
  }
}

export function packSamples(samples: readonly Sample[]): PackedSamples {
  const offsets = new Int32Array(samples.length + 1);
  samples.forEach(({ values }, i) => (offsets[i + 1] = offsets[i] + values.length));
  const size = offsets[samples.length];
  const isWide = samples.some(({ values }) => values instanceof Float64Array);
  const values = isWide ? new Float64Array(size) : new Float32Array(size);
  const weights = samples.some((sample) => sample.weights) ? new Float64Array(size) : undefined;
  samples.forEach((sample, i) => {
    values.set(sample.values, offsets[i]);
    if (sample.weights) weights?.set(sample.weights, offsets[i]);
    else weights?.fill(1, offsets[i], offsets[i + 1]);
  });
  return { offsets, values, weights };
}
