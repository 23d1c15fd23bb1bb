import { defineTask } from '../../engine/task.js';

export const readWindow = defineTask(
  'display.readWindow',
  async () => (await import('./read-window.js')).readWindow,
);

export const previewTile = defineTask(
  'display.previewTile',
  async () => (await import('./read-window.js')).previewTile,
);
