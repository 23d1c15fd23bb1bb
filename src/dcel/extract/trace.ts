// Traces, in one cell, the parts of every row that has any there.
import {
  facesOfWalks,
  Role,
  UNBOUNDED_FACE,
  type Cell,
  type Faces,
  type Sources,
} from '../model.js';
import { isHomeOf } from '../partition.js';
import { lastAtMost } from '../support/lists.js';
import { Combiner, groupCombinations, leadOf } from './combinations.js';
import { NONE, type Runs, type Selection } from './selection.js';
import { Tracer } from './tracer.js';

/** Some edges of one layer's lines, in one cell. */
export interface ChosenLines {
  readonly layer: number;
  readonly edges: Int32Array;
}

export interface Tracing {
  readonly cell: Cell;
  readonly faces: Faces;
  readonly sources: Sources;
  readonly selection: Selection;
  /** If there are any, only these lines count. */
  readonly chosenLines?: readonly ChosenLines[];
}

/** The runs, by batch. `batchStarts` has the first leading feature of each. */
export function traceRuns(tracing: Tracing, batchStarts: Int32Array): [number, Runs][] {
  const { cell, selection } = tracing;
  const { width } = selection;
  const combiner = new Combiner(selection);
  const walkFaces = facesOfWalks(tracing.faces, cell);
  if (selection.faces) combineWalks(tracing, walkFaces, combiner);
  const walkItems = combiner.elements.length;
  if (tracing.sources.hasLines || tracing.sources.hasPoints)
    combineEdges(tracing, walkFaces, combiner);

  const combinations = combiner.combinations.view();
  const elements = combiner.elements.view();
  const { order, starts } = groupCombinations(combinations, width);
  const tracer = new Tracer(cell, combinations, width, selection.faces);
  const leads = starts.subarray(0, -1).map((start) => leadOf(combinations, width, order[start]));
  const marks = combiner.marks.view();
  const batches: [number, Runs][] = [];
  for (let group = 0; group < leads.length;) {
    const batch = lastAtMost(batchStarts, leads[group]);
    const end = lastAtMost(leads, (batchStarts[batch + 1] ?? NONE) - 1) + 1;
    const firstRun = tracer.runCount;
    tracer.addRows(order, starts.subarray(group, end + 1), elements, marks, walkItems);
    if (tracer.runCount > firstRun) batches.push([batch, tracer.since(firstRun)]);
    group = end;
  }
  return batches;
}

function combineWalks(tracing: Tracing, walkFaces: Int32Array, combiner: Combiner): void {
  const { cell, faces, selection } = tracing;
  const { labelStarts, labels } = faces;
  for (let walk = 0; walk < cell.walkStarts.length; walk++) {
    if (cell.walkStarts[walk] < 0) continue;
    const face = walkFaces[walk];
    if (selection.byFace) {
      if (face !== UNBOUNDED_FACE) combiner.addNew(face, 0);
    } else {
      for (let i = labelStarts[face]; i < labelStarts[face + 1]; i++) combiner.addNew(labels[i], 0);
    }
    combiner.finish(walk);
  }
}

/** Polygons hold their boundaries, and lines their ends. */
function combineEdges(tracing: Tracing, walkFaces: Int32Array, combiner: Combiner): void {
  const { cell, selection, chosenLines = [] } = tracing;
  const { origins, codeStarts, codes, next, walks } = cell;
  const { roles, features, aliases } = tracing.sources;
  const { labelStarts, labels } = tracing.faces;
  const lines = selection.lines && tracing.sources.hasLines;
  const points = selection.points && tracing.sources.hasPoints;
  const chosen: Uint8Array[] = [];
  for (const { layer, edges } of chosenLines) {
    chosen[layer] = new Uint8Array(origins.length / 2);
    for (const edge of edges) chosen[layer][edge] = 1;
  }
  const isChosen = (edge: number, feature: number): boolean =>
    chosen.length === 0 || chosen[combiner.layerOf(feature)]?.[edge] === 1;

  function addSources(edge: number, role: number, isOwn: boolean): boolean {
    let found = false;
    for (let i = codeStarts[edge]; i < codeStarts[edge + 1]; i++) {
      const feature = features[codes[i] >> 1];
      if (roles[codes[i] >> 1] !== role || !isChosen(edge, feature)) continue;
      combiner.add(aliases ? aliases[feature] : feature, isOwn ? codes[i] : undefined);
      found = true;
    }
    return found;
  }

  function addFace(half: number): void {
    const face = walkFaces[walks[half]];
    for (let i = labelStarts[face]; i < labelStarts[face + 1]; i++) combiner.add(labels[i]);
  }

  for (let half = 0; (lines || points) && half < origins.length; half += 2) {
    const isPoint = origins[half] === origins[half + 1];
    if (!(isPoint ? points : lines) || walks[half] < 0 || !isHomeOf(cell, half >> 1)) continue;
    if (!addSources(half >> 1, isPoint ? Role.Point : Role.Line, true)) continue;
    addFace(half);
    if (!isPoint) addFace(half + 1);
    for (let spoke = isPoint ? next[half] : -1; spoke >= 0;) {
      addFace(spoke);
      if (lines) addSources(spoke >> 1, Role.Line, false);
      spoke = next[spoke ^ 1] === next[half] ? -1 : next[spoke ^ 1];
    }
    combiner.finish(half >> 1);
  }
}
