// The edge list itself, as tables.
import { range } from '../../engine/arrays.js';
import type { TaskContext, TaskInputs } from '../../engine/task.js';
import { numberColumn, type Column, type NumericColumn } from '../../table/column.js';
import { CHUNK_ROWS, columnOf, makeTable, withColumns, type Table } from '../../table/table.js';
import { GeometryBuilder } from '../../vector/geometry/builder.js';
import { GEOMETRY } from '../../vector/geometry/column.js';
import { Dimension, GeometryType } from '../../vector/geometry/layout.js';
import { FACE_ID, rowsColumnName, type CellInputs, type Faces } from '../model.js';
import { joinEdgeLists, type EdgeList } from './edge-list.js';

export interface LayersSpec {
  /** The first feature of each layer, and then the end. */
  readonly featureStarts: Int32Array;
}

type Columns = [string, Column][];

const numbers = (values: Int32Array): Column => numberColumn(new Float64Array(values));

/** For each layer, a column that lists the rows among each item's features. */
function rowsColumns({ featureStarts }: LayersSpec, features: readonly number[][]): Columns {
  return Array.from(featureStarts.subarray(1), (end, layer) => {
    const first = featureStarts[layer];
    const items = features.map((all) =>
      all.filter((f) => f >= first && f < end).map((f) => f - first),
    );
    return [rowsColumnName(layer), { type: 'object', items }];
  });
}

/** Lines through `vertices`, or points if there is one list of them. */
function shapes(xy: Float64Array, ...vertices: Int32Array[]): Column {
  const isPoint = vertices.length === 1;
  const builder = new GeometryBuilder(vertices[0].length, vertices.length * vertices[0].length);
  for (let row = 0; row < vertices[0].length; row++) {
    for (const list of vertices) builder.addVertices(xy, list[row], list[row] + 1);
    builder.endPart(isPoint ? Dimension.Point : Dimension.Line);
    builder.endRow(isPoint ? GeometryType.Point : GeometryType.LineString);
  }
  return builder.finish();
}

async function emitInChunks(
  rowCount: number,
  emit: TaskContext<Table>['emit'],
  columnsOf: (ids: Int32Array) => Columns,
): Promise<void> {
  for (let start = 0; start < rowCount; start += CHUNK_ROWS) {
    const ids = range(start, Math.min(start + CHUNK_ROWS, rowCount));
    await emit(0, makeTable(ids.length, columnsOf(ids)));
  }
}

const edgeListOf = ({ cell, faces }: TaskInputs<CellInputs>): EdgeList =>
  joinEdgeLists([...cell], faces.at(0));

/** Takes all cells at once, as does `listHalfEdges`. */
export function listVertices(
  _: LayersSpec,
  inputs: TaskInputs<CellInputs>,
  { emit }: TaskContext<Table>,
): Promise<void> {
  const { xy, origins } = edgeListOf(inputs);
  const leaving = new Float64Array(xy.length / 2).fill(NaN);
  for (let half = origins.length - 1; half >= 0; half--) leaving[origins[half]] = half;
  return emitInChunks(leaving.length, emit, (ids) => [
    ['vertexId', numbers(ids)],
    ['halfEdgeId', numberColumn(leaving.subarray(ids[0], ids[0] + ids.length))],
    [GEOMETRY, shapes(xy, ids)],
  ]);
}

export function listHalfEdges(
  spec: LayersSpec,
  inputs: TaskInputs<CellInputs>,
  { emit }: TaskContext<Table>,
): Promise<void> {
  const { xy, origins, next, faces, codeStarts, codes } = edgeListOf(inputs);
  const { features } = inputs.sources.at(0);
  const featuresAlong = (half: number): number[] => {
    const along = codes.subarray(codeStarts[half >> 1], codeStarts[(half >> 1) + 1]);
    return [...new Set(along.map((code) => features[code >> 1]))].sort((a, b) => a - b);
  };
  return emitInChunks(origins.length, emit, (ids) => {
    const starts = ids.map((half) => origins[half]);
    const ends = ids.map((half) => origins[half ^ 1]);
    return [
      ['halfEdgeId', numbers(ids)],
      ['origin', numbers(starts)],
      ['twin', numbers(ids.map((half) => half ^ 1))],
      ['next', numbers(ids.map((half) => next[half]))],
      [FACE_ID, numbers(ids.map((half) => faces[half]))],
      ...rowsColumns(spec, Array.from(ids, featuresAlong)),
      [GEOMETRY, shapes(xy, starts, ends)],
    ];
  });
}

export async function addFaceLabels(
  spec: LayersSpec,
  { input: [table], faces: [{ labelStarts, labels }] }: TaskInputs<{ input: Table; faces: Faces }>,
  { emit }: TaskContext<Table>,
): Promise<void> {
  const features = Array.from(columnOf<NumericColumn>(table, FACE_ID).values, (face) => [
    ...labels.subarray(labelStarts[face], labelStarts[face + 1]),
  ]);
  await emit(0, withColumns(table, rowsColumns(spec, features)));
}
