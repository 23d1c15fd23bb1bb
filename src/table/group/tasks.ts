import { defineTask } from '../../engine/task.js';

export const aggregatePartially = defineTask(
  'group.partial',
  async () => (await import('./partial.js')).aggregatePartially,
);

export const combineGroups = defineTask(
  'group.combine',
  async () => (await import('./combine.js')).combineGroups,
);
