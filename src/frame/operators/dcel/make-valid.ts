import type { RepairSpec } from '../../../dcel/repair.js';
import { repairRows } from '../../../dcel/tasks.js';
import { warnOfRepairs } from '../../../dcel/warnings.js';
import type { Handle } from '../../../engine/handle.js';
import { mapCalls, type Job } from '../../../engine/job.js';
import { replay, type TaskCall } from '../../../engine/task.js';
import { findField } from '../../../table/schema.js';
import type { Table } from '../../../table/table.js';
import { crsOf, GEOMETRY } from '../../../vector/geometry/column.js';
import type { Operator, Partitions } from '../../plan.js';

/** The repairs run as a stage of their own, since only the driver can number the rows. */
async function* repaired(
  job: Job,
  partitions: Partitions,
  spec: RepairSpec,
): AsyncGenerator<TaskCall<Table>, void> {
  const calls = mapCalls(partitions, (call) => repairRows.after(call, spec));
  const rows: number[] = [];
  let firstRow = 0;
  try {
    for await (const { outputs } of job.stream('repair', calls)) {
      for (let i = 0; i < outputs.length; i += 2) {
        const [table, changed] = [
          outputs[i] as Handle<Table>,
          outputs[i + 1] as Handle<Int32Array>,
        ];
        for (const row of await job.fetch(changed)) rows.push(firstRow + row);
        firstRow += table.rows;
        yield replay([table]);
      }
    }
  } finally {
    warnOfRepairs(job.warn, spec.subject, rows);
  }
}

export const operator: Operator<Pick<RepairSpec, 'subject'>> = {
  bind: (args, [{ schema, bounds }]) => ({ args, schema, bounds }),

  describe: () => 'makeValid',

  prune: (_, wanted) => ({ inputs: [wanted] }),

  async run({ args, schema, inputs: [input] }, execution) {
    const partitions = await execution.partitions(input);
    return findField(schema, GEOMETRY)
      ? repaired(execution.job, partitions, { ...args, crs: crsOf(schema) })
      : partitions;
  },
};
