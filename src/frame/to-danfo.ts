import { GeoframesError } from '../engine/errors.js';
import type { Job } from '../engine/job.js';
import { requireOptional } from '../engine/optional-package.js';
import { bandsOf } from '../raster/scene-set.js';
import { columnKind, type Column } from '../table/column.js';
import { namesOf, type Field } from '../table/schema.js';
import { columnOf } from '../table/table.js';
import { geometryToWkt } from '../vector/formats/wkt-writer.js';
import type { DanfoFrame } from './danfo.js';
import type { Plan } from './plan.js';
import { prepare, tablesOf } from './query.js';

interface Danfo {
  DataFrame: new (
    rows: unknown[][],
    options: { columns: string[]; dtypes: string[] },
  ) => DanfoFrame;
}

/** These are danfo's labels only: the values of a 'float32' column stay doubles. */
function dtypeOf({ type, integer }: Field, rows: readonly unknown[][], index: number): string {
  if (type === 'number') {
    const fits = (value: unknown): boolean => value === ((value as number) | 0);
    return integer && rows.every((row) => fits(row[index])) ? 'int32' : 'float32';
  }
  if (type === 'date') return 'datetime';
  if (type === 'geometry') return 'string';
  return type === 'string' || type === 'boolean' ? type : 'undefined';
}

function valueAt(column: Column, row: number): unknown {
  const kind = columnKind(column.type);
  if (column.type !== 'geometry') return kind.get(column, row);
  return kind.isMissing(column, row) ? null : geometryToWkt(column, row);
}

export async function collectDanfo(plan: Plan, job: Job): Promise<DanfoFrame> {
  const { DataFrame } = requireOptional<Danfo>('danfojs-node', 'toDanfo');
  const root = await prepare(plan, job);
  if (bandsOf(root.schema).length > 0) {
    const message = 'toDanfo: a DataFrame cannot hold tiles. Use pixels(), stats() or metadata().';
    throw new GeoframesError('TYPE_MISMATCH', message);
  }
  const columns = namesOf(root.schema);
  const rows: unknown[][] = [];
  for await (const table of tablesOf(root, job)) {
    const sources = columns.map((name) => columnOf(table, name));
    for (let row = 0; row < table.rowCount; row++) {
      rows.push(sources.map((column) => valueAt(column, row)));
    }
  }
  const dtypes = root.schema.map((field, index) => dtypeOf(field, rows, index));
  return new DataFrame(rows, { columns, dtypes });
}
