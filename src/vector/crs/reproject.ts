import { GeoframesError } from '../../engine/errors.js';
import type { Task } from '../../engine/task.js';
import { withColumns, type Table } from '../../table/table.js';
import { geometriesOf, GEOMETRY } from '../geometry/column.js';
import { crsLabel, type Crs } from './crs.js';
import { createTransform } from './transform.js';

export interface Reprojection {
  readonly from: Crs;
  readonly to: Crs;
}

/** Moves each vertex to another CRS. Edges stay straight, and heights stay as they are. */
export const reproject: Task<Reprojection, { input: Table }, Table> = async (
  { from, to },
  { input },
  { emit, warn },
) => {
  const transform = await createTransform(from, to, warn);
  for (const table of input) {
    const geometries = geometriesOf(table);
    const xy = geometries.xy.slice();
    transform(xy);
    for (let i = 0; i < xy.length; i += 2) {
      if (!Number.isNaN(xy[i])) continue;
      throw new GeoframesError(
        'INVALID_GEOMETRY',
        `The point (${geometries.xy[i]}, ${geometries.xy[i + 1]}) of ${crsLabel(from)} has no ` +
          `place in ${crsLabel(to)}. Check the source's CRS (the \`crs\` option) and that x comes ` +
          'before y, or filter out the features that lie off the map.',
      );
    }
    const moved = { ...geometries, xy };
    await emit(0, withColumns(table, [[GEOMETRY, moved]]));
  }
};
