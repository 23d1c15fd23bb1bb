// Lets an operator run further plans over rows that it has made, and over its inputs.
import type { Handle } from '../../../engine/handle.js';
import type { Job } from '../../../engine/job.js';
import type { TaskCall } from '../../../engine/task.js';
import type { Schema } from '../../../table/schema.js';
import type { Table } from '../../../table/table.js';
import { optimize } from '../../optimizer.js';
import type { Bound, Execution, Operator, Plan } from '../../plan.js';
import { operatorOf } from '../operator-of.js';

export interface HeldRows {
  readonly schema: Schema;
  readonly calls: readonly TaskCall<Table>[];
}

export const heldOperator: Operator<HeldRows> = {
  bind: (args) => ({ args, schema: args.schema }),
  describe: () => 'rows of an earlier stage',
  run: ({ args }) => args.calls,
};

/** A node that is bound already, as an input of a plan, stays as it is. */
export async function bindRest(plan: Plan | Bound, job: Job): Promise<Bound> {
  if ('schema' in plan) return plan;
  const inputs: Bound[] = [];
  for (const input of plan.inputs) inputs.push(await bindRest(input, job));
  return {
    ...(await (await operatorOf(plan)).bind(plan.args, inputs, job)),
    kind: plan.kind,
    inputs,
  };
}

/** Runs a plan, and gives chunks that have at least the `wanted` columns. */
export async function runSubquery(
  stage: string,
  plan: Plan,
  wanted: readonly string[],
  { job, partitions }: Execution,
): Promise<Handle<Table>[]> {
  const bound = await optimize(await bindRest(plan, job), wanted);
  return job.collect(stage, await partitions(bound));
}
