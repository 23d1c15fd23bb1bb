// What the formats share when a task reads a piece of a file.
import type { Warn } from '../../engine/errors.js';
import type { TaskContext } from '../../engine/task.js';
import { missingColumn, type Column } from '../../table/column.js';
import type { Field } from '../../table/schema.js';
import type { Table } from '../../table/table.js';
import { GEOMETRY } from '../geometry/column.js';
import type { GeometryColumn } from '../geometry/layout.js';
import { cellsToColumn, type CellOrigin } from './cells-to-column.js';
import { Kind, type Cells } from './cells.js';

export interface SourceField extends Field {
  /** How the format finds the column: by position, or by its name in the file. */
  readonly key: number | string;
}

export interface PieceSpec {
  readonly fields: readonly SourceField[];
  /** The columns to decode. All, if absent. */
  readonly columns?: readonly string[];
  /** Emit nothing: only report the columns that hold whole numbers beyond 2^53. */
  readonly surveyOnly?: boolean;
}

/** Rows that are decoded but not yet typed. */
export interface RawRows {
  readonly rowCount: number;
  readonly cells: ReadonlyMap<SourceField['key'], Cells>;
  readonly geometries?: GeometryColumn;
}

export function wantedFields({ fields, columns }: PieceSpec): readonly SourceField[] {
  const wanted = columns && new Set(columns);
  return wanted ? fields.filter(({ name }) => wanted.has(name)) : fields;
}

export function wantsGeometry({ columns }: PieceSpec): boolean {
  return columns?.includes(GEOMETRY) ?? true;
}

export function warnOfMeasures(location: string, warn: Warn): void {
  warn('DROPPED_DATA', `${location} has measures (M values), which are not read.`);
}

/** Types and emits the rows. Returns what `surveyOnly` asks for. */
export async function emitRows(
  spec: PieceSpec,
  { rowCount, cells, geometries }: RawRows,
  origin: Omit<CellOrigin, 'warn'>,
  { emit, warn }: TaskContext<Table>,
): Promise<string[]> {
  const fields = wantedFields(spec);
  if (spec.surveyOnly) {
    const wide = fields.filter(({ key }) => cells.get(key)?.kinds.includes(Kind.Big));
    return wide.map(({ name }) => name);
  }
  const columns = new Map<string, Column>();
  for (const field of fields) {
    const own = cells.get(field.key);
    columns.set(
      field.name,
      own
        ? cellsToColumn(own, rowCount, field, { ...origin, warn })
        : missingColumn(field.type, rowCount),
    );
  }
  // In a plain table, a field may have the geometry's name.
  if (geometries && wantsGeometry(spec) && !columns.has(GEOMETRY))
    columns.set(GEOMETRY, geometries);
  if (rowCount > 0) await emit(0, { rowCount, columns });
  return [];
}
