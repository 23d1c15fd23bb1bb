import { GeometryBuilder } from '../geometry/builder.js';
import { Dimension, GeometryType, type GeometryColumn } from '../geometry/layout.js';

/** The rings of polygons, as lines, and the points at which an odd number of lines end. */
export function boundariesOf(geometries: GeometryColumn): GeometryColumn {
  const { types, rowParts, partRings, ringVertices, dimensions, xy, z } = geometries;
  const builder = new GeometryBuilder(types.length, xy.length / 2);
  const add = (vertex: number): void => {
    builder.addVertex(xy[2 * vertex], xy[2 * vertex + 1]);
    if (z) builder.setZ(z[vertex]);
  };
  const order = (a: number, b: number): number =>
    xy[2 * a] - xy[2 * b] || xy[2 * a + 1] - xy[2 * b + 1];
  for (let row = 0; row < types.length; row++) {
    const ends: number[] = [];
    let rings = 0;
    for (let part = rowParts[row]; part < rowParts[row + 1]; part++) {
      for (let ring = partRings[part]; ring < partRings[part + 1]; ring++) {
        const [first, last] = [ringVertices[ring], ringVertices[ring + 1] - 1];
        if (dimensions[part] === Dimension.Line) ends.push(first, last);
        if (dimensions[part] !== Dimension.Polygon) continue;
        for (let vertex = first; vertex <= last; vertex++) add(vertex);
        if (first === last || order(first, last) !== 0) add(first);
        builder.endPart(Dimension.Line);
        rings++;
      }
    }
    if (ends.length > 2) ends.sort(order);
    for (let i = 0; i < ends.length; i++) {
      if (i + 1 < ends.length && order(ends[i], ends[i + 1]) === 0) {
        i++;
        continue;
      }
      add(ends[i]);
      builder.endPart(Dimension.Point);
    }
    builder.endRow(boundaryType(types[row], rings));
  }
  return builder.finish();
}

function boundaryType(type: number, rings: number): number {
  switch (type) {
    case GeometryType.Missing:
      return type;
    case GeometryType.LineString:
    case GeometryType.MultiLineString:
      return GeometryType.MultiPoint;
    case GeometryType.Polygon:
      return rings === 1 ? GeometryType.LineString : GeometryType.MultiLineString;
    case GeometryType.MultiPolygon:
      return GeometryType.MultiLineString;
    default:
      return GeometryType.GeometryCollection;
  }
}
