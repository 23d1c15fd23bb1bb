import { defineTask } from '../engine/task.js';

export const routeFixesTask = defineTask(
  'flocks.routeFixes',
  async () => (await import('./tracks/fixes.js')).routeFixes,
);
export const orderTracksTask = defineTask(
  'flocks.orderTracks',
  async () => (await import('./tracks/order.js')).orderTracks,
);
export const alignTracksTask = defineTask(
  'flocks.alignTracks',
  async () => (await import('./tracks/align.js')).alignTracks,
);
export const searchBlockTask = defineTask(
  'flocks.searchBlock',
  async () => (await import('./search-tasks.js')).searchBlock,
);
export const searchCellTask = defineTask(
  'flocks.searchCell',
  async () => (await import('./search-tasks.js')).searchCell,
);
export const chainCellsTask = defineTask(
  'flocks.chainCells',
  async () => (await import('./search-tasks.js')).chainCells,
);
export const joinPeriodsTask = defineTask(
  'flocks.joinPeriods',
  async () => (await import('./search-tasks.js')).joinPeriods,
);
export const tracePathsTask = defineTask(
  'flocks.tracePaths',
  async () => (await import('./paths.js')).tracePaths,
);
export const makeRowsTask = defineTask(
  'flocks.makeRows',
  async () => (await import('./rows.js')).makeRows,
);
