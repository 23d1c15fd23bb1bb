import { defineTask } from '../../../engine/task.js';
import type { ReadInputs } from '../../../table/csv/read-piece.js';
import type { Table } from '../../../table/table.js';
import type { GeometryReadSpec } from './read-piece.js';

export const readCsvVectorTask = defineTask<GeometryReadSpec, ReadInputs, Table, void>(
  'readCsvVector',
  async () => (await import('./read-piece.js')).readGeometryPiece,
);
