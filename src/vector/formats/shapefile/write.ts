import { GeoframesError, listNames } from '../../../engine/errors.js';
import type { Job } from '../../../engine/job.js';
import type { Crs } from '../../crs/crs.js';
import { crsToWkt } from '../../crs/write.js';
import { isEmptyBounds } from '../../geometry/bounds.js';
import { asBuffer } from '../byte-cursor.js';
import { TYPE_NAMES, WITH_Z, type GeometrySummary } from '../geometry-output.js';
import { Spool } from '../spool.js';
import type { SurveyedRows } from '../survey.js';
import { writeShapefilePiece } from '../tasks.js';
import { FILE_CODE, HEADER_BYTES, INDEX_ENTRY_BYTES } from './layout.js';
import { MULTIPOINT, POINT, POLYGON, POLYLINE } from './shapes.js';
import { dbfHeader, planDbf } from './write-dbf.js';
import { SHAPE_WITH_Z } from './write-shapes.js';

/** The bytes of each file, by its extension. */
export type ShapefileParts = Map<string, AsyncIterable<Uint8Array> | Iterable<Uint8Array>>;

const MOST_BYTES = 2 ** 31 - 1;

/** By `GeometryType`. */
const FORMS = [0, POINT, POLYLINE, POLYGON, MULTIPOINT, POLYLINE, POLYGON, 0];

function shapeTypeOf({ types }: GeometrySummary): number {
  const flat = [...new Set(types.map((type) => type % WITH_Z))];
  const forms = new Set(flat.map((type) => FORMS[type]));
  if (forms.has(MULTIPOINT)) forms.delete(POINT);
  if (forms.size > 1 || forms.has(0)) {
    throw new GeoframesError(
      'UNSUPPORTED',
      `A Shapefile holds only points, only lines or only polygons, but the frame has ` +
        `${listNames(flat.map((type) => TYPE_NAMES[type]))}. Write a GeoPackage instead.`,
    );
  }
  const [form = POINT] = forms;
  return types.some((type) => type > WITH_Z) ? form + SHAPE_WITH_Z : form;
}

function fileHeader(bodyBytes: number, shapeType: number, extent: readonly number[]): Uint8Array {
  const header = Buffer.alloc(HEADER_BYTES);
  header.writeUInt32BE(FILE_CODE);
  header.writeUInt32BE((HEADER_BYTES + bodyBytes) / 2, 24);
  header.writeUInt32LE(1000, 28);
  header.writeUInt32LE(shapeType, 32);
  extent.forEach((value, i) => header.writeDoubleLE(value, 36 + 8 * i));
  return header;
}

/** Encodes everything, so that no file is touched unless all can be written. */
export async function shapefileParts(
  rows: SurveyedRows,
  crs: Crs | null,
  job: Job,
): Promise<ShapefileParts> {
  const shapeType = shapeTypeOf(rows.geometries);
  const fields = planDbf(rows, job.warn);
  const calls = rows.chunks.map(({ input, firstRow }) =>
    writeShapefilePiece.call({ shapeType, fields, firstRow }, { input }),
  );
  const [shp, shx, dbf] = [new Spool(job), new Spool(job), new Spool(job)];
  let [lowest, highest] = [Infinity, -Infinity];
  for await (const { outputs } of job.stream('write', calls)) {
    const piece = await job.fetch(outputs[0]);
    const entries = asBuffer(new Uint8Array(piece.shx));
    for (let at = 0; at < entries.length; at += INDEX_ENTRY_BYTES) {
      entries.writeUInt32BE(entries.readUInt32BE(at) + (HEADER_BYTES + shp.length) / 2, at);
    }
    shp.add(piece.shp);
    shx.add(entries);
    dbf.add(piece.dbf);
    [lowest, highest] = [Math.min(lowest, piece.heights[0]), Math.max(highest, piece.heights[1])];
    if (Math.max(shp.length, dbf.length) > MOST_BYTES) {
      const message = 'A Shapefile holds at most 2 GiB. Write a GeoPackage or Parquet instead.';
      throw new GeoframesError('LIMIT_EXCEEDED', message);
    }
  }
  dbf.add(Uint8Array.of(0x1a));
  const { bounds } = rows.geometries;
  const heights = lowest <= highest ? [lowest, highest] : [];
  const extent = isEmptyBounds(bounds) ? [] : [...bounds, ...heights];
  const parts: ShapefileParts = new Map();
  parts.set('.dbf', dbf.after(dbfHeader(fields, rows.rowCount)));
  parts.set('.cpg', [Buffer.from('UTF-8')]);
  if (crs) parts.set('.prj', [Buffer.from(crsToWkt(crs, 'esri'))]);
  parts.set('.shx', shx.after(fileHeader(shx.length, shapeType, extent)));
  parts.set('.shp', shp.after(fileHeader(shp.length, shapeType, extent)));
  return parts;
}
