// What the writers of binary formats ask about geometries.
import { boundsOf, EMPTY_BOUNDS, uniteBounds, type Bounds } from '../geometry/bounds.js';
import { Dimension, firstVertex, GeometryType, type GeometryColumn } from '../geometry/layout.js';

/** By `GeometryType`. */
export const TYPE_NAMES: readonly string[] = ['Geometry', ...Object.keys(GeometryType).slice(1)];

/** Added to a type's code, as well-known binary does, where the geometry has heights. */
export const WITH_Z = 1000;

export interface GeometrySummary {
  readonly bounds: Bounds;
  /** The codes that occur, ascending. */
  readonly types: readonly number[];
}

export const NO_GEOMETRIES: GeometrySummary = { bounds: EMPTY_BOUNDS, types: [] };

export function rowBounds(column: GeometryColumn, row: number): Bounds {
  return boundsOf(column.xy, firstVertex(column, row), firstVertex(column, row + 1));
}

export function hasHeights(column: GeometryColumn, row: number): boolean {
  const { z } = column;
  if (!z) return false;
  const end = firstVertex(column, row + 1);
  for (let v = firstVertex(column, row); v < end; v++) if (!Number.isNaN(z[v])) return true;
  return false;
}

/** Whether the ring belongs to a polygon and lacks its closing vertex. */
export function needsClosing(column: GeometryColumn, part: number, ring: number): boolean {
  const { xy, ringVertices, dimensions } = column;
  const first = 2 * ringVertices[ring];
  const last = 2 * ringVertices[ring + 1] - 2;
  return (
    dimensions[part] === Dimension.Polygon &&
    (xy[first] !== xy[last] || xy[first + 1] !== xy[last + 1])
  );
}

export function summarize(column: GeometryColumn): GeometrySummary {
  const types = new Set<number>();
  column.types.forEach((type, row) => {
    if (type !== GeometryType.Missing) types.add(hasHeights(column, row) ? type + WITH_Z : type);
  });
  return { bounds: boundsOf(column.xy), types: [...types].sort((a, b) => a - b) };
}

export function uniteSummaries(a: GeometrySummary, b: GeometrySummary): GeometrySummary {
  const types = [...new Set([...a.types, ...b.types])].sort((x, y) => x - y);
  return { bounds: uniteBounds(a.bounds, b.bounds), types };
}

/** The one `GeometryType` of all rows, or 0 if they differ. */
export function commonType({ types }: GeometrySummary): number {
  const flat = new Set(types.map((type) => type % WITH_Z));
  return flat.size === 1 ? [...flat][0] : 0;
}
