// The entry point 'geoframes/sql'.
import { Frame } from './frame/frame.js';
import type { AnyFrame, UnknownRow } from './frame/row-types.js';
import { sqlPlan, type SqlOptions, type SqlParams, type SqlValue } from './frame/sql/plan.js';
import { VectorFrame } from './frame/vector-frame.js';

export type { SqlOptions, SqlParams, SqlValue };

/**
 * A lazy frame of the rows of a SELECT statement, which DuckDB runs. `frames` names its tables; a
 * `RasterFrame` appears as its `pixels()`. `params` give values to `$name`, or to `$1` and `?`.
 */
export function sql<Row = UnknownRow>(
  query: string,
  frames: Readonly<Record<string, AnyFrame>> = {},
  params: SqlParams = {},
  options: SqlOptions = {},
): Frame<Row> {
  return new Frame(sqlPlan({ query, frames, params, options, isVector: false }));
}

/** The same for a query that gives a column `geometry`, as a `VectorFrame` in that column's CRS. */
export function vectorSql<Row = UnknownRow>(
  query: string,
  frames: Readonly<Record<string, AnyFrame>> = {},
  params: SqlParams = {},
  options: SqlOptions = {},
): VectorFrame<Row> {
  return new VectorFrame(sqlPlan({ query, frames, params, options, isVector: true }));
}
