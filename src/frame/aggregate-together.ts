import { loadChunk } from '../engine/handle.js';
import { runTask } from '../engine/run-task.js';
import type { NoInputs, Task, TaskCall } from '../engine/task.js';
import { registry } from '../registry.js';
import type { Aggregation, GroupedPartials } from '../table/group/aggregation.js';
import { aggregateChunk } from '../table/group/partial.js';
import { concatTables, selectColumns, type Table } from '../table/table.js';

export interface TogetherSpec extends Aggregation {
  /** Calls that take no chunks, and so are plain data. */
  readonly sources: readonly TaskCall<Table>[];
}

const MOST_ROWS = 2 ** 20;

/**
 * Aggregates the rows of several calls. Where a chunk has nearly as many keys as rows, its state
 * would be larger than it is itself, so the chunks after it are joined first.
 */
export const aggregateTogether: Task<TogetherSpec, NoInputs, GroupedPartials> = async (
  spec,
  _,
  { emit, warn },
) => {
  const names = [...spec.keys, ...spec.aggregates.map(({ input }) => input)];
  let waiting: Table[] = [];
  let hasManyKeys = false;
  async function flush(): Promise<void> {
    const table = concatTables(waiting);
    const partials = aggregateChunk(table, spec);
    hasManyKeys ||= 8 * partials.keys.rowCount > table.rowCount;
    waiting = [];
    await emit(0, partials);
  }
  for (const source of spec.sources) {
    const { outputs, warnings } = await runTask(registry, source);
    for (const [code, message] of warnings) warn(code, message);
    for (const handle of outputs.filter(({ rows }) => rows > 0)) {
      waiting.push(selectColumns(loadChunk(handle) as Table, names));
      const rows = waiting.reduce((total, { rowCount }) => total + rowCount, 0);
      if (!hasManyKeys || rows >= MOST_ROWS) await flush();
    }
  }
  if (waiting.length > 0) await flush();
};
