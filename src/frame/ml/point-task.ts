import type { Task } from '../../engine/task.js';
import type { NumericColumn } from '../../table/column.js';
import { columnOf, withColumns, type Table } from '../../table/table.js';
import { addPoint } from '../../vector/formats/memory.js';
import { GeometryBuilder } from '../../vector/geometry/builder.js';
import { GEOMETRY } from '../../vector/geometry/column.js';

/** Adds a geometry of points, from two columns. */
export const addPoints: Task<{ x: string; y: string }, { input: Table }, Table> = async (
  { x, y },
  { input },
  { emit },
) => {
  for (const table of input) {
    const [xs, ys] = [x, y].map((name) => columnOf<NumericColumn>(table, name).values);
    const builder = new GeometryBuilder(table.rowCount, table.rowCount);
    for (let row = 0; row < table.rowCount; row++) addPoint(xs[row], ys[row], builder);
    await emit(0, withColumns(table, [[GEOMETRY, builder.finish()]]));
  }
};
