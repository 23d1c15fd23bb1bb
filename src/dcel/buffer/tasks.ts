import { defineTask } from '../../engine/task.js';

export const bufferRows = defineTask(
  'geometry.buffer',
  async () => (await import('./buffer.js')).bufferRows,
);
export const simplifyRows = defineTask(
  'geometry.simplify',
  async () => (await import('../simplify/simplify.js')).simplifyRows,
);
