import { GeoframesError } from '../../../engine/errors.js';
import type { Job } from '../../../engine/job.js';
import { unclashedName, type Field } from '../../../table/schema.js';
import { WGS84, type Crs } from '../../crs/crs.js';
import { crsToWkt } from '../../crs/write.js';
import { isEmptyBounds } from '../../geometry/bounds.js';
import { commonType, TYPE_NAMES, WITH_Z } from '../geometry-output.js';
import { Spool } from '../spool.js';
import type { ColumnSurvey, SurveyedRows } from '../survey.js';
import { writeGeoPackagePiece } from '../tasks.js';
import { distinctNames, warnOfRenaming } from '../value-output.js';
import { DatabaseWriter, TableWriter } from './database-writer.js';
import type { StoredValue } from './record-writer.js';
import { quoteName, writeRtree } from './rtree.js';

const VERSION = 10_400;
const MOST_FIELDS = 1998;

const SYSTEMS = `CREATE TABLE gpkg_spatial_ref_sys (srs_name TEXT NOT NULL,
  srs_id INTEGER NOT NULL PRIMARY KEY, organization TEXT NOT NULL,
  organization_coordsys_id INTEGER NOT NULL, definition TEXT NOT NULL, description TEXT)`;
const CONTENTS = `CREATE TABLE gpkg_contents (table_name TEXT NOT NULL PRIMARY KEY,
  data_type TEXT NOT NULL, identifier TEXT UNIQUE, description TEXT DEFAULT '',
  last_change DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')),
  min_x DOUBLE, min_y DOUBLE, max_x DOUBLE, max_y DOUBLE, srs_id INTEGER,
  FOREIGN KEY (srs_id) REFERENCES gpkg_spatial_ref_sys(srs_id))`;
const GEOMETRY_COLUMNS = `CREATE TABLE gpkg_geometry_columns (table_name TEXT NOT NULL,
  column_name TEXT NOT NULL, geometry_type_name TEXT NOT NULL, srs_id INTEGER NOT NULL,
  z TINYINT NOT NULL, m TINYINT NOT NULL, PRIMARY KEY (table_name, column_name), UNIQUE (table_name),
  FOREIGN KEY (table_name) REFERENCES gpkg_contents(table_name),
  FOREIGN KEY (srs_id) REFERENCES gpkg_spatial_ref_sys(srs_id))`;
const EXTENSIONS = `CREATE TABLE gpkg_extensions (table_name TEXT, column_name TEXT,
  extension_name TEXT NOT NULL, definition TEXT NOT NULL, scope TEXT NOT NULL,
  UNIQUE (table_name, column_name, extension_name))`;

type System = [id: number, values: StoredValue[]];

function systemOf(crs: Crs | null): System {
  // This is how GDAL says that there is no CRS. It takes the standard's -1 for a local one.
  const none = 'LOCAL_CS["Undefined SRS",LOCAL_DATUM["unknown",32767],UNIT["unknown",0]]';
  if (!crs) return [99_999, ['Undefined SRS', null, 'GDAL', 99_999, none, null]];
  const [authority, code] = /^\w+:\d+$/.test(crs.id ?? '') ? crs.id!.split(':') : ['NONE', 100_000];
  return [Number(code), [crs.name, null, authority, Number(code), crsToWkt(crs), null]];
}

/** The standard demands the two undefined systems and WGS 84 in every file. */
function systemsFor(own: System): System[] {
  const systems = new Map<number, StoredValue[]>([
    [-1, ['Undefined Cartesian SRS', null, 'NONE', -1, 'undefined', null]],
    [0, ['Undefined geographic SRS', null, 'NONE', 0, 'undefined', null]],
    systemOf(WGS84),
    own,
  ]);
  return [...systems].sort(([a], [b]) => a - b);
}

function sqlType({ type, integer }: Field, { isRich }: ColumnSurvey): string {
  if (integer || type === 'bigint') return 'INTEGER';
  if (type === 'number') return 'REAL';
  if (type === 'boolean' || type === 'date') return type === 'date' ? 'DATETIME' : 'BOOLEAN';
  return type === 'string' || isRich ? 'TEXT' : 'BLOB';
}

