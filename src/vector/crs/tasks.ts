import { defineTask } from '../../engine/task.js';

export const reprojectTask = defineTask(
  'reproject',
  async () => (await import('./reproject.js')).reproject,
);
