import { broadcast } from '../../engine/handle.js';
import { mapCalls, type Job } from '../../engine/job.js';
import { inputsOfCells, type Subdivision } from '../model.js';
import { selectFaces } from '../select.js';
import * as tasks from '../tasks.js';
import type { SliverSpec } from './sliver-tasks.js';

/** The same edges, with each small face labelled as the neighbour that it shares most border with. */
export async function mergeSlivers(
  job: Job,
  subdivision: Subdivision,
  spec: SliverSpec,
): Promise<Subdivision> {
  const faceRows = await selectFaces(job, subdivision);
  const finding = mapCalls(faceRows, (call) => tasks.findSmallFaces.after(call, spec));
  const small = await job.collect('find slivers', finding);
  const measuring = inputsOfCells(subdivision).map((cell) => tasks.measureBorders.call(null, cell));
  const borders = await job.collect('measure borders', measuring);
  const absorbing = tasks.absorbSlivers.call(null, { faces: [subdivision.faces], small, borders });
  const [faces] = await job.collect('merge slivers', [absorbing]);
  return { ...subdivision, faces: broadcast(faces) };
}
