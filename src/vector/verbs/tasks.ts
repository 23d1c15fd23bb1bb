import { defineTask } from '../../engine/task.js';

export const reshapeRows = defineTask(
  'geometry.reshape',
  async () => (await import('./reshape.js')).reshapeRows,
);
