import {
  checkOptions,
  checkPositiveInteger,
  checkText,
  invalidArgument,
} from '../engine/arguments.js';
import type { RunOptions } from '../engine/job.js';
import { toPatterns, type Source } from '../engine/locations.js';
import { CSV_OPTIONS, type CsvOptions } from '../table/csv/options.js';
import type { Params } from '../table/expression/tree.js';
import { tableFromRows } from '../table/from-rows.js';
import { parseAggregates } from '../table/group/aggregation.js';
import type { TableReadOptions } from '../table/table-source.js';
import { splitRows } from '../table/table.js';
import { explainNode } from './explain.js';
import type { Callback } from './operators/table/callbacks.js';
import type { ExpressionText } from './operators/table/filter.js';
import * as nodes from './operators/table/nodes.js';
import type { SelectArgs } from './operators/table/select.js';
import type { Plan } from './plan.js';
import { prepare, RUN_OPTIONS, withJob } from './query.js';
import type * as types from './row-types.js';
import type { Name, UnknownRow } from './row-types.js';
import * as terminals from './terminals.js';
import type { WriteOptions } from './write.js';

/** The options of `Frame.read`. */
export interface FrameReadOptions extends TableReadOptions, CsvOptions {}

/** What `groupBy` gives. */
export interface GroupedFrame<Row, Key extends keyof Row> {
  /** A row for each distinct key, in ascending order, missing keys last. */
  agg<const Specs extends types.Aggregates<Name<Row>>>(
    specs: Specs,
  ): Frame<types.Flat<Pick<Row, Key> & types.Aggregated<Row, Specs>>>;
}

export function expressionText(
  verb: string,
  text: unknown,
  params: Params | undefined,
): ExpressionText {
  if (typeof text !== 'string')
    throw invalidArgument(`The expression of ${verb}`, 'a string or a function', text);
  if (params === undefined) return { text, params };
  try {
    return { text, params: structuredClone(params) };
  } catch {
    throw invalidArgument(`The params of ${verb}`, 'plain values', params);
  }
}

export function checkNames(verb: string, names: readonly unknown[]): string[] {
  return names.map((name) => checkText(`Each argument of ${verb}`, name));
}

/**
 * An immutable, lazy table. Constructors and verbs only build a plan; a terminal, which returns a
 * promise, runs it.
 */
export class Frame<Row = UnknownRow> {
  readonly frameKind: types.FrameKind = 'table';
  /** @internal */
  readonly plan: Plan;

  /** @internal */
  constructor(plan: Plan) {
    this.plan = plan;
  }

  /** Reads CSV files. */
  static read<Row = UnknownRow>(source: Source, options: FrameReadOptions = {}): Frame<Row> {
    checkOptions('Frame.read', options, ['encoding', 'types', 'int64', ...CSV_OPTIONS]);
    return new Frame(
      nodes.readTableNode.plan({ patterns: toPatterns(source), options: { ...options } }),
    );
  }

  /** Copies rows that are in memory. A column's type comes from all its values. */
  static fromRows<Row extends object>(rows: readonly Row[]): Frame<Row> {
    const { schema, table } = tableFromRows(rows, 'fromRows');
    return new Frame(
      nodes.memoryNode.plan({ origin: 'fromRows', schema, chunks: [...splitRows(table)] }),
    );
  }

  /** Keeps these columns, in this order. */
  select<Names extends Name<Row>>(
    ...names: Names[]
  ): types.Selected<this['frameKind'], Row, Names> {
    return this.project({ verb: 'select', names: checkNames('select', names) }) as never;
  }

  /** Keeps all columns but these. */
  drop<Names extends Name<Row>>(
    ...names: Names[]
  ): types.FrameOf<this['frameKind'], types.Without<Row, Names>> {
    return this.project({ verb: 'drop', names: checkNames('drop', names) }) as never;
  }

