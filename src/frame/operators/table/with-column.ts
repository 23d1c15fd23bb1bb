import { GeoframesError } from '../../../engine/errors.js';
import { mapCalls } from '../../../engine/job.js';
import { findField, namesOf, withField, type Schema } from '../../../table/schema.js';
import { bindExpression, type Expression } from '../../expressions.js';
import type { Operator } from '../../plan.js';
import { addColumn } from '../../tasks.js';
import type { ExpressionText } from './filter.js';

export function checkReplaceable(name: string, schema: Schema): void {
  const type = findField(schema, name)?.type;
  if (type === 'geometry' || type === 'tile') {
    const what = type === 'tile' ? 'a band' : 'the geometry';
    const message = `withColumn cannot replace '${name}', which is ${what}. Choose another name.`;
    throw new GeoframesError('NAME_CLASH', message);
  }
}

export const operator: Operator<
  ExpressionText & { name: string },
  { name: string; expression: Expression }
> = {
  async bind({ name, text, params }, [{ schema, bounds }]) {
    checkReplaceable(name, schema);
    const expression = await bindExpression(text, params, schema, 'withColumn');
    const copied =
      expression.columns.length === 1 ? findField(schema, expression.columns[0]) : undefined;
    // A copy of a geometry needs its CRS.
    const field =
      copied?.type === 'geometry' && expression.type === 'geometry'
        ? copied
        : { type: expression.type };
    return { args: { name, expression }, schema: withField(schema, { ...field, name }), bounds };
  },

  describe: ({ args }) => `withColumn ${args.name} = ${args.expression.text}`,

  prune({ args: { name, expression } }, wanted) {
    const others = [...wanted].filter((other) => other !== name);
    return { inputs: [wanted.has(name) ? [...others, ...expression.columns] : others] };
  },

  filterInput: ({ args }, columns) => (columns.includes(args.name) ? undefined : 0),

  async run({ args, schema, inputs }, execution) {
    const partitions = await execution.partitions(inputs[0]);
    if (!findField(schema, args.name)) return partitions;
    const spec = { ...args, columns: namesOf(schema).filter((name) => name !== args.name) };
    return mapCalls(partitions, (call) => addColumn.after(call, spec));
  },
};
