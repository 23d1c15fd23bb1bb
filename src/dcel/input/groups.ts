import type { TaskContext, TaskInputs } from '../../engine/task.js';
import { groupRowsInOrder } from '../../table/group/keys.js';
import { concatTables, selectColumns, type Table } from '../../table/table.js';

/** Emits the group of each feature, in the order of the keys, and returns the number of groups. */
export async function numberGroups(
  { keys }: { readonly keys: readonly string[] },
  { attributes }: TaskInputs<{ attributes: Table }>,
  { emit }: TaskContext<Int32Array>,
): Promise<number> {
  const table = concatTables(Array.from(attributes, (chunk) => selectColumns(chunk, keys)));
  const { groups, firstRows } = groupRowsInOrder([...table.columns.values()], table.rowCount);
  await emit(0, groups);
  return firstRows.length;
}