  /** Keeps the rows for which the condition is true. `params` give values to names in the text. */
  filter(condition: string | ((row: Row) => unknown), params?: Params): this {
    return this.derive(
      typeof condition === 'function'
        ? nodes.filterByCallbackNode.plan({ callback: condition }, this.plan)
        : nodes.filterNode.plan(expressionText('filter', condition, params), this.plan),
    );
  }

  /** Adds or replaces a column. Give `Value` where the expression is not a number. */
  withColumn<Value = number | null, const Added extends string = string>(
    name: Added,
    expression: string | ((row: Row) => Value),
    params?: Params,
  ): types.FrameOf<this['frameKind'], types.WithColumn<Row, Added, Value>> {
    checkText('The name given to withColumn', name);
    const plan =
      typeof expression === 'function'
        ? nodes.withColumnByCallbackNode.plan({ name, callback: expression as Callback }, this.plan)
        : nodes.withColumnNode.plan(
            { name, ...expressionText('withColumn', expression, params) },
            this.plan,
          );
    return this.derive(plan) as never;
  }

  /** Groups rows with equal values in these columns, for `agg`. */
  groupBy<Key extends Name<Row>>(...names: Key[]): GroupedFrame<Row, Key> {
    const keys = [...new Set(checkNames('groupBy', names))];
    return {
      agg: (specs) =>
        new Frame(
          nodes.aggregateNode.plan({ keys, aggregates: parseAggregates(specs, 'agg') }, this.plan),
        ),
    };
  }

  /** One row of statistics of the whole frame: `{ total: ['population', 'sum'] }`. */
  agg<const Specs extends types.Aggregates<Name<Row>>>(
    specs: Specs,
  ): Frame<types.Flat<types.Aggregated<Row, Specs>>> {
    return this.groupBy().agg(specs) as never;
  }

  toRows(options: RunOptions = {}): Promise<Row[]> {
    return withJob('toRows', options, (job) => terminals.collectRows(this.plan, job)) as Promise<
      Row[]
    >;
  }

  count(options: RunOptions = {}): Promise<number> {
    return withJob('count', options, (job) => terminals.countRows(this.plan, job));
  }

  /** The rows, a batch at a time. Work runs only a little ahead of the loop that consumes them. */
  batches(options: terminals.BatchOptions = {}): AsyncIterable<Row[]> {
    return {
      [Symbol.asyncIterator]: () =>
        terminals.streamRows(this.plan, options) as AsyncIterator<Row[]>,
    };
  }

  schema(options: RunOptions = {}): Promise<terminals.FrameSchema> {
    return withJob('schema', options, (job) => terminals.describeSchema(this.plan, job));
  }

  /** The optimized plan, as text. */
  explain(options: RunOptions = {}): Promise<string> {
    return withJob('explain', options, async (job) => explainNode(await prepare(this.plan, job)));
  }

  /** Runs the plan and holds the result in memory. */
  async cache(options: RunOptions = {}): Promise<this> {
    return this.derive(
      await withJob('cache', options, (job) => terminals.cachePlan(this.plan, job)),
    );
  }

  /** Prints the first rows as a table. */
  async show(options: terminals.ShowOptions = {}): Promise<void> {
    checkOptions('show', options, [...RUN_OPTIONS, 'rows']);
    const { rows = 20, ...runOptions } = options;
    checkPositiveInteger('show: rows', rows);
    console.log(
      await withJob('show', runOptions, (job) => terminals.formatHead(this.plan, job, rows)),
    );
  }

  /** Writes a file in the format of its extension. A failure leaves an existing file as it was. */
  async write(path: string | URL, options: WriteOptions = {}): Promise<void> {
    await (await import('./write.js')).writePlan(this.plan, path, options);
  }

  /** @internal A frame of the same class. */
  protected derive(plan: Plan): this {
    return new (this.constructor as new (plan: Plan) => this)(plan);
  }

  /** @internal Subclasses say what a selection keeps, and whether it is still of their class. */
  protected project(args: SelectArgs): object {
    return new Frame(nodes.selectNode.plan(args, this.plan));
  }
}
