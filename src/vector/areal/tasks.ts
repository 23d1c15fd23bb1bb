import { defineTask } from '../../engine/task.js';

export const numberZones = defineTask(
  'areal.number',
  async () => (await import('./row-tasks.js')).numberZones,
);
export const splitPoints = defineTask(
  'areal.splitPoints',
  async () => (await import('./row-tasks.js')).splitPoints,
);
export const shareOut = defineTask(
  'areal.share',
  async () => (await import('./share-out.js')).shareOut,
);
export const appendColumns = defineTask(
  'areal.append',
  async () => (await import('./row-tasks.js')).appendColumns,
);
