import { range } from '../../../engine/arrays.js';
import { GeoframesError, type Warn } from '../../../engine/errors.js';
import type { TaskContext, TaskInputs } from '../../../engine/task.js';
import type { NumericColumn } from '../../../table/column.js';
import { isPlaceholder } from '../../../table/csv/clues.js';
import type { ColumnPlan } from '../../../table/csv/column-types.js';
import { lineError } from '../../../table/csv/layout.js';
import { PieceReader, type ReadInputs, type ReadSpec } from '../../../table/csv/read-piece.js';
import { withColumns, type Table } from '../../../table/table.js';
import { GeometryBuilder } from '../../geometry/builder.js';
import { GEOMETRY } from '../../geometry/column.js';
import { GeometryType, type GeometryColumn } from '../../geometry/layout.js';
import { warnOfMeasures } from '../piece.js';
import { placed } from '../place.js';
import { WkbReader } from '../wkb.js';
import { parseWkt, wktSrid } from '../wkt.js';

/** An M before the first bracket, or four numbers in the first vertex. */
const HAS_MEASURES = /^[^(]*M\s*\(|^[^(]*[(][\s(]*(?:[^\s,()]+\s+){3}[^\s,()]/i;

export interface PointColumns {
  readonly x: ColumnPlan;
  readonly y: ColumnPlan;
}

export interface WktColumn {
  readonly wkt: number;
  /** The only SRID that rows may name, `null` for none. Absent if the caller named the CRS. */
  readonly srid?: number | null;
}

export interface GeometryReadSpec extends ReadSpec {
  readonly geometry: PointColumns | WktColumn;
}

async function readPoints(
  reader: PieceReader,
  { x, y }: PointColumns,
  location: string,
  warn: Warn,
): Promise<GeometryColumn> {
  const { values: xs } = (await reader.column(x)) as NumericColumn;
  const { values: ys } = (await reader.column(y)) as NumericColumn;
  const types = new Uint8Array(xs.length);
  const rowParts = new Int32Array(xs.length + 1);
  const xy = new Float64Array(2 * xs.length);
  let count = 0;
  let halfGiven = false;
  let infinite = -1;
  for (let row = 0; row < xs.length; row++) {
    if (Number.isFinite(xs[row]) && Number.isFinite(ys[row])) {
      types[row] = GeometryType.Point;
      xy[2 * count] = xs[row];
      xy[2 * count++ + 1] = ys[row];
    } else if (Math.abs(xs[row]) === Infinity || Math.abs(ys[row]) === Infinity) {
      infinite = row;
      break;
    } else halfGiven ||= Number.isNaN(xs[row]) !== Number.isNaN(ys[row]);
    rowParts[row + 1] = count;
  }
  if (infinite >= 0) {
    const line = (await reader.load()).lineOf(infinite);
    throw lineError('INVALID_GEOMETRY', location, line, 'a coordinate is infinite');
  }
  if (halfGiven) {
    const cause = `some rows have only one of '${x.name}' and '${y.name}'`;
    warn('DROPPED_DATA', `${location}: ${cause}. Their geometry is null.`);
  }
  return {
    type: 'geometry',
    types,
    rowParts,
    partRings: range(0, count + 1),
    ringVertices: range(0, count + 1),
    dimensions: new Uint8Array(count),
    xy: xy.subarray(0, 2 * count),
  };
}

/** PostGIS exports a geometry column as well-known binary in hexadecimal. */
function hexBytes(text: string): DataView | undefined {
  if (!/^0[01]/.test(text)) return undefined;
  const { buffer, byteOffset, length } = Buffer.from(text, 'hex');
  return 2 * length === text.length ? new DataView(buffer, byteOffset, length) : undefined;
}

/** The EPSG code in a cell of extended well-known text or binary. */
export function sridOf(text: string): number | undefined {
  const head = hexBytes(text.slice(0, 18));
  if (head?.byteLength !== 9) return wktSrid(text);
  const littleEndian = head.getUint8(0) === 1;
  const hasSrid = (head.getUint32(1, littleEndian) & 0x20000000) !== 0;
  return (hasSrid && head.getUint32(5, littleEndian)) || undefined;
}

async function readShapes(
  reader: PieceReader,
  { wkt, srid }: WktColumn,
  location: string,
  warn: Warn,
): Promise<GeometryColumn> {
  const parser = await reader.load();
  const { cells } = parser;
  const { rowCount } = cells.records;
  const builder = new GeometryBuilder(rowCount);
  const binary = new WkbReader(builder);
  let sawMeasures = false;
  try {
    for (let row = 0; row < rowCount; row++) {
      const text = cells.select(row, wkt) ? cells.text() : '';
      if (isPlaceholder(text)) {
        builder.addMissing();
        continue;
      }
      const named = srid === undefined ? undefined : sridOf(text);
      if (named !== undefined && named !== srid) {
        const first = srid === null ? 'none' : `SRID ${srid}`;
        const mend = 'Split the file by CRS, or name the one CRS with the option crs.';
        const message = `the row has SRID ${named}, but the file began with ${first}. ${mend}`;
        throw new GeoframesError('INVALID_CRS', message);
      }
      const bytes = hexBytes(text);
      if (bytes) binary.readRow(bytes, 0, bytes.byteLength);
      else parseWkt(text, builder);
      sawMeasures ||= HAS_MEASURES.test(text);
    }
  } catch (thrown) {
    throw placed(thrown, `${location}, line ${parser.lineOf(builder.rowCount)}`);
  }
  if (sawMeasures || binary.sawMeasures) warnOfMeasures(location, warn);
  return builder.finish();
}

export async function readGeometryPiece(
  spec: GeometryReadSpec,
  inputs: TaskInputs<ReadInputs>,
  { emit, warn }: TaskContext<Table>,
): Promise<void> {
  const { geometry, columns, format } = spec;
  const { location } = format.file;
  const reader = new PieceReader(spec, inputs);
  const table = await reader.table();
  if (columns && !columns.includes(GEOMETRY)) return emit(0, table);
  const geometries =
    'wkt' in geometry
      ? await readShapes(reader, geometry, location, warn)
      : await readPoints(reader, geometry, location, warn);
  await emit(0, withColumns(table, [[GEOMETRY, geometries]]));
}
