import { bucketByKey } from '../../engine/arrays.js';
import type { TaskContext } from '../../engine/task.js';
import { CHUNK_ROWS, takeRows, type Table } from '../table.js';

export type Emit = TaskContext<Table>['emit'];

/** Emits these rows of a table, in chunks of the usual size. */
export async function emitRows(table: Table, rows: Int32Array, emit: Emit): Promise<void> {
  for (let start = 0; start < rows.length; start += CHUNK_ROWS) {
    await emit(0, takeRows(table, rows.subarray(start, start + CHUNK_ROWS)));
  }
}

/** Emits each row under its key, which must not be negative. Rows of one key keep their order. */
export async function emitByKey(table: Table, keys: Int32Array, emit: Emit): Promise<void> {
  const keyCount = keys.reduce((most, key) => Math.max(most, key + 1), 0);
  const { offsets, order } = bucketByKey(keys, keyCount);
  for (let key = 0; key < keyCount; key++) {
    const rows = order.subarray(offsets[key], offsets[key + 1]);
    if (rows.length > 0)
      await emit(key, rows.length === keys.length ? table : takeRows(table, rows));
  }
}
