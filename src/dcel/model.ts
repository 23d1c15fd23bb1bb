// The data that passes between stages.
//
// A *source* is one ring, one segment of a line or one point of the input. A *feature* is a row;
// features are numbered through all layers. An edge lists its sources as *codes*: twice the source,
// plus 1 if the source runs against the edge. Edge e has the half-edges 2e and 2e + 1, which are
// twins, and a half-edge has its face on the left.
import type { Handle } from '../engine/handle.js';
import type { InputHandles } from '../engine/task.js';
import type { Table } from '../table/table.js';
import type { Bounds } from '../vector/geometry/bounds.js';

export const Role = { Shell: 0, Hole: 1, Line: 2, Point: 3 } as const;

export const isRing = (role: number): boolean => role <= Role.Hole;

/** The holes of a polygon come straight after its shell. */
export interface Sources {
  readonly roles: Uint8Array;
  readonly features: Int32Array;
  readonly hasRings: boolean;
  readonly hasLines: boolean;
  readonly hasPoints: boolean;
  /** What each feature is called in labels, where features are merged. Layers stay apart. */
  readonly aliases?: Int32Array;
}

export function sourcesOf(roles: Uint8Array, features: Int32Array): Sources {
  const [hasRings, hasLines, hasPoints] = [Role.Shell, Role.Line, Role.Point].map((role) =>
    roles.includes(role),
  );
  return { roles, features, hasRings, hasLines, hasPoints };
}

/** Distinct edges between distinct vertices. A point is an edge from its vertex to itself. */
export interface EdgeSet {
  readonly xy: Float64Array;
  /** The vertex that each half-edge leaves. */
  readonly origins: Int32Array;
  /** Edge e has the codes from `codeStarts[e]` up to `codeStarts[e + 1]`. */
  readonly codeStarts: Int32Array;
  readonly codes: Int32Array;
}

/**
 * A cell's part of the edge list. An edge that leaves the cell is kept whole, and is in the cell of
 * its other end too. A *walk* is a cycle of half-edges, or a stretch of one from where it enters
 * the cell to where it leaves.
 */
export interface Cell extends EdgeSet {
  readonly index: number;
  readonly box: Bounds;
  /** -1 where another cell owns the vertex ahead. For a point: a half-edge that leaves it, or -1. */
  readonly next: Int32Array;
  /** The walk of each half-edge; -1 if the cell owns neither end. */
  readonly walks: Int32Array;
  /** The first half-edge of each walk; -1 for a walk that only stands for a place in a face. */
  readonly walkStarts: Int32Array;
}

export const UNBOUNDED_FACE = 0;

/** The column that holds the number of a face. */
export const FACE_ID = 'faceId';

/** The faces of the whole plane. */
export interface Faces {
  /** Walk w of cell c lies in the face `walkFaces[cellStarts[c] + w]`. */
  readonly cellStarts: Int32Array;
  readonly walkFaces: Int32Array;
  /** Face f is covered by the features from `labelStarts[f]` up to the next start, ascending. */
  readonly labelStarts: Int32Array;
  readonly labels: Int32Array;
}

export function facesOfWalks({ cellStarts, walkFaces }: Faces, cell: Cell): Int32Array {
  return walkFaces.subarray(cellStarts[cell.index], cellStarts[cell.index + 1]);
}

/** The inputs of a task that works on one built cell. */
export interface CellInputs {
  cell: Cell;
  faces: Faces;
  sources: Sources;
}

export function inputsOfCells({ cells, faces, sources }: Subdivision): InputHandles<CellInputs>[] {
  return cells.map((cell) => ({ cell: [cell], faces: [faces], sources: [sources] }));
}

export interface Layer {
  readonly rowCount: number;
  readonly hasLines: boolean;
  /** The rows, without their geometry. */
  readonly attributes: readonly Handle<Table>[];
}

/** A built edge list, as the driver holds it. */
export interface Subdivision {
  readonly layers: readonly Layer[];
  readonly cells: readonly Handle<Cell>[];
  readonly sources: Handle<Sources>;
  readonly faces: Handle<Faces>;
  readonly faceCount: number;
}

/** The first item of each of some runs, and then the total. */
export function startsOf(counts: readonly number[]): Int32Array {
  const starts = new Int32Array(counts.length + 1);
  counts.forEach((count, i) => (starts[i + 1] = starts[i] + count));
  return starts;
}

export function featureStartsOf(layers: readonly Pick<Layer, 'rowCount'>[]): Int32Array {
  return startsOf(layers.map((layer) => layer.rowCount));
}

/** The keys of what a round in a cell emits. Keys from 0 are cells that it sends splits to. */
export const RoundKey = { Unsettled: -1, Built: -2, Outline: -3 } as const;

/** The column that lists a layer's rows: `rows`, `rows_2` and so on. */
export function rowsColumnName(layer: number): string {
  return layer === 0 ? 'rows' : `rows_${layer + 1}`;
}
