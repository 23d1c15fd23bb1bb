import type { Task } from '../../../engine/task.js';
import type { Table } from '../../../table/table.js';
import { geometriesOf } from '../../geometry/column.js';
import { encodeRecords, type DbfField } from './write-dbf.js';
import { encodeShapes, type EncodedShapes } from './write-shapes.js';

export interface ShapefileSpec {
  readonly shapeType: number;
  readonly fields: readonly DbfField[];
  readonly firstRow: number;
}

export interface ShapefilePiece extends EncodedShapes {
  readonly dbf: Uint8Array;
}

export const writePiece: Task<ShapefileSpec, { input: Table }, ShapefilePiece> = (
  { shapeType, fields, firstRow },
  { input },
  { emit, warn },
) => {
  const table = input.at(0);
  const shapes = encodeShapes(geometriesOf(table), shapeType, firstRow, warn);
  return emit(0, { ...shapes, dbf: encodeRecords(table, fields, firstRow, warn) });
};
