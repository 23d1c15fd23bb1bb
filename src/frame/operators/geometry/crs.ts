// Bringing a later input into the first one's CRS.
import { GeoframesError } from '../../../engine/errors.js';
import { mapCalls } from '../../../engine/job.js';
import { crsLabel, sameCrs, type Crs } from '../../../vector/crs/crs.js';
import { reprojectTask } from '../../../vector/crs/tasks.js';
import { crsOf } from '../../../vector/geometry/column.js';
import { reshapeRows } from '../../../vector/verbs/tasks.js';
import type { Bound, Execution, Partitions } from '../../plan.js';

/** Refuses, before any work, an input that cannot be transformed. `what` names it, and `first` the input in `to`. */
export async function checkTransform(
  verb: string,
  what: string,
  input: Bound,
  to: Crs | null,
  first: string = 'this frame',
): Promise<void> {
  const from = crsOf(input.schema);
  if (sameCrs(from, to)) return;
  if (from && to) {
    const { createTransform } = await import('../../../vector/crs/transform.js');
    await createTransform(from, to, () => undefined);
    return;
  }
  const [known, unknown] = from ? [what, first] : [first, what];
  throw new GeoframesError(
    'MISSING_CRS',
    `${verb}: ${known} is in ${crsLabel((from ?? to)!)}, but ${unknown} has no CRS. Name the one ` +
      'that its coordinates are in with the `crs` option where it is read or made.',
  );
}

/** With `bendsEdges`, long edges get vertices first, so that they keep their course. */
export async function rowsIn(
  to: Crs | null,
  input: Bound,
  execution: Execution,
  bendsEdges: boolean = false,
): Promise<Partitions> {
  const from = crsOf(input.schema);
  const rows = await execution.partitions(input);
  if (!from || !to || sameCrs(from, to)) return rows;
  return mapCalls(rows, (call) => {
    const dense = bendsEdges ? reshapeRows.after(call, { verb: 'densify', crs: from }) : call;
    return reprojectTask.after(dense, { from, to });
  });
}
