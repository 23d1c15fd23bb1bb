import { defineTask, type NoInputs } from '../../../engine/task.js';
import type { Table } from '../../../table/table.js';
import type { GeometryReadSpec } from './read-piece.js';

export const readCsvVectorTask = defineTask<GeometryReadSpec, NoInputs, Table, void>(
  'readCsvVector',
  async () => (await import('./read-piece.js')).readGeometryPiece,
);
