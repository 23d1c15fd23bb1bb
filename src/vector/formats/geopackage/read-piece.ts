import { grown } from '../../../engine/arrays.js';
import type { ByteSource, FileRef } from '../../../engine/byte-source.js';
import type { Task } from '../../../engine/task.js';
import type { Table } from '../../../table/table.js';
import { GeometryBuilder } from '../../geometry/builder.js';
import { CellsBuilder, Kind } from '../cells.js';
import { withHeld } from '../content.js';
import { emitRows, wantedFields, wantsGeometry, warnOfMeasures } from '../piece.js';
import type { PieceSpec, RawRows } from '../piece.js';
import { damaged, placed } from '../place.js';
import { UTF8 } from '../texts.js';
import { WkbReader } from '../wkb.js';
import type { SqlColumn } from './create-table.js';
import { Database, type DatabaseLayout } from './database.js';
import type { SqlRecord } from './record.js';

export interface GeoPackagePieceSpec extends PieceSpec {
  readonly file: FileRef;
  readonly log?: FileRef;
  readonly layout: DatabaseLayout;
  readonly sqlColumns: readonly SqlColumn[];
  readonly geometryIndex: number;
  readonly leaves: Int32Array;
  /** Roughly how many rows they hold. */
  readonly expectedRows: number;
}

const ENVELOPE_BYTES = [0, 32, 48, 48, 64];
const EXTENDED_FLAG = 0x20;

function readGeometry(record: SqlRecord, index: number, wkb: WkbReader): void {
  const { bytes, starts } = record;
  const start = starts[index];
  const end = starts[index + 1];
  if (record.isNull(index) || start === end) return wkb.builder.addMissing();
  const flags = bytes[start + 3];
  const envelope = (flags >> 1) & 7;
  const hasMagic = end - start >= 8 && bytes[start] === 0x47 && bytes[start + 1] === 0x50;
  if (!hasMagic || envelope >= ENVELOPE_BYTES.length || flags & EXTENDED_FLAG) {
    throw damaged("the geometry is not in GeoPackage's standard form");
  }
  wkb.readRow(record.view, start + 8 + ENVELOPE_BYTES[envelope], end);
}

function addFallback({ fallback }: SqlColumn, cells: CellsBuilder, row: number): void {
  if (typeof fallback === 'string') cells.addString(row, Kind.Text, fallback);
  else if (fallback !== null) cells.add(row, Kind.Real, fallback);
}

class PieceReader {
  rowCount = 0;
  /** For messages. */
  rowIds: Float64Array;
  readonly wkb: WkbReader | undefined;
  /** Whether the last of `rowIds` is being read, and so is the one that an error is about. */
  isInRow = false;
  private readonly columns: readonly SqlColumn[];
  private readonly cells: readonly CellsBuilder[];
  private readonly geometryIndex: number;

  constructor(spec: GeoPackagePieceSpec) {
    this.geometryIndex = spec.geometryIndex;
    const { expectedRows, sqlColumns } = spec;
    this.columns = Array.from(wantedFields(spec), ({ key }) => sqlColumns[key as number]);
    this.cells = Array.from(this.columns, () => new CellsBuilder(expectedRows));
    this.rowIds = new Float64Array(expectedRows);
    if (wantsGeometry(spec)) this.wkb = new WkbReader(new GeometryBuilder(expectedRows, 2 ** 16));
  }

  readRow(record: SqlRecord): void {
    const { columns, cells, wkb } = this;
    const row = this.rowCount++;
    if (row >= this.rowIds.length) this.rowIds = grown(this.rowIds, row + 1);
    this.rowIds[row] = record.rowId;
    this.isInRow = true;
    for (let i = 0; i < columns.length; i++) {
      const column = columns[i];
      if (column.isRowId) record.addRowId(cells[i], row);
      else if (column.index < record.valueCount) record.addValue(column.index, cells[i], row);
      else addFallback(column, cells[i], row);
    }
    if (wkb) readGeometry(record, this.geometryIndex, wkb);
    this.isInRow = false;
  }

  finish(): RawRows {
    return {
      rowCount: this.rowCount,
      cells: new Map(this.columns.map(({ index }, i) => [index, this.cells[i].finish()])),
      geometries: this.wkb?.builder.finish(),
    };
  }
}

export const readPiece: Task<
  GeoPackagePieceSpec,
  { file: Uint8Array; log: Uint8Array },
  Table,
  string[]
> = async (spec, inputs, context) => {
  const { location } = spec.file;
  const reader = new PieceReader(spec);
  const nameRow = (row: number): string => `feature id ${reader.rowIds[row]}`;
  const scan = async (file: ByteSource, log?: ByteSource): Promise<void> => {
    try {
      const database = new Database(file, spec.layout, log);
      await database.forEachRow(spec.leaves, (record) => reader.readRow(record));
    } catch (thrown) {
      const row = reader.isInRow ? `, ${nameRow(reader.rowCount - 1)}` : '';
      throw placed(thrown, location + row);
    }
  };
  await withHeld(spec.file, inputs.file, (file) =>
    spec.log ? withHeld(spec.log, inputs.log, (log) => scan(file, log)) : scan(file),
  );
  if (reader.wkb?.sawMeasures) warnOfMeasures(location, context.warn);
  return emitRows(spec, reader.finish(), { location, encoding: UTF8, nameRow }, context);
};
