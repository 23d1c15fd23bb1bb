import { inputsFrom } from '../../../raster/raptor/matches/columns.js';
import { groupedMatches } from '../../../raster/raptor/matches/driver.js';
import { accumulatedMeasures } from '../../../table/group/aggregation.js';
import type { Operator } from '../../plan.js';
import { combineAll, describeAggregation, type BoundAggregation } from '../table/aggregate.js';
import { joinNeeds, toMatchQuery, type BoundJoin } from './raptor-join.js';

export interface FusedJoin {
  readonly join: BoundJoin;
  readonly aggregation: BoundAggregation;
}

/** The optimizer makes this node, already bound, from a raptorJoin and the aggregate above it. */
export const operator: Operator<FusedJoin> = {
  bind: (args) => ({ args, schema: args.aggregation.schema }),

  describe: ({ args: { join, aggregation } }) =>
    `raptorJoin, rule '${join.rule}', fused with aggregate ${describeAggregation(aggregation)}`,

  prune: ({ args, inputs }) => ({ inputs: joinNeeds(args.join, inputs[1]) }),

  async run({ args: { join, aggregation }, inputs }, execution) {
    const named = (name: string): BoundJoin['columns'] =>
      join.columns.filter((column) => column.name === name);
    const query = await toMatchQuery(
      { ...join, columns: aggregation.keys.flatMap(named) },
      inputs,
      execution,
    );
    const measures = accumulatedMeasures(aggregation).map((measure) => ({
      ...measure,
      input: inputsFrom(named(measure.input), 'band')[0],
    }));
    return combineAll(
      execution.job,
      await groupedMatches(execution.job, query, measures),
      aggregation,
    );
  },
};
