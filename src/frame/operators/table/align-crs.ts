import { GeoframesError } from '../../../engine/errors.js';
import type { Job } from '../../../engine/job.js';
import { findField, type Schema } from '../../../table/schema.js';
import { crsText, sameCrs } from '../../../vector/crs/crs.js';
import { crsOf, GEOMETRY } from '../../../vector/geometry/column.js';
import type { Reprojection } from '../../../vector/crs/reproject.js';

export const hasGeometry = (schema: Schema): boolean =>
  findField(schema, GEOMETRY)?.type === 'geometry';

/** What moves the geometry of `other` into the CRS of `first`, if anything has to. */
export async function reprojectionOf(
  other: Schema,
  first: Schema,
  verb: string,
  job: Job,
): Promise<Reprojection | undefined> {
  const [from, to] = [crsOf(other), crsOf(first)];
  if (!hasGeometry(other) || !hasGeometry(first) || sameCrs(from, to)) return undefined;
  if (!from || !to) {
    throw new GeoframesError(
      'MISSING_CRS',
      `${verb}: one frame is in ${crsText((from ?? to)!)} and another has no CRS. Name it with ` +
        'the `crs` option where the frame is read or made.',
    );
  }
  const { createTransform } = await import('../../../vector/crs/transform.js');
  await createTransform(from, to, job.warn);
  return { from, to };
}
