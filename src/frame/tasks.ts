import { defineTask } from '../engine/task.js';

export const filterRows = defineTask(
  'table.filter',
  async () => (await import('./row-tasks.js')).filterRows,
);

export const addColumn = defineTask(
  'table.addColumn',
  async () => (await import('./row-tasks.js')).addColumn,
);

export const separateScenes = defineTask(
  'table.separateScenes',
  async () => (await import('./separate-scenes.js')).separateScenes,
);

export const aggregateTogether = defineTask(
  'group.together',
  async () => (await import('./aggregate-together.js')).aggregateTogether,
);
