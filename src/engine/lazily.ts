import type { Calls } from './job.js';
import type { TaskCall } from './task.js';

/** A call for each key, made only when it is due, so that its inputs can be freed once it has run. */
export function lazily<Output, Summary>(
  keys: readonly number[],
  makeCall: (key: number) => TaskCall<Output, Summary>,
): Calls<Output, Summary> {
  return {
    length: keys.length,
    *[Symbol.iterator]() {
      for (const key of keys) yield makeCall(key);
    },
  };
}
