import { GeoframesError } from '../../engine/errors.js';
import { mapCalls } from '../../engine/job.js';
import { findField, withField } from '../../table/schema.js';
import { crsText, sameCrs, type CrsInput } from '../../vector/crs/crs.js';
import type { Reprojection } from '../../vector/crs/reproject.js';
import { resolveCrs } from '../../vector/crs/resolve.js';
import { reprojectTask } from '../../vector/crs/tasks.js';
import { createTransform } from '../../vector/crs/transform.js';
import { crsOf, GEOMETRY, geometryField } from '../../vector/geometry/column.js';
import type { Operator } from '../plan.js';

export const operator: Operator<{ crs: CrsInput }, Reprojection> = {
  async bind({ crs }, [input]) {
    const to = await resolveCrs(crs, 'toCrs');
    const from = crsOf(input.schema);
    if (!from) {
      throw new GeoframesError(
        'MISSING_CRS',
        `Cannot transform to ${crsText(to)}: the frame has no CRS. Name the one that its ` +
          'coordinates are in with the `crs` option where the frame is read or made.',
      );
    }
    // A pair that cannot be transformed is refused before any work. The tasks give the warnings.
    await createTransform(from, to, () => undefined);
    return {
      args: { from, to },
      schema: withField(input.schema, geometryField(to)),
      bounds: sameCrs(from, to) ? input.bounds : undefined,
    };
  },

  describe: ({ args }) => `toCrs ${crsText(args.from)} to ${crsText(args.to)}`,

  prune: (_, wanted) => ({ inputs: [wanted] }),

  async run({ args, schema, inputs }, execution) {
    const partitions = await execution.partitions(inputs[0]);
    if (sameCrs(args.from, args.to) || !findField(schema, GEOMETRY)) return partitions;
    return mapCalls(partitions, (call) => reprojectTask.after(call, args));
  },
};
