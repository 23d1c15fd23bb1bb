// The field numbers and codes of FlatGeobuf 3.
export const MAGIC = 'fgb\x03fgb\x01';

export const Header = {
  Name: 0,
  Envelope: 1,
  GeometryType: 2,
  HasZ: 3,
  HasM: 4,
  Columns: 7,
  FeatureCount: 8,
  NodeSize: 9,
  Crs: 10,
} as const;
export const ColumnField = { Name: 0, Type: 1 } as const;
export const CrsField = { Authority: 0, Code: 1, Wkt: 4, CodeText: 5 } as const;
export const Feature = { Geometry: 0, Properties: 1, Columns: 2 } as const;
export const Shape = { Ends: 0, Xy: 1, Z: 2, Type: 6, Parts: 7 } as const;

/** Those below `Bool` and between it and `Long` are whole numbers of 1, 2 and 4 bytes. */
export const ValueType = {
  Bool: 2,
  Long: 7,
  ULong: 8,
  Float: 9,
  Double: 10,
  String: 11,
  Json: 12,
  DateTime: 13,
  Binary: 14,
} as const;

export const DEFAULT_NODE_SIZE = 16;

/** A node of the index: a box, then its first child's number or its feature's offset. */
export const NODE_BYTES = 40;

/** For each level of the index, root first: the number of its first node. Then the count of all. */
export function levelStarts(featureCount: number, nodeSize: number): number[] {
  const counts = [featureCount];
  do counts.unshift(Math.ceil(counts[0] / nodeSize));
  while (counts[0] > 1);
  let total = 0;
  return [0, ...counts.map((count) => (total += count))];
}
