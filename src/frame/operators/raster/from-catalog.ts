import { GeoframesError } from '../../../engine/errors.js';
import type { Job } from '../../../engine/job.js';
import { listFiles, toPath } from '../../../engine/locations.js';
import { publicName } from '../../../engine/urls.js';
import type { Footprint } from '../../../raster/footprints.js';
import { CRS, EXTENT, SOURCE, TIME, type TimeField } from '../../../raster/scene-set.js';
import { columnKind, missingColumn, type Column, type TextColumn } from '../../../table/column.js';
import { findField, requireField, unclashedName, type Schema } from '../../../table/schema.js';
import { columnOf, makeTable, type Table } from '../../../table/table.js';
import { boundsOf, isEmptyBounds, type Bounds } from '../../../vector/geometry/bounds.js';
import { crsOf, GEOMETRY, geometriesOf } from '../../../vector/geometry/column.js';
import { firstVertex } from '../../../vector/geometry/layout.js';
import { optimize } from '../../optimizer.js';
import type { Bound, Plan } from '../../plan.js';
import { bind, tablesOf } from '../../query.js';
import {
  RASTER_COLUMNS,
  toInstant,
  type BandFileOptions,
  type CatalogOptions,
} from '../../raster-options.js';
import { catalogOperator, type Catalog, type CatalogArgs, type CatalogRows } from './catalog.js';
import { listing, resolved } from './source.js';

export interface FromCatalogArgs extends CatalogArgs {
  readonly table: Plan;
  readonly options: CatalogOptions;
}

const VERB = 'fromCatalog';

const valueAt = (column: Column, row: number): unknown => columnKind(column.type).get(column, row);

function timeColumnOf(schema: Schema, named: string | undefined): string | undefined {
  const field =
    named === undefined
      ? findField(schema, TIME)
      : requireField(schema, named, `${VERB}, option \`time\``);
  if (!field || field.type === 'date' || field.type === 'string') return field?.name;
  if (named === undefined) return undefined;
  const message = `${VERB}: the times in '${named}' must be dates or ISO text, not ${field.type} values. Make a column of them with withColumn, as in date(year, 1, 1).`;
  throw new GeoframesError('TYPE_MISMATCH', message);
}

function toDates(column: Column, name: string, firstRow: number): Column {
  if (column.type !== 'string') return column;
  const { codes, dictionary } = column;
  const times = new Map<string, number>();
  const values = new Float64Array(codes.length).fill(NaN);
  for (let row = 0; row < codes.length; row++) {
    if (codes[row] < 0) continue;
    const text = dictionary[codes[row]];
    if (!times.has(text)) {
      times.set(text, toInstant(text, `${VERB}, row ${firstRow + row}, column '${name}'`));
    }
    values[row] = times.get(text)!;
  }
  return { type: 'date', values };
}

function footprintsOf(table: Table, schema: Schema): CatalogRows['footprint'] {
  if (findField(schema, EXTENT)?.type === 'object') {
    const column = columnOf(table, EXTENT);
    const items = 'items' in column ? column.items : [];
    return (row) => {
      const box = items[row];
      const isBox = Array.isArray(box) && box.length === 4 && box.every(Number.isFinite);
      return isBox ? { bounds: box as unknown as Bounds } : null;
    };
  }
  if (findField(schema, GEOMETRY)?.type !== 'geometry') return undefined;
  const shapes = geometriesOf(table);
  const crs = crsOf(schema) ?? undefined;
  return (row): Footprint | null => {
    const bounds = boundsOf(shapes.xy, firstVertex(shapes, row), firstVertex(shapes, row + 1));
    if (isEmptyBounds(bounds)) return null;
    // A shape this wide may cross the antimeridian.
    const isWide = crs?.geographic && bounds[2] - bounds[0] > 180;
    return isWide ? null : { bounds, crs };
  };
}

function sourcesOf(paths: Column): Column {
  if (paths.type !== 'string')
    return missingColumn('string', (paths as { values: Float64Array }).values.length);
  const hide = (path: string): string => (path.includes('://') ? publicName(path) : path);
  return { ...paths, dictionary: paths.dictionary.map(hide) } satisfies TextColumn;
}

const LISTED_TIME: TimeField = { name: TIME, type: 'date', unset: false };
const HAS_OWN_TIMES = /\.(nc4?|cdf|h5|he5|hdf5)(\?|$)/i;

/** Verbs must know whether there are times before any file opens, so the names have to tell. */
function timeOfFiles(
  paths: readonly unknown[],
  options: { readonly variable?: unknown },
): TimeField {
  const inFiles =
    options.variable !== undefined || paths.some((path) => HAS_OWN_TIMES.test(String(path)));
  return { name: TIME, type: 'date', unset: !inFiles, inFiles };
}

