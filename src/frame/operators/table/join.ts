import { GeoframesError, listNames } from '../../../engine/errors.js';
import { broadcast } from '../../../engine/handle.js';
import { mapCalls } from '../../../engine/job.js';
import type { TaskCall } from '../../../engine/task.js';
import { uniteFields } from '../../../table/conform.js';
import { findField, namesOf, requireField, unclashedName } from '../../../table/schema.js';
import type { Field, Schema } from '../../../table/schema.js';
import type { Table } from '../../../table/table.js';
import type { JoinedField, JoinHow } from '../../../table/verbs/join.js';
import { indexRight, joinIndexed, joinPart } from '../../../table/verbs/tasks.js';
import type { Reprojection } from '../../../vector/crs/reproject.js';
import { reprojectTask } from '../../../vector/crs/tasks.js';
import { GEOMETRY } from '../../../vector/geometry/column.js';
import type { Operator } from '../../plan.js';
import { hasGeometry, reprojectionOf } from './align-crs.js';
import { holdAll, inFormerOrder, partByKey, partsFor, rowsIn } from './held.js';

export interface JoinArgs {
  readonly how: JoinHow;
  readonly leftKeys: readonly string[];
  readonly rightKeys: readonly string[];
}

export interface BoundJoin extends JoinArgs {
  readonly asText: readonly boolean[];
  readonly output: readonly JoinedField[];
  readonly reprojection: Reprojection | undefined;
}

/** A right side up to this size goes to every task, and the left streams past it. */
const BROADCAST_ROWS = 2 ** 16;

const keepsRight = (how: JoinHow): boolean => how === 'right' || how === 'outer';

function keyField(left: Field, right: Field, how: JoinHow): Field {
  if (left.type === 'geometry' || left.type === 'tile') {
    const message = `join: '${left.name}' cannot be a key. To join by place, use spatialJoin.`;
    throw new GeoframesError('TYPE_MISMATCH', message);
  }
  const both = uniteFields(left, right);
  if (both) return keepsRight(how) ? { ...both, name: left.name } : left;
  throw new GeoframesError(
    'TYPE_MISMATCH',
    `join: '${left.name}' holds ${left.type} values on the left, but '${right.name}' holds ` +
      `${right.type} values on the right. Give them one type, for instance by reading with ` +
      "the option types. Codes such as '01001' should be text on both sides.",
  );
}

function joinedFields(left: Schema, right: Schema, args: JoinArgs): JoinedField[] {
  const { leftKeys, rightKeys, how } = args;
  const fromLeft = left.map((field): JoinedField => {
    const key = rightKeys[leftKeys.indexOf(field.name)] as string | undefined;
    if (key === undefined) return { field, left: field.name };
    const other = requireField(right, key, 'join');
    return { field: keyField(field, other, how), left: field.name, right: key };
  });
  const added = right.filter(({ name }) => !rightKeys.includes(name));
  const leftNames = namesOf(left);
  const taken = new Set([...leftNames, ...namesOf(added)]);
  const fromRight = added.map((field): JoinedField => {
    const name = leftNames.includes(field.name) ? unclashedName(field.name, taken, 2) : field.name;
    taken.add(name);
    const inLeftCrs = field.name === GEOMETRY && hasGeometry(left) && hasGeometry(right);
    const model = inLeftCrs ? requireField(left, GEOMETRY, 'join') : field;
    return { field: { ...model, name }, right: field.name };
  });
  return [...fromLeft, ...fromRight];
}

function checkBands(left: Schema, right: Schema, how: JoinHow): void {
  const hasBands = (schema: Schema): boolean => schema.some(({ type }) => type === 'tile');
  if (!hasBands(left) || !(hasBands(right) || keepsRight(how))) return;
  const message = `join: a raster takes only an inner or left join with a table. To combine rasters, use stack.`;
  throw new GeoframesError('UNSUPPORTED', message);
}

export const operator: Operator<JoinArgs, BoundJoin> = {
  async bind(args, [left, right], job) {
    const asText = args.leftKeys.map(
      (key, i) =>
        requireField(left.schema, key, 'join').type !==
        requireField(right.schema, args.rightKeys[i], 'join, in the other frame').type,
    );
    if (
      hasGeometry(right.schema) &&
      !hasGeometry(left.schema) &&
      findField(left.schema, GEOMETRY)
    ) {
      const message = `join: the table's column '${GEOMETRY}' clashes with the other frame's geometry. Rename or drop it.`;
      throw new GeoframesError('NAME_CLASH', message);
    }
    checkBands(left.schema, right.schema, args.how);
    const output = joinedFields(left.schema, right.schema, args);
    const reprojection = await reprojectionOf(right.schema, left.schema, 'join', job);
    return {
      args: { ...args, asText, output, reprojection },
      schema: output.map(({ field }) => field),
      bounds: hasGeometry(left.schema) ? left.bounds : right.bounds,
    };
  },

  describe: ({ args }) => `${args.how} join on ${listNames(args.leftKeys)}`,

  prune({ args }, wanted) {
    const output = args.output.filter(({ field }) => wanted.has(field.name));
    return {
      args: { ...args, output },
      inputs: [
        [...args.leftKeys, ...output.flatMap(({ left }) => left ?? [])],
        [...args.rightKeys, ...output.flatMap(({ right }) => right ?? [])],
      ],
    };
  },

  filterInput({ args: { how, output } }, columns) {
    const allFrom = (side: 'left' | 'right'): boolean =>
      columns.every((name) => output.find(({ field }) => field.name === name)?.[side] === name);
    if (!keepsRight(how) && allFrom('left')) return 0;
    const isKey = ({ field, left }: JoinedField): boolean =>
      left !== undefined && columns.includes(field.name);
    return /inner|right/.test(how) && allFrom('right') && !output.some(isKey) ? 1 : undefined;
  },

  async run({ args, schema, inputs: [left, right] }, { job, partitions }) {
    const { reprojection, ...rest } = args;
    const spec = { ...rest, rightSchema: right.schema };
    let rightCalls = await partitions(right);
    if (reprojection && hasGeometry(right.schema)) {
      rightCalls = mapCalls(rightCalls, (call) => reprojectTask.after(call, reprojection));
    }
    const rights = await holdAll(job, 'join: read', rightCalls);
    if (rowsIn(rights) <= BROADCAST_ROWS && !keepsRight(args.how)) {
      const indexed = await job.collect('join: index', [indexRight.call(spec, { input: rights })]);
      const shared = { right: indexed.map(broadcast) };
      return mapCalls(await partitions(left), (call) => joinIndexed.after(call, spec, shared));
    }
    const lefts = await holdAll(job, 'join: read', await partitions(left));
    const leftRows = rowsIn(lefts);
    const common = { asText: args.asText, parts: partsFor(leftRows + rowsIn(rights)) };
    const leftSpec = { ...common, keys: args.leftKeys, columns: namesOf(left.schema) };
    const rightSpec = { ...common, keys: args.rightKeys, columns: namesOf(right.schema) };
    const leftParts = await partByKey(job, lefts, leftSpec);
    const rightParts = await partByKey(job, rights, rightSpec, leftRows);
    function* calls(): Generator<TaskCall<Table>, void> {
      for (let part = 0; part < common.parts; part++) {
        yield joinPart.call(spec, { left: leftParts.take(part), right: rightParts.take(part) });
      }
    }
    return inFormerOrder(job, 'join', calls(), namesOf(schema));
  },
};
