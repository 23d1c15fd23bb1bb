// What one layer's lines make of the plane, whatever else is overlaid with them. A *region* is a
// face of those lines alone, and a *bridge* is an edge of them with one region on both sides.
import { bucketByKey } from '../../engine/arrays.js';
import type { TaskContext, TaskInputs } from '../../engine/task.js';
import type { ChosenLines } from '../extract/trace.js';
import {
  facesOfWalks,
  Role,
  UNBOUNDED_FACE,
  type Cell,
  type CellInputs,
  type Faces,
  type Sources,
} from '../model.js';
import { isHomeOf } from '../partition.js';
import { DisjointSets } from '../support/disjoint-sets.js';
import { IntList, offsetList, PointList } from '../support/lists.js';
import { PointTable } from '../support/tables.js';

export interface LayerSpec {
  readonly layer: number;
  readonly firstFeature: number;
  readonly endFeature: number;
}

/** Dangles go when free ends are cut back again and again; cut edges are the other bridges. */
export type LooseKind = 'dangles' | 'cutEdges';

function isLineOf(
  layer: LayerSpec,
  cell: Cell,
  { roles, features }: Sources,
  edge: number,
): boolean {
  for (let i = cell.codeStarts[edge]; i < cell.codeStarts[edge + 1]; i++) {
    const source = cell.codes[i] >> 1;
    if (roles[source] !== Role.Line) continue;
    if (features[source] >= layer.firstFeature && features[source] < layer.endFeature) return true;
  }
  return false;
}

/** Emits pairs of faces that no line of the layer keeps apart. */
export async function findOpenings(
  layer: LayerSpec,
  { cell: [cell], faces: [faces], sources: [sources] }: TaskInputs<CellInputs>,
  { emit }: TaskContext<Int32Array>,
): Promise<void> {
  const { walks } = cell;
  const walkFaces = facesOfWalks(faces, cell);
  const joined = new DisjointSets(walkFaces.length);
  const pairs = new IntList();
  for (let half = 0; half < walks.length; half += 2) {
    if (walks[half] < 0 || isLineOf(layer, cell, sources, half >> 1)) continue;
    if (!joined.unite(walks[half], walks[half + 1])) continue;
    pairs.push(walkFaces[walks[half]]);
    pairs.push(walkFaces[walks[half + 1]]);
  }
  await emit(0, pairs.view());
}

/** Emits the region of each face, and returns the number of regions. The unbounded one is 0. */
export async function numberRegions(
  { faceCount }: { readonly faceCount: number },
  { openings }: TaskInputs<{ openings: Int32Array }>,
  { emit }: TaskContext<Int32Array>,
): Promise<number> {
  const regions = new DisjointSets(faceCount);
  for (const pairs of openings) {
    for (let i = 0; i < pairs.length; i += 2) regions.unite(pairs[i], pairs[i + 1]);
  }
  const { setOf, count } = regions.number();
  await emit(0, setOf);
  return count;
}

/** Adds to each face's labels its bounded region in each layer, counted from `firstLabels`. */
export async function labelRegions(
  { firstLabels }: { readonly firstLabels: readonly number[] },
  inputs: TaskInputs<{ faces: Faces; regions: Int32Array }>,
  { emit }: TaskContext<Faces>,
): Promise<void> {
  const faces = inputs.faces.at(0);
  const regions = [...inputs.regions];
  const labelStarts = offsetList();
  const labels = new IntList();
  for (let face = 0; face + 1 < faces.labelStarts.length; face++) {
    for (let i = faces.labelStarts[face]; i < faces.labelStarts[face + 1]; i++) {
      labels.push(faces.labels[i]);
    }
    for (let i = 0; i < regions.length; i++) {
      if (regions[i][face] !== UNBOUNDED_FACE) labels.push(firstLabels[i] + regions[i][face]);
    }
    labelStarts.push(labels.length);
  }
  await emit(0, { ...faces, labelStarts: labelStarts.view(), labels: labels.view() });
}

export interface Bridges {
  readonly edges: Int32Array;
  /** Both ends of each. */
  readonly xy: Float64Array;
  /** The vertices at which a bridge meets the boundary of a region. */
  readonly anchors: Float64Array;
}

const [ON_BRIDGE, ON_BOUNDARY] = [1, 2];

export async function findBridges(
  layer: LayerSpec,
  inputs: TaskInputs<CellInputs & { regions: Int32Array }>,
  { emit }: TaskContext<Bridges>,
): Promise<void> {
  const {
    cell: [cell],
    faces: [faces],
    sources: [sources],
    regions: [regions],
  } = inputs;
  const { xy, origins, walks } = cell;
  const walkRegions = facesOfWalks(faces, cell).map((face) => regions[face]);
  const places = new Uint8Array(xy.length / 2);
  const edges = new IntList();
  const ends = new PointList();
  for (let half = 0; half < walks.length; half += 2) {
    if (walks[half] < 0 || !isLineOf(layer, cell, sources, half >> 1)) continue;
    const isBridge = walkRegions[walks[half]] === walkRegions[walks[half + 1]];
    places[origins[half]] |= isBridge ? ON_BRIDGE : ON_BOUNDARY;
    places[origins[half + 1]] |= isBridge ? ON_BRIDGE : ON_BOUNDARY;
    if (!isBridge || !isHomeOf(cell, half >> 1)) continue;
    edges.push(half >> 1);
    ends.pushVertex(xy, origins[half]);
    ends.pushVertex(xy, origins[half + 1]);
  }
  const anchors = new PointList();
  for (let vertex = 0; vertex < places.length; vertex++) {
    if (places[vertex] === (ON_BRIDGE | ON_BOUNDARY)) anchors.pushVertex(xy, vertex);
  }
  await emit(0, { edges: edges.view(), xy: ends.view(), anchors: anchors.view() });
}

/** Emits, for each cell in turn, its bridges of one kind. */
export async function sortBridges(
  { layer, kind }: { readonly layer: number; readonly kind: LooseKind },
  inputs: TaskInputs<{ bridges: Bridges }>,
  { emit }: TaskContext<ChosenLines>,
): Promise<void> {
  const ofCells = [...inputs.bridges];
  const dangling = findDangling(ofCells);
  let at = 0;
  for (const [cell, bridges] of ofCells.entries()) {
    const edges = bridges.edges.filter(() => dangling[at++] === (kind === 'dangles' ? 1 : 0));
    await emit(cell, { layer, edges });
  }
}

function findDangling(ofCells: readonly Bridges[]): Uint8Array {
  const endCount = ofCells.reduce((total, { xy }) => total + xy.length / 2, 0);
  const points = new PointTable(endCount);
  const ends = new Int32Array(endCount);
  let at = 0;
  for (const { xy } of ofCells) {
    for (let i = 0; i < xy.length / 2; i++) ends[at++] = points.addVertex(xy, i);
  }
  const { offsets, order } = bucketByKey(ends, points.count);
  const degrees = offsets.subarray(1).map((end, vertex) => end - offsets[vertex]);
  for (const { anchors } of ofCells) {
    for (let i = 0; i < anchors.length / 2; i++) degrees[points.findVertex(anchors, i)] += 2;
  }
  const dangling = new Uint8Array(endCount / 2);
  for (let start = 0; start < degrees.length; start++) {
    for (let tip = start; degrees[tip] === 1;) {
      let i = offsets[tip];
      while (dangling[order[i] >> 1]) i++;
      dangling[order[i] >> 1] = 1;
      degrees[tip]--;
      tip = ends[order[i] ^ 1];
      degrees[tip]--;
    }
  }
  return dangling;
}
