import { defineTask } from '../engine/task.js';

export const surveyRows = defineTask(
  'dcel.surveyRows',
  async () => (await import('./input/survey.js')).surveyRows,
);
export const surveyCell = defineTask(
  'dcel.surveyCell',
  async () => (await import('./input/survey.js')).surveyCell,
);
export const indexPaths = defineTask(
  'dcel.indexPaths',
  async () => (await import('./input/thin.js')).indexPaths,
);
export const thinPaths = defineTask(
  'dcel.thinPaths',
  async () => (await import('./input/thin.js')).thinPaths,
);
export const dealPaths = defineTask(
  'dcel.dealPaths',
  async () => (await import('./input/thin.js')).dealPaths,
);
export const routePaths = defineTask(
  'dcel.routePaths',
  async () => (await import('./input/route.js')).routePaths,
);
export const runRound = defineTask(
  'dcel.runRound',
  async () => (await import('./cell-tasks.js')).runRound,
);
export const joinCells = defineTask(
  'dcel.joinCells',
  async () => (await import('./cell-tasks.js')).joinCells,
);
export const traceCell = defineTask(
  'dcel.traceCell',
  async () => (await import('./extract/row-tasks.js')).traceCell,
);
export const assembleRows = defineTask(
  'dcel.assembleRows',
  async () => (await import('./extract/row-tasks.js')).assembleRows,
);
export const findOpenings = defineTask(
  'dcel.findOpenings',
  async () => (await import('./lines/line-tasks.js')).findOpenings,
);
export const numberRegions = defineTask(
  'dcel.numberRegions',
  async () => (await import('./lines/line-tasks.js')).numberRegions,
);
export const labelRegions = defineTask(
  'dcel.labelRegions',
  async () => (await import('./lines/line-tasks.js')).labelRegions,
);
export const findBridges = defineTask(
  'dcel.findBridges',
  async () => (await import('./lines/line-tasks.js')).findBridges,
);
export const sortBridges = defineTask(
  'dcel.sortBridges',
  async () => (await import('./lines/line-tasks.js')).sortBridges,
);
export const findSmallFaces = defineTask(
  'dcel.findSmallFaces',
  async () => (await import('./slivers/sliver-tasks.js')).findSmallFaces,
);
export const measureBorders = defineTask(
  'dcel.measureBorders',
  async () => (await import('./slivers/sliver-tasks.js')).measureBorders,
);
export const absorbSlivers = defineTask(
  'dcel.absorbSlivers',
  async () => (await import('./slivers/sliver-tasks.js')).absorbSlivers,
);
export const listVertices = defineTask(
  'dcel.listVertices',
  async () => (await import('./structure/structure-tasks.js')).listVertices,
);
export const listHalfEdges = defineTask(
  'dcel.listHalfEdges',
  async () => (await import('./structure/structure-tasks.js')).listHalfEdges,
);
export const addFaceLabels = defineTask(
  'dcel.addFaceLabels',
  async () => (await import('./structure/structure-tasks.js')).addFaceLabels,
);
export const readBlock = defineTask(
  'dcel.readBlock',
  async () => (await import('./file/blocks.js')).readBlock,
);
export const repairRows = defineTask(
  'dcel.repairRows',
  async () => (await import('./repair.js')).repairRows,
);
export const numberGroups = defineTask(
  'dcel.numberGroups',
  async () => (await import('./input/groups.js')).numberGroups,
);