async function firstPaths(input: Bound, bands: readonly string[], job: Job): Promise<unknown[]> {
  if (input.schema.length === 0) return [];
  for await (const table of tablesOf(await optimize(input, bands), job)) {
    if (table.rowCount > 0) return bands.map((band) => valueAt(columnOf(table, band), 0));
  }
  return [];
}

export const operator = catalogOperator<FromCatalogArgs>(async (args, job): Promise<Catalog> => {
  const { bands, time: timeOption, method, crs, ...others } = args.options;
  const input = await bind(args.table, job);
  const { schema } = input;
  for (const band of schema.length > 0 ? bands : []) {
    const { type } = requireField(schema, band, `${VERB}, option \`bands\``);
    // A column with no value at all has the type number.
    if (type === 'string' || type === 'number') continue;
    const message = `${VERB}: the column '${band}' must hold paths, not ${type} values.`;
    throw new GeoframesError('TYPE_MISMATCH', message);
  }
  const time = schema.length > 0 ? timeColumnOf(schema, timeOption) : undefined;
  const hasCrs = findField(schema, CRS)?.type === 'string';
  const isUsedUp = ({ name, type }: Schema[number]): boolean =>
    bands.includes(name) ||
    type === 'geometry' ||
    (name === TIME && time === TIME) ||
    (name === CRS && hasCrs) ||
    (name === EXTENT && type === 'object');
  const taken = new Set([...RASTER_COLUMNS, ...schema.map(({ name }) => name)]);
  const passed = schema
    .filter((field) => !isUsedUp(field))
    .map((field) => {
      const clashes = RASTER_COLUMNS.includes(field.name);
      return { field, name: clashes ? unclashedName(field.name, taken, 2) : field.name };
    });
  const timeField =
    time || timeOption ? LISTED_TIME : timeOfFiles(await firstPaths(input, bands, job), others);

  return {
    verb: VERB,
    bands,
    method,
    options: { ...others, crs: await resolved(crs) },
    columns: [
      { name: SOURCE, type: 'string' },
      timeField,
      ...passed.map(({ field, name }) => ({ ...field, name })),
    ],
    async *rows(_, wanted) {
      const own = passed.filter(({ name }) => wanted.includes(name));
      const needed = [...schema.filter(isUsedUp), ...own.map(({ field }) => field)];
      const names = [...needed.map(({ name }) => name), time ?? TIME];
      let firstRow = 0;
      for await (const table of tablesOf(await optimize(input, names), job)) {
        const start = firstRow;
        const times = time && toDates(columnOf(table, time), time, start);
        firstRow += table.rowCount;
        yield {
          table: makeTable(table.rowCount, [
            [SOURCE, sourcesOf(columnOf(table, bands[0]))],
            [TIME, times || missingColumn('date', table.rowCount)],
            ...own.map(({ field, name }) => [name, columnOf(table, field.name)] as const),
          ]),
          asset(row, band) {
            const path = valueAt(columnOf(table, band), row);
            if (path === null || path === '') return null;
            if (typeof path === 'string') return { location: toPath(path) };
            const message = `${VERB}, row ${start + row}: the column '${band}' must hold paths, not numbers.`;
            throw new GeoframesError('TYPE_MISMATCH', message);
          },
          footprint: footprintsOf(table, schema),
          crs: hasCrs ? (row) => valueAt(columnOf(table, CRS), row) as string | null : undefined,
        };
      }
    },
  };
});

export interface BandFilesArgs extends CatalogArgs {
  readonly patterns: ReadonlyMap<string, readonly string[]>;
  readonly options: BandFileOptions;
}

/** `RasterFrame.read({ red: …, nir: … })`: the n-th files of the bands make the n-th scene. */
export const bandFilesOperator = catalogOperator<BandFilesArgs>(async ({ patterns, options }) => {
  const verb = 'RasterFrame.read';
  const files = new Map<string, string[]>();
  for (const [band, own] of patterns) files.set(band, await listFiles(own));
  const [[firstBand, sources]] = files;
  for (const [band, { length }] of files) {
    if (length === sources.length) continue;
    const message = `${verb}: '${firstBand}' has ${sources.length} files but '${band}' has ${length}. Each scene needs one of each; with gaps, use fromCatalog.`;
    throw new GeoframesError('INVALID_ARGUMENT', message);
  }
  const { time, method, crs, ...others } = options;
  const timeField =
    time === undefined ? timeOfFiles([...files.values()].flat(), others) : LISTED_TIME;
  const table = listing(sources, { time });
  return {
    verb,
    bands: [...files.keys()],
    method,
    options: { ...others, crs: await resolved(crs) },
    columns: [{ name: SOURCE, type: 'string' }, timeField],
    rows: () => [{ table, asset: (row, band) => ({ location: files.get(band)![row] }) }],
  };
});
