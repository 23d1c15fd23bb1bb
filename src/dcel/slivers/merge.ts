import { broadcast } from '../../engine/handle.js';
import { mapCalls, type Job } from '../../engine/job.js';
import { inputsOfCells, type Subdivision } from '../model.js';
import { selectFaces, selectionOf, type RowRequest } from '../select.js';
import * as tasks from '../tasks.js';
import type { SliverSpec } from './sliver-tasks.js';

/**
 * The same edges, with each small face labelled as the neighbour that it shares most border with.
 * Only faces that the request keeps take part, so its rows cover the same ground as before.
 */
export async function mergeSlivers(
  job: Job,
  subdivision: Subdivision,
  request: RowRequest,
  spec: SliverSpec,
): Promise<Subdivision> {
  const faceRows = await selectFaces(job, subdivision);
  const finding = mapCalls(faceRows, (call) => tasks.findSmallFaces.after(call, spec));
  const small = await job.collect('find slivers', finding);
  const selection = selectionOf(subdivision, request);
  const measuring = inputsOfCells(subdivision).map((cell) =>
    tasks.measureBorders.call(selection, cell),
  );
  const borders = await job.collect('measure borders', measuring);
  const absorbing = tasks.absorbSlivers.call(null, { faces: [subdivision.faces], small, borders });
  const [faces] = await job.collect('merge slivers', [absorbing]);
  return { ...subdivision, faces: broadcast(faces) };
}
