import { range } from '../../../engine/arrays.js';
import { GeoframesError } from '../../../engine/errors.js';
import type { TaskContext } from '../../../engine/task.js';
import { isPlaceholder } from '../../../table/csv/clues.js';
import type { ColumnPlan } from '../../../table/csv/column-types.js';
import { lineError } from '../../../table/csv/layout.js';
import { PieceReader, type ReadSpec } from '../../../table/csv/read-piece.js';
import { withColumns, type Table } from '../../../table/table.js';
import { GeometryBuilder } from '../../geometry/builder.js';
import { GEOMETRY } from '../../geometry/column.js';
import { GeometryType, type GeometryColumn } from '../../geometry/layout.js';
import { placed } from '../place.js';
import { parseWkt, wktSrid } from '../wkt.js';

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

function readPoints(
  reader: PieceReader,
  { x, y }: PointColumns,
  location: string,
  warn: TaskContext<Table>['warn'],
): GeometryColumn {
  const [xs, ys] = [reader.numbers(x), reader.numbers(y)];
  const types = new Uint8Array(xs.length);
  const rowParts = new Int32Array(xs.length + 1);
  const xy = new Float64Array(2 * xs.length);
  let count = 0;
  let halfGiven = false;
  for (let row = 0; row < xs.length; row++) {
    if (Number.isFinite(xs[row]) && Number.isFinite(ys[row])) {
      types[row] = GeometryType.Point;
      xy[2 * count] = xs[row];
      xy[2 * count++ + 1] = ys[row];
    } else if (Math.abs(xs[row]) === Infinity || Math.abs(ys[row]) === Infinity) {
      throw lineError('INVALID_GEOMETRY', location, reader.lineOf(row), 'a coordinate is infinite');
    } else halfGiven ||= Number.isNaN(xs[row]) !== Number.isNaN(ys[row]);
    rowParts[row + 1] = count;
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

function readShapes(
  reader: PieceReader,
  { wkt, srid }: WktColumn,
  location: string,
): GeometryColumn {
  const { cells, rowCount } = reader;
  const builder = new GeometryBuilder(rowCount);
  try {
    for (let row = 0; row < rowCount; row++) {
      const text = cells.select(row, wkt) ? cells.text() : '';
      if (isPlaceholder(text)) {
        builder.addMissing();
        continue;
      }
      const named = srid === undefined ? undefined : wktSrid(text);
      if (named !== undefined && named !== srid) {
        const first = srid === null ? 'none' : `SRID ${srid}`;
        const mend = 'Split the file by CRS, or name the one CRS with the option crs.';
        const message = `the row has SRID ${named}, but the file began with ${first}. ${mend}`;
        throw new GeoframesError('INVALID_CRS', message);
      }
      parseWkt(text, builder);
    }
  } catch (thrown) {
    throw placed(thrown, `${location}, line ${reader.lineOf(builder.rowCount)}`);
  }
  return builder.finish();
}

export async function readGeometryPiece(
  spec: GeometryReadSpec,
  _: unknown,
  { emit, warn }: TaskContext<Table>,
): Promise<void> {
  const { geometry, columns, format } = spec;
  const { location } = format.file;
  const reader = await PieceReader.open(spec);
  const table = reader.table();
  if (columns && !columns.includes(GEOMETRY)) return emit(0, table);
  const geometries =
    'wkt' in geometry
      ? readShapes(reader, geometry, location)
      : readPoints(reader, geometry, location, warn);
  await emit(0, withColumns(table, [[GEOMETRY, geometries]]));
}
