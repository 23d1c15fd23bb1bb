import { range } from '../../engine/arrays.js';
import { holdShape } from './shapes.js';

/** Union-find in which the smallest member stands for its set. */
export class DisjointSets {
  private readonly parents: Int32Array;

  constructor(size: number) {
    this.parents = range(0, size);
    holdShape(this);
  }

  find(item: number): number {
    const { parents } = this;
    while (parents[item] !== item) item = parents[item] = parents[parents[item]];
    return item;
  }

  /** Whether the two were apart until now. */
  unite(a: number, b: number): boolean {
    const rootA = this.find(a);
    const rootB = this.find(b);
    if (rootA < rootB) this.parents[rootB] = rootA;
    else this.parents[rootA] = rootB;
    return rootA !== rootB;
  }

  /** Numbers the sets from 0, in the order of their smallest members. */
  number(): { readonly setOf: Int32Array; readonly count: number } {
    const { parents } = this;
    const setOf = new Int32Array(parents.length);
    let count = 0;
    for (let i = 0; i < setOf.length; i++)
      setOf[i] = parents[i] === i ? count++ : setOf[parents[i]];
    return { setOf, count };
  }
}
