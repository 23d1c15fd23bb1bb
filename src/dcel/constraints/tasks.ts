import { defineTask } from '../../engine/task.js';

export const measureRows = defineTask(
  'constrain.measure',
  async () => (await import('./layer-tasks.js')).measureRows,
);
export const takeFootprints = defineTask(
  'constrain.footprints',
  async () => (await import('./layer-tasks.js')).takeFootprints,
);
export const routeFootprints = defineTask(
  'constrain.route',
  async () => (await import('./layer-tasks.js')).routeFootprints,
);
export const solveCell = defineTask(
  'constrain.solve',
  async () => (await import('./solve.js')).solveCell,
);
export const numberSites = defineTask(
  'constrain.number',
  async () => (await import('./number-sites.js')).numberSites,
);
export const assembleSites = defineTask(
  'constrain.assemble',
  async () => (await import('./assemble.js')).assembleSites,
);
