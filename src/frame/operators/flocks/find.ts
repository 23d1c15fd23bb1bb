import { invalidArgument } from '../../../engine/arguments.js';
import { GeoframesError } from '../../../engine/errors.js';
import { searchFlocks } from '../../../flocks/driver.js';
import type { BoundQuery, FlockQuery } from '../../../flocks/model.js';
import { LARGEST_CURVED_DIAMETER, Space } from '../../../flocks/space.js';
import type { ColumnType } from '../../../table/column.js';
import { namesOf, requireField, type Field, type Schema } from '../../../table/schema.js';
import { crsOf, GEOMETRY, geometryField } from '../../../vector/geometry/column.js';
import type { Operator } from '../../plan.js';

function typeOf(
  query: FlockQuery,
  option: 'id' | 'time',
  schema: Schema,
  allowed: readonly ColumnType[],
  expected: string,
): ColumnType {
  const { name, type } = requireField(schema, query[option], `${query.verb}: ${option}`);
  if (allowed.includes(type)) return type;
  throw new GeoframesError(
    'TYPE_MISMATCH',
    `${query.verb}: the ${option} column '${name}' must hold ${expected}, but its type is ${type}.`,
  );
}

function schemaOf({ verb, timeType, crs }: BoundQuery): Schema {
  const own: Field[] =
    verb === 'findDisks'
      ? [{ name: 'time', type: timeType }]
      : [
          { name: 'start', type: timeType },
          { name: 'end', type: timeType },
          { name: 'steps', type: 'number', integer: true },
          { name: 'distance', type: 'number' },
        ];
  return [
    { name: 'members', type: 'object' },
    { name: 'size', type: 'number', integer: true },
    ...own,
    geometryField(crs),
  ];
}

export const operator: Operator<FlockQuery, BoundQuery> = {
  bind(query, [{ schema }]) {
    typeOf(query, 'id', schema, ['number', 'string', 'bigint'], 'numbers or text');
    const time = typeOf(query, 'time', schema, ['date', 'number', 'string'], 'dates or numbers');
    const crs = crsOf(schema);
    if (new Space(crs).dimensions === 3 && query.diameter > LARGEST_CURVED_DIAMETER) {
      throw invalidArgument(
        `${query.verb}: diameter`,
        `at most ${LARGEST_CURVED_DIAMETER} metres on the ellipsoid`,
        query.diameter,
      );
    }
    const args: BoundQuery = {
      ...query,
      columns: [],
      crs,
      timeType: time === 'number' ? 'number' : 'date',
    };
    return { args, schema: schemaOf(args) };
  },

  describe: ({ args: { verb, id, time, diameter, minSize, minSteps, step, report } }) =>
    `${verb} of ${id} by ${time}: at least ${minSize} within ${diameter}` +
    (verb === 'findFlocks' ? ` for ${minSteps} instants, ${report}` : '') +
    (step === undefined ? '' : `, step ${step}`),

  prune: ({ args }) => ({ inputs: [[args.id, args.time, GEOMETRY]] }),

  run: async ({ args, schema, inputs }, { job, partitions }) =>
    searchFlocks({ ...args, columns: namesOf(schema) }, await partitions(inputs[0]), job),
};
