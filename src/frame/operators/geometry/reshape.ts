// The verbs that replace the geometry of each row.
import { bufferRows, simplifyRows } from '../../../dcel/buffer/tasks.js';
import type { BufferSpec } from '../../../dcel/buffer/buffer.js';
import { GeoframesError } from '../../../engine/errors.js';
import { mapCalls } from '../../../engine/job.js';
import { replay } from '../../../engine/task.js';
import { findField, requireField } from '../../../table/schema.js';
import { crsOf, GEOMETRY } from '../../../vector/geometry/column.js';
import type { ReshapeSpec } from '../../../vector/verbs/reshape.js';
import { reshapeRows } from '../../../vector/verbs/tasks.js';
import type { Operator } from '../../plan.js';

const unlessOnGeometry = (_: unknown, columns: readonly string[]): number | undefined =>
  columns.includes(GEOMETRY) ? undefined : 0;

export const reshapeOperator: Operator<Pick<ReshapeSpec, 'verb'>> = {
  // A centroid across the antimeridian may lie outside the box of the coordinates.
  bind: (args, [{ schema, bounds }]) => ({
    args,
    schema,
    bounds: args.verb === 'centroid' ? undefined : bounds,
  }),
  describe: ({ args }) => args.verb,
  prune: ({ args }, wanted) => ({
    inputs: [args.verb === 'explode' ? [...wanted, GEOMETRY] : wanted],
  }),
  filterInput: unlessOnGeometry,
  async run({ args: { verb }, inputs: [input] }, execution) {
    const rows = await execution.partitions(input);
    if (!findField(input.schema, GEOMETRY)) return rows;
    return mapCalls(rows, (call) => reshapeRows.after(call, { verb, crs: crsOf(input.schema) }));
  },
};

export const bufferOperator: Operator<Omit<BufferSpec, 'crs'>> = {
  bind(args, [{ schema }]) {
    const { distance } = args;
    if (
      typeof distance === 'string' &&
      requireField(schema, distance, 'buffer').type !== 'number'
    ) {
      const message = `buffer: the column '${distance}' must hold numbers, the distances in metres.`;
      throw new GeoframesError('TYPE_MISMATCH', message);
    }
    return { args, schema };
  },
  describe: ({ args: { distance } }) =>
    typeof distance === 'string' ? `buffer by '${distance}'` : `buffer by ${distance} m`,
  prune: ({ args: { distance } }, wanted) => ({
    inputs: [typeof distance === 'string' && wanted.has(GEOMETRY) ? [...wanted, distance] : wanted],
  }),
  filterInput: unlessOnGeometry,
  async run({ args, schema, inputs }, execution) {
    const rows = await execution.partitions(inputs[0]);
    if (!findField(schema, GEOMETRY)) return rows;
    return mapCalls(rows, (call) => bufferRows.after(call, { ...args, crs: crsOf(schema) }));
  },
};

/** No filter moves below it: a row's neighbours decide what it may lose. */
export const simplifyOperator: Operator<{ readonly metres: number }> = {
  bind: (args, [{ schema, bounds }]) => ({ args, schema, bounds }),
  describe: ({ args }) => `simplify by ${args.metres} m`,
  prune: (_, wanted) => ({ inputs: [wanted] }),
  async run({ args: { metres }, schema, inputs }, { job, partitions }) {
    const rows = await partitions(inputs[0]);
    if (!findField(schema, GEOMETRY)) return rows;
    const chunks = await job.collect('read', rows);
    if (chunks.length === 0) return [];
    const call = simplifyRows.call({ metres, crs: crsOf(schema) }, { chunks });
    return (await job.collect('simplify', [call])).map((chunk) => replay([chunk]));
  },
};
