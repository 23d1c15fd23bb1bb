import { bucketByKey, concatArrays } from '../../engine/arrays.js';
import type { TaskContext, TaskInputs } from '../../engine/task.js';
import type { NumericColumn } from '../../table/column.js';
import { columnOf, type Table } from '../../table/table.js';
import type { Crs } from '../../vector/crs/crs.js';
import { geometriesOf } from '../../vector/geometry/column.js';
import { measureAreas } from '../../vector/measure/area.js';
import { Combiner } from '../extract/combinations.js';
import type { Selection } from '../extract/selection.js';
import { FACE_ID, facesOfWalks, type CellInputs, type Faces } from '../model.js';
import { isHomeOf } from '../partition.js';
import { distance } from '../predicates.js';
import { IntList, offsetList } from '../support/lists.js';
import { PairTable } from '../support/tables.js';

export interface SliverSpec {
  /** In square metres. */
  readonly area: number;
  readonly crs: Crs | null;
}

/** Emits the numbers of the faces under the area. */
export async function findSmallFaces(
  { area, crs }: SliverSpec,
  { input: [table] }: TaskInputs<{ input: Table }>,
  { emit, warn }: TaskContext<Int32Array>,
): Promise<void> {
  const areas = await measureAreas(geometriesOf(table), crs, warn);
  const faces = new Int32Array(columnOf<NumericColumn>(table, FACE_ID).values);
  await emit(
    0,
    faces.filter((_, row) => areas[row] < area),
  );
}

export interface Borders {
  readonly pairs: Int32Array;
  readonly lengths: Float64Array;
}

/** Emits how much border each pair of selected faces shares in a cell. */
export async function measureBorders(
  selection: Selection,
  { cell: [cell], faces: [faces] }: TaskInputs<CellInputs>,
  { emit }: TaskContext<Borders>,
): Promise<void> {
  const { xy, origins, walks } = cell;
  const { labelStarts, labels } = faces;
  const walkFaces = facesOfWalks(faces, cell);
  const combiner = new Combiner(selection);
  const isSelected = new Uint8Array(walkFaces.length);
  walkFaces.forEach((face, walk) => {
    for (let i = labelStarts[face]; i < labelStarts[face + 1]; i++) combiner.addNew(labels[i], 0);
    combiner.finish(walk);
  });
  for (const walk of combiner.elements.view()) isSelected[walk] = 1;
  const pairs = new PairTable(walks.length / 2);
  const lengths = new Float64Array(walks.length / 2);
  for (let half = 0; half < walks.length; half += 2) {
    if (!isHomeOf(cell, half >> 1)) continue;
    const left = walkFaces[walks[half]];
    const right = walkFaces[walks[half + 1]];
    if (!isSelected[walks[half]] || !isSelected[walks[half + 1]] || left === right) continue;
    lengths[pairs.add(left, right)] += distance(xy, origins[half], origins[half + 1]);
  }
  await emit(0, { pairs: pairs.view(), lengths: lengths.subarray(0, pairs.count) });
}

/** Emits the faces again, each sliver with the labels of the neighbour that takes it. */
export async function absorbSlivers(
  _: null,
  inputs: TaskInputs<{ faces: Faces; small: Int32Array; borders: Borders }>,
  { emit }: TaskContext<Faces>,
): Promise<void> {
  const faces = inputs.faces.at(0);
  const slivers = concatArrays([new Int32Array(0), ...inputs.small]);
  const takers = findTakers(faces.labelStarts.length - 1, slivers, sumBorders([...inputs.borders]));
  const labelStarts = offsetList();
  const labels = new IntList();
  takers.forEach((taker, face) => {
    const from = taker < 0 ? face : taker;
    for (let i = faces.labelStarts[from]; i < faces.labelStarts[from + 1]; i++) {
      labels.push(faces.labels[i]);
    }
    labelStarts.push(labels.length);
  });
  await emit(0, { ...faces, labelStarts: labelStarts.view(), labels: labels.view() });
}

function sumBorders(ofCells: readonly Borders[]): Borders {
  const most = ofCells.reduce((total, { lengths }) => total + lengths.length, 0);
  const table = new PairTable(most);
  const sums = new Float64Array(most);
  for (const { pairs, lengths } of ofCells) {
    lengths.forEach((length, i) => (sums[table.add(pairs[2 * i], pairs[2 * i + 1])] += length));
  }
  return { pairs: table.view(), lengths: sums };
}

/** Slivers next to a large face go first; those behind them follow, wave by wave. -1: no taker. */
function findTakers(
  faceCount: number,
  slivers: Int32Array,
  { pairs, lengths }: Borders,
): Int32Array {
  const takers = new Int32Array(faceCount).map((_, face) => face);
  for (const sliver of slivers) takers[sliver] = -1;
  const { offsets, order } = bucketByKey(pairs, faceCount);
  const sidesOf = (face: number): Int32Array => order.subarray(offsets[face], offsets[face + 1]);
  const bestTaker = (sliver: number): number => {
    let best = -1;
    for (const side of sidesOf(sliver)) {
      if (takers[pairs[side ^ 1]] < 0) continue;
      if (best < 0 || lengths[side >> 1] > lengths[best >> 1]) best = side;
    }
    return best < 0 ? -1 : takers[pairs[best ^ 1]];
  };
  for (let wave = slivers; wave.length > 0;) {
    const chosen = wave.map(bestTaker);
    wave.forEach((sliver, i) => (takers[sliver] = chosen[i]));
    const behind = new Set<number>();
    for (const sliver of wave.filter((_, i) => chosen[i] >= 0)) {
      for (const side of sidesOf(sliver))
        if (takers[pairs[side ^ 1]] < 0) behind.add(pairs[side ^ 1]);
    }
    wave = Int32Array.from(behind);
  }
  return takers;
}
