import { mapCalls, type Calls, type Job } from '../../engine/job.js';
import type { Table } from '../../table/table.js';
import { featureStartsOf, type Subdivision } from '../model.js';
import { selectFaces } from '../select.js';
import * as tasks from '../tasks.js';

export type Element = 'vertices' | 'halfEdges' | 'faces';

export async function listElements(
  job: Job,
  subdivision: Subdivision,
  element: Element,
): Promise<Calls<Table>> {
  const spec = { featureStarts: featureStartsOf(subdivision.layers) };
  const faces = [subdivision.faces];
  if (element === 'faces') {
    const rows = await selectFaces(job, subdivision, true);
    return mapCalls(rows, (call) => tasks.addFaceLabels.after(call, spec, { faces }));
  }
  const task = element === 'vertices' ? tasks.listVertices : tasks.listHalfEdges;
  return [task.call(spec, { cell: subdivision.cells, faces, sources: [subdivision.sources] })];
}
