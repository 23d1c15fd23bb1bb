import { GeoframesError } from '../../../engine/errors.js';
import { mapCalls } from '../../../engine/job.js';
import { namesOf, type Schema } from '../../../table/schema.js';
import { bindExpression, type Expression, type Params } from '../../expressions.js';
import type { Operator } from '../../plan.js';
import { filterRows } from '../../tasks.js';

export interface ExpressionText {
  readonly text: string;
  readonly params: Params | undefined;
}

export async function bindCondition(
  { text, params }: ExpressionText,
  schema: Schema,
): Promise<Expression> {
  const condition = await bindExpression(text, params, schema, 'filter');
  if (condition.type === 'boolean') return condition;
  throw new GeoframesError(
    'TYPE_MISMATCH',
    `filter: "${text}" gives a ${condition.type}, not true or false. Compare it with something.`,
  );
}

export const operator: Operator<ExpressionText, Expression> = {
  bind: async (args, [{ schema, bounds }]) => ({
    args: await bindCondition(args, schema),
    schema,
    bounds,
  }),

  describe: ({ args }) => `filter ${args.text}`,

  prune: ({ args }, wanted) => ({ inputs: [[...wanted, ...args.columns]] }),

  filterInput: () => 0,

  async run({ args, schema, inputs }, execution) {
    const spec = { expression: args, columns: namesOf(schema) };
    return mapCalls(await execution.partitions(inputs[0]), (call) => filterRows.after(call, spec));
  },
};
