import { grown } from '../../engine/arrays.js';

/** Matches, as a row of each side. -1 on the right is no match. */
export class Pairs {
  count = 0;
  left: Int32Array;
  right: Int32Array;
  distances: Float64Array = new Float64Array(0);

  constructor(expected: number) {
    this.left = new Int32Array(expected);
    this.right = new Int32Array(expected);
  }

  add(left: number, right: number): void {
    if (this.count === this.left.length) {
      this.left = grown(this.left, this.count + 64);
      this.right = grown(this.right, this.count + 64);
    }
    this.left[this.count] = left;
    this.right[this.count++] = right;
  }

  /** Gives a distance to the last pair. */
  setDistance(distance: number): void {
    this.distances = grown(this.distances, this.count);
    this.distances[this.count - 1] = distance;
  }
}
