// Many files as one table.
import { GeoframesError } from '../../engine/errors.js';
import type { TaskCall } from '../../engine/task.js';
import { uniteFields } from '../../table/conform.js';
import { namesOf, type Field, type Schema } from '../../table/schema.js';
import { readColumns, type TableSource } from '../../table/table-source.js';
import type { Table } from '../../table/table.js';
import { conformTask } from '../../table/verbs/tasks.js';
import { sameCrs, type Crs } from '../crs/crs.js';
import { reprojectTask } from '../crs/tasks.js';
import { EMPTY_BOUNDS, uniteBounds, type Bounds } from '../geometry/bounds.js';
import { crsOf, geometryField } from '../geometry/column.js';
import type { Layer } from './layer.js';

export interface OpenedFile extends Layer {
  readonly location: string;
}

/** The first CRS. Files without one are an error beside files with one, unless they are empty. */
function uniteCrs(files: readonly OpenedFile[]): Crs | null {
  const filled = files.filter(({ pieces }) => pieces.length > 0);
  const placed = filled.find(({ schema }) => crsOf(schema) !== null);
  const unplaced = filled.find(({ schema }) => crsOf(schema) === null);
  if (!placed || !unplaced) return crsOf((filled.at(0) ?? files[0]).schema);
  throw new GeoframesError(
    'MISSING_CRS',
    `${unplaced.location} has no CRS, but ${placed.location} has one. If all the files are in ` +
      'one CRS, name it with the option crs.',
  );
}

/** Every column of any file but its geometry, in order of first appearance. */
export function uniteColumns(files: readonly OpenedFile[]): Schema {
  const united = new Map<string, { field: Field; location?: string }>();
  for (const { schema, untyped, location } of files) {
    const blank = new Set(untyped);
    for (const field of schema) {
      const { name } = field;
      const earlier = united.get(name);
      if (field.type === 'geometry' || (earlier && blank.has(name))) continue;
      if (earlier?.location === undefined) {
        united.set(name, { field, location: blank.has(name) ? undefined : location });
        continue;
      }
      const both = uniteFields(earlier.field, field);
      if (!both) {
        throw new GeoframesError(
          'TYPE_MISMATCH',
          `'${name}' is a ${earlier.field.type} in ${earlier.location} but a ${field.type} in ` +
            `${location}. Choose one type, as in { types: { ${JSON.stringify(name)}: 'string' } }.`,
        );
      }
      earlier.field = both;
    }
  }
  return Array.from(united.values(), ({ field, location }) =>
    location === undefined ? { ...field, untyped: true } : field,
  );
}

export function uniteSchemas(files: readonly OpenedFile[]): Schema {
  return [...uniteColumns(files), geometryField(uniteCrs(files))];
}

/** A box around all geometries, if each file was measured and none has to be reprojected. */
export function uniteMeasuredBounds(
  files: readonly OpenedFile[],
  crs: Crs | null,
): Bounds | undefined {
  if (!files.every(({ bounds, schema }) => bounds && sameCrs(crsOf(schema), crs))) return undefined;
  return files.reduce((all, { bounds }) => uniteBounds(all, bounds!), EMPTY_BOUNDS);
}

/** The calls that read a file's rows with the columns, and in the CRS, of `schema`. */
export function readAs(file: TableSource, schema: Schema): TaskCall<Table>[] {
  const ownTypes = new Map(file.schema.map(({ name, type }) => [name, type]));
  const columns = namesOf(schema).filter((name) => ownTypes.has(name));
  let calls = readColumns(file, columns);
  const [from, to] = [crsOf(file.schema), crsOf(schema)];
  if (from && to && !sameCrs(from, to)) {
    calls = calls.map((call) => reprojectTask.after(call, { from, to }));
  }
  if (schema.every(({ name, type }) => ownTypes.get(name) === type)) return calls;
  return calls.map((call) => conformTask.after(call, { schema }));
}