/** Returns the table's root page, and the box of each row. */
async function writeFeatures(
  database: DatabaseWriter,
  { fields, columns, chunks, rowCount }: SurveyedRows,
  srsId: number,
  job: Job,
): Promise<[root: number, boxes: Float64Array]> {
  const table = new TableWriter(database);
  const allBoxes = new Float64Array(4 * rowCount);
  const spec = { fields, columns, srsId };
  const calls = chunks.map(({ input }) => writeGeoPackagePiece.call(spec, { input }));
  let rowId = 0;
  for await (const { outputs } of job.stream('write', calls)) {
    const { bytes, ends, boxes } = await job.fetch(outputs[0]);
    allBoxes.set(boxes, 4 * rowId);
    ends.forEach((end, row) => table.add(++rowId, bytes.subarray(ends[row - 1] ?? 0, end)));
  }
  return [table.finish(), allBoxes];
}

function checkLayer(table: string, { fields }: SurveyedRows): void {
  if (/^(gpkg|sqlite|rtree)_|^$/i.test(table) || Buffer.byteLength(table) > 255) {
    const message = `A GeoPackage layer cannot be called '${table}'. Give another name as the option layer.`;
    throw new GeoframesError('INVALID_ARGUMENT', message);
  }
  if (fields.length > MOST_FIELDS) {
    const message = `A GeoPackage holds at most ${MOST_FIELDS} columns, not ${fields.length}. Write Parquet.`;
    throw new GeoframesError('LIMIT_EXCEEDED', message);
  }
}

/** A GeoPackage with one layer. */
export async function geoPackageBytes(
  rows: SurveyedRows,
  crs: Crs | null,
  { layer: table, index }: { readonly layer: string; readonly index: boolean },
  job: Job,
): Promise<AsyncIterable<Uint8Array>> {
  checkLayer(table, rows);
  const { fields, columns, geometries } = rows;
  const names = distinctNames(fields.map(({ name }) => name));
  warnOfRenaming({ fields, names }, 'A GeoPackage does not tell names apart by case', job.warn);
  const types = fields.map((field, i) => sqlType(field, columns[i]));
  for (const { name } of fields.filter(({ type }, i) => type !== 'string' && types[i] === 'TEXT')) {
    job.warn('DROPPED_DATA', `A GeoPackage has no arrays or objects, so '${name}' is JSON text.`);
  }
  const taken = new Set(names.map((name) => name.toLowerCase()));
  const [key, geometry] = ['fid', 'geom'].map((name) => unclashedName(name, taken, 2));
  const typeName = TYPE_NAMES[commonType(geometries)].toUpperCase();
  const raised = geometries.types.filter((type) => type > WITH_Z).length;
  // 0: no geometry has heights; 1: all have; 2: some may have. pyogrio refuses 1 for mixed types.
  const z = raised === 0 ? 0 : geometries.types.length === 1 ? 1 : 2;
  const extent = geometries.bounds.map((side) => (isEmptyBounds(geometries.bounds) ? null : side));
  const system = systemOf(crs);
  const [srsId] = system;

  const database = new DatabaseWriter(new Spool(job));
  database.addTable('gpkg_spatial_ref_sys', SYSTEMS, systemsFor(system));
  const contents = [table, 'features', table, '', new Date().toISOString(), ...extent, srsId];
  database.addSingleRow('gpkg_contents', CONTENTS, contents, [[table], [table]]);
  const listing = [table, geometry, typeName, srsId, z, 0];
  const listingKeys = [[table, geometry], [table]];
  database.addSingleRow('gpkg_geometry_columns', GEOMETRY_COLUMNS, listing, listingKeys);
  const [root, boxes] = await writeFeatures(database, rows, srsId, job);
  const definitions = [
    `${quoteName(key)} INTEGER PRIMARY KEY NOT NULL`,
    `${quoteName(geometry)} ${typeName}`,
    ...names.map((name, i) => `${quoteName(name)} ${types[i]}`),
  ];
  const sql = `CREATE TABLE ${quoteName(table)} (${definitions.join(', ')})`;
  database.declare('table', table, table, root, sql);
  if (index) {
    const extension = [table, geometry, 'gpkg_rtree_index'];
    const terms = ['http://www.geopackage.org/spec140/#extension_rtree', 'write-only'];
    database.addSingleRow('gpkg_extensions', EXTENSIONS, [...extension, ...terms], [extension]);
    writeRtree(database, { table, key, geometry }, boxes);
  }
  return database.finish('GPKG', VERSION);
}
