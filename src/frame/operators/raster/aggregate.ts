// stats, and agg of a raster frame: a band counts by its pixels, any other column by its tiles.
import { range } from '../../../engine/arrays.js';
import { GeoframesError } from '../../../engine/errors.js';
import type { Period } from '../../../raster/period.js';
import {
  bandsOf,
  takeScenes,
  TIME,
  timeOrderOf,
  type SceneSet,
} from '../../../raster/scene-set.js';
import { aggregateTiles } from '../../../raster/tasks.js';
import { picksRow, type Aggregate } from '../../../table/group/aggregation.js';
import type { Statistic } from '../../../table/stats/statistic.js';
import type { Bound, Operator } from '../../plan.js';
import {
  combineAll,
  describeAggregation,
  operator as ofRows,
  type BoundAggregation,
} from '../table/aggregate.js';
import { requireBand } from './algebra.js';
import { bindGroups, filtersGroups, hasTimes, withPeriods, type SceneGroups } from './groups.js';
import { requireBands, sceneBatchesOf, scenesOf, tileCalls } from './scenes.js';

export interface RasterAggregateArgs extends SceneGroups {
  readonly verb: 'stats' | 'agg';
  readonly aggregates: readonly Aggregate[];
  readonly ofEachBand: readonly { readonly name: string; readonly statistic: Statistic }[];
}

export interface BoundRasterAggregate extends BoundAggregation {
  readonly period: Period | undefined;
  /** Whether `first` and `last` follow time, and not just the rows. */
  readonly followsTime: boolean;
  /** The bands, which stay the same however many of the statistics are wanted. */
  readonly bands: readonly string[];
}

/** Enough to pay for a task; few enough that the values kept for a median stay small. */
const TASK_PIXELS = 2 ** 22;

function aggregatesOf(args: RasterAggregateArgs, input: Bound): readonly Aggregate[] {
  if (args.verb === 'agg') return args.aggregates;
  const bands = requireBands(input, 'stats');
  for (const each of args.aggregates) requireBand('stats', input.schema, each.input);
  const ofEachBand = bands.flatMap((band) =>
    args.ofEachBand.map(({ name, statistic }) => {
      return { name: bands.length === 1 ? name : `${band}_${name}`, input: band, statistic };
    }),
  );
  return [...args.aggregates, ...ofEachBand];
}

function inputsOf({ keys, aggregates, followsTime }: BoundRasterAggregate): string[] {
  return [...keys, ...aggregates.map(({ input }) => input), ...(followsTime ? [TIME] : [])];
}

function inTimeOrder(set: SceneSet): SceneSet {
  return takeScenes(set, range(0, set.scenes.length).sort(timeOrderOf(set.catalog)));
}

export const operator: Operator<RasterAggregateArgs, BoundRasterAggregate> = {
  async bind(args, [input], job) {
    const bands = bandsOf(input.schema);
    const key = args.verb === 'agg' && args.by.find((name) => bands.includes(name));
    if (key) {
      const message = `groupBy: '${key}' is a band, and cannot be a key. To group by its values, use pixels().groupBy().`;
      throw new GeoframesError('TYPE_MISMATCH', message);
    }
    const { by, period } = args.verb === 'agg' ? args : bindGroups('stats', args, input.schema);
    const schema = input.schema.map((field) =>
      field.type === 'tile' ? { name: field.name, type: 'number' as const } : field,
    );
    const aggregation = { keys: by, aggregates: aggregatesOf(args, input) };
    const bound = await ofRows.bind(aggregation, [{ ...input, schema }], job);
    const followsTime =
      args.verb === 'stats' && hasTimes(input.schema) && aggregation.aggregates.some(picksRow);
    return { ...bound, args: { ...bound.args, period, bands, followsTime } };
  },

  describe: ({ args }) =>
    `aggregate ${describeAggregation(args)}${args.period ? `, for each ${args.period}` : ''}`,

  prune({ args }, wanted) {
    const aggregates = args.aggregates.filter(({ name }) => wanted.has(name));
    const names = inputsOf({ ...args, aggregates });
    const hasBand = names.some((name) => args.bands.includes(name));
    return {
      args: { ...args, aggregates },
      inputs: [hasBand ? names : [...names, ...args.bands.slice(0, 1)]],
    };
  },

  filterInput: ({ args: { keys, period } }, columns) =>
    filtersGroups({ by: keys, period }, columns) ? 0 : undefined,

  async run(node, execution) {
    const { period, bands, followsTime, ...args } = node.args;
    if (bands.length === 0) return ofRows.run(node, execution);
    const { keys, aggregates } = args;
    const [input, names] = [node.inputs[0], inputsOf(node.args)];
    const sets = followsTime
      ? [inTimeOrder(await scenesOf(input, execution, names))]
      : sceneBatchesOf(input, execution, names, 'tiles');
    const calls = tileCalls(sets, TASK_PIXELS, (tiles) => {
      const work = { ...tiles, catalog: withPeriods(tiles.catalog, period) };
      return aggregateTiles.call({ work, aggregation: { keys, aggregates } }, {});
    });
    return combineAll(execution.job, calls, args);
  },
};
