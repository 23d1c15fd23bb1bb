import { GeoframesError } from '../../engine/errors.js';
import type { Job } from '../../engine/job.js';
import { listFiles } from '../../engine/locations.js';
import type { ColumnType } from '../../table/column.js';
import { openCsv } from '../../table/csv/open.js';
import type { CsvOptions } from '../../table/csv/options.js';
import { requireField, type Schema } from '../../table/schema.js';
import type { TableReadOptions } from '../../table/table-source.js';
import { extensionOf, formatOfName } from '../../vector/formats/detect.js';
import { checkReadOptions } from '../../vector/formats/open.js';
import { uniteSchemas, type OpenedFile } from '../../vector/formats/unite.js';
import { GEOMETRY } from '../../vector/geometry/column.js';
import type { Operator } from '../plan.js';
import { operator as readVector } from './read-vector.js';

export interface ReadTableArgs {
  readonly patterns: readonly string[];
  readonly options: TableReadOptions & CsvOptions;
}

const OTHER_FORMAT = /^\.((geo)?parquet|arrow|feather|fgb|dbf|xlsx?|ods|xml|html?|tiff?)$/;

async function openFile(
  location: string,
  options: ReadTableArgs['options'],
  job: Job,
): Promise<OpenedFile> {
  job.throwIfCancelled();
  const extension = extensionOf(location);
  if ((formatOfName(location) ?? 'csv') !== 'csv' || OTHER_FORMAT.test(extension)) {
    const others = 'VectorFrame.read for GeoJSON, Shapefile and GeoPackage, or RasterFrame.read';
    const message = `${location}: Frame.read takes CSV, not ${extension}. Save it as CSV, or use ${others}.`;
    throw new GeoframesError('UNSUPPORTED', message);
  }
  return { ...(await openCsv(location, options, job)), location };
}

/** Columns that are text taken over all the files, such as codes that start with 0 in only one. */
function mixedColumns(files: readonly OpenedFile[]): Set<string> {
  const seen = new Map<string, ColumnType>();
  const mixed = new Set<string>();
  for (const { schema, untyped } of files) {
    for (const { name, type } of schema.filter(({ name }) => !untyped?.includes(name))) {
      const kind = type === 'bigint' ? 'number' : type;
      if (kind !== (seen.get(name) ?? kind)) mixed.add(name);
      seen.set(name, kind);
    }
  }
  return mixed;
}

/** Here 'geometry' is a name like any other, so it is hidden from `uniteSchemas`. */
function uniteColumns(files: readonly OpenedFile[]): Schema {
  const hide = (name: string): string => (name.startsWith(GEOMETRY) ? `${name} ` : name);
  const show = (name: string): string => (name.startsWith(GEOMETRY) ? name.slice(0, -1) : name);
  const hidden = files.map((file) => ({
    ...file,
    schema: file.schema.map((field) => ({ ...field, name: hide(field.name) })),
    untyped: file.untyped?.map(hide),
  }));
  const fields = uniteSchemas(hidden).filter(({ type }) => type !== 'geometry');
  return fields.map((field) => ({ ...field, name: show(field.name) }));
}

export const operator: Operator<ReadTableArgs, { readonly files: readonly OpenedFile[] }> = {
  ...readVector,
  async bind({ patterns, options }, _, job) {
    checkReadOptions(options);
    const files: OpenedFile[] = [];
    for (const location of await listFiles(patterns)) {
      files.push(await openFile(location, options, job));
    }
    const mixed = mixedColumns(files);
    const asText = Object.fromEntries([...mixed].map((name) => [name, 'string' as const]));
    for (const [i, { location, schema }] of files.entries()) {
      if (!schema.some(({ name, type }) => mixed.has(name) && type !== 'string')) continue;
      files[i] = await openFile(
        location,
        { ...options, types: { ...options.types, ...asText } },
        job,
      );
    }
    const schema = uniteColumns(files);
    for (const name of Object.keys(options.types ?? {})) requireField(schema, name, 'types');
    return { args: { files }, schema };
  },
};
