// Drivers for the layers of lines in an edge list: what they enclose, and what is left over.
import { broadcast, type Handle } from '../../engine/handle.js';
import type { Calls, Job } from '../../engine/job.js';
import type { Table } from '../../table/table.js';
import type { LayerColumns } from '../extract/row-tasks.js';
import type { ChosenLines } from '../extract/trace.js';
import { featureStartsOf, inputsOfCells, startsOf, type Subdivision } from '../model.js';
import { selectRows, type RowRequest } from '../select.js';
import * as tasks from '../tasks.js';
import type { LayerSpec, LooseKind } from './line-tasks.js';

interface Regions extends LayerSpec {
  readonly ofFaces: Handle<Int32Array>;
  readonly count: number;
}

async function findRegions(job: Job, subdivision: Subdivision): Promise<Regions[]> {
  const { layers, faceCount } = subdivision;
  const starts = featureStartsOf(layers);
  const found: Regions[] = [];
  for (const [layer, { hasLines }] of layers.entries()) {
    if (!hasLines) continue;
    const spec = { layer, firstFeature: starts[layer], endFeature: starts[layer + 1] };
    const calls = inputsOfCells(subdivision).map((inputs) => tasks.findOpenings.call(spec, inputs));
    const openings = await job.collect('find enclosures', calls);
    const numbering = tasks.numberRegions.call({ faceCount }, { openings });
    const [{ summary, outputs }] = await job.runAll('number enclosures', [numbering]);
    found.push({ ...spec, ofFaces: broadcast(outputs[0]), count: summary });
  }
  return found;
}

export interface Enclosures extends Pick<RowRequest, 'extraLabels' | 'lines'> {
  readonly subdivision: Subdivision;
}

/** Relabels the faces so that a layer of lines stands for what it encloses. */
export async function labelEnclosures(job: Job, subdivision: Subdivision): Promise<Enclosures> {
  const { layers } = subdivision;
  const found = await findRegions(job, subdivision);
  if (found.length === 0) return { subdivision };
  const extraLabels = layers.map((_, i) => found.find(({ layer }) => layer === i)?.count ?? 0);
  const starts = startsOf([...layers.map(({ rowCount }) => rowCount), ...extraLabels]);
  const labelling = tasks.labelRegions.call(
    { firstLabels: found.map(({ layer }) => starts[layers.length + layer]) },
    { faces: [subdivision.faces], regions: found.map(({ ofFaces }) => ofFaces) },
  );
  const [faces] = (await job.collect('label enclosures', [labelling])).map(broadcast);
  return { subdivision: { ...subdivision, faces }, extraLabels, lines: false };
}

/** A row for each stretch of a line that bounds nothing, split by the other layers' polygons. */
export async function selectLoose(
  job: Job,
  subdivision: Subdivision,
  kind: LooseKind,
  columns: readonly LayerColumns[],
): Promise<Calls<Table>> {
  const found = await findRegions(job, subdivision);
  if (found.length === 0) return [];
  const chosenLines = subdivision.cells.map((): Handle<ChosenLines>[] => []);
  for (const { layer, firstFeature, endFeature, ofFaces } of found) {
    const calls = inputsOfCells(subdivision).map((inputs) =>
      tasks.findBridges.call(
        { layer, firstFeature, endFeature },
        { ...inputs, regions: [ofFaces] },
      ),
    );
    const bridges = await job.collect('find loose lines', calls);
    const sorting = tasks.sortBridges.call({ layer, kind }, { bridges });
    for (const chosen of await job.collect(kind, [sorting])) chosenLines[chosen.key].push(chosen);
  }
  const request = { columns, chosenLines, faces: false, points: false };
  return selectRows(job, subdivision, { ...request, how: 'union' });
}
