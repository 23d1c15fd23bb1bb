import { GeoframesError, listNames } from '../../../engine/errors.js';
import { bandsOf, type TimeField } from '../../../raster/scene-set.js';
import { uniteFields } from '../../../table/conform.js';
import { findField, type Field } from '../../../table/schema.js';
import { conformTask, renameColumns } from '../../../table/verbs/tasks.js';
import type { Reprojection } from '../../../vector/crs/reproject.js';
import { reprojectTask } from '../../../vector/crs/tasks.js';
import { EMPTY_BOUNDS, uniteBounds } from '../../../vector/geometry/bounds.js';
import type { Bound, Operator } from '../../plan.js';
import { separateScenes } from '../../tasks.js';
import { hasGeometry, reprojectionOf } from './align-crs.js';

function uniteInputs(inputs: readonly Bound[]): Field[] {
  const united = new Map<string, Field>();
  const bands = bandsOf(inputs[0].schema).sort();
  for (const [index, { schema }] of inputs.entries()) {
    const own = bandsOf(schema).sort();
    if (String(own) !== String(bands)) {
      const message = `concat: frame ${index + 1} has the bands ${listNames(own) || 'none'}, but the first has ${listNames(bands) || 'none'}. Rename or select them to match.`;
      throw new GeoframesError('TYPE_MISMATCH', message);
    }
    for (const field of schema) {
      const earlier = united.get(field.name) ?? field;
      const both = uniteFields(earlier, field);
      if (!both) {
        const message = `concat: '${field.name}' holds ${field.type} values in frame ${index + 1}, but ${earlier.type} values before it. Give it one type, or drop it.`;
        throw new GeoframesError('TYPE_MISMATCH', message);
      }
      // There are times if any of the rasters has them.
      united.set(field.name, (both as TimeField).unset ? field : both);
    }
  }
  return [...united.values()];
}

export interface BoundConcat {
  /** For each input. */
  readonly reprojections: readonly (Reprojection | undefined)[];
}

export const operator: Operator<null, BoundConcat> = {
  async bind(_, inputs, job) {
    const schema = uniteInputs(inputs);
    const reprojections = await Promise.all(
      inputs.map((input) => reprojectionOf(input.schema, schema, 'concat', job)),
    );
    const isMeasured = inputs.every(({ bounds }, i) => bounds && !reprojections[i]);
    const bounds = isMeasured
      ? inputs.reduce((all, input) => uniteBounds(all, input.bounds!), EMPTY_BOUNDS)
      : undefined;
    return { args: { reprojections }, schema, bounds };
  },

  describe: ({ inputs }) => `concat ${inputs.length} frames`,

  prune: ({ inputs }, wanted) => ({ inputs: inputs.map(() => wanted) }),

  async *run({ args, schema, inputs }, execution) {
    const bands = bandsOf(schema);
    for (const [index, input] of inputs.entries()) {
      const reprojection = hasGeometry(input.schema) && args.reprojections[index];
      // A chunk may hold columns that its frame has dropped, and those must not come back.
      const names = input.schema.map(({ name }) => [name, name] as const);
      const fits = schema.every(({ name, type }) => findField(input.schema, name)?.type === type);
      for await (let call of await execution.partitions(input)) {
        if (reprojection) call = reprojectTask.after(call, reprojection);
        if (!fits) call = conformTask.after(renameColumns.after(call, { names }), { schema });
        const spec = { bands, index, count: inputs.length };
        yield bands.length > 0 ? separateScenes.after(call, spec) : call;
      }
    }
  },
};
