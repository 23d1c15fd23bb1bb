/** The codes of well-known binary, with 0 for a missing geometry. */
export const GeometryType = {
  Missing: 0,
  Point: 1,
  LineString: 2,
  Polygon: 3,
  MultiPoint: 4,
  MultiLineString: 5,
  MultiPolygon: 6,
  GeometryCollection: 7,
} as const;

export const Dimension = { Point: 0, Line: 1, Polygon: 2 } as const;

/**
 * Geometries of any mix of types, as flat arrays. A row has parts, a part has rings, and a ring has
 * vertices. A point is a part with one ring of one vertex; a line is a part with one ring; a
 * polygon's first ring is its shell. Rings keep the winding that they came with, and may lack the
 * closing vertex. No part or ring is empty, so an empty geometry is a row with no parts.
 * Collections are flattened into their parts. x and y are finite.
 */
export interface GeometryColumn {
  readonly type: 'geometry';
  /** A `GeometryType` for each row. */
  readonly types: Uint8Array;
  /** Row i has the parts from `rowParts[i]` up to `rowParts[i + 1]`; likewise the next two. */
  readonly rowParts: Int32Array;
  readonly partRings: Int32Array;
  readonly ringVertices: Int32Array;
  /** A `Dimension` for each part. */
  readonly dimensions: Uint8Array;
  /** x and y of each vertex, interleaved. */
  readonly xy: Float64Array;
  /** Heights, NaN where a vertex has none. Absent if no vertex has one. */
  readonly z?: Float64Array;
}

/** The index of a row's first vertex; for `row + 1`, the end of its vertices. */
export function firstVertex(geometries: GeometryColumn, row: number): number {
  return geometries.ringVertices[geometries.partRings[geometries.rowParts[row]]];
}
