import type { Geometry, Position } from './geojson-types.js';
import { Dimension, GeometryType, type GeometryColumn } from './layout.js';

function span<Item>(offsets: Int32Array, index: number, make: (item: number) => Item): Item[] {
  const items: Item[] = [];
  for (let item = offsets[index]; item < offsets[index + 1]; item++) items.push(make(item));
  return items;
}

function position({ xy, z }: GeometryColumn, vertex: number): Position {
  const x = xy[2 * vertex];
  const y = xy[2 * vertex + 1];
  return z && !Number.isNaN(z[vertex]) ? [x, y, z[vertex]] : [x, y];
}

function ring(column: GeometryColumn, index: number): Position[] {
  const start = column.ringVertices[index];
  const positions = new Array<Position>(column.ringVertices[index + 1] - start);
  for (let i = 0; i < positions.length; i++) positions[i] = position(column, start + i);
  return positions;
}

const point = (column: GeometryColumn, part: number): Position =>
  position(column, column.ringVertices[column.partRings[part]]);
const line = (column: GeometryColumn, part: number): Position[] =>
  ring(column, column.partRings[part]);
const polygon = (column: GeometryColumn, part: number): Position[][] =>
  span(column.partRings, part, (index) => ring(column, index));

function partToGeoJSON(column: GeometryColumn, part: number): Geometry {
  switch (column.dimensions[part]) {
    case Dimension.Point:
      return { type: 'Point', coordinates: point(column, part) };
    case Dimension.Line:
      return { type: 'LineString', coordinates: line(column, part) };
    default:
      return { type: 'Polygon', coordinates: polygon(column, part) };
  }
}

function parts<Part>(
  column: GeometryColumn,
  row: number,
  make: (column: GeometryColumn, part: number) => Part,
): Part[] {
  return span(column.rowParts, row, (part) => make(column, part));
}

export function geometryToGeoJSON(column: GeometryColumn, row: number): Geometry | null {
  const first = column.rowParts[row];
  const isEmpty = first === column.rowParts[row + 1];
  switch (column.types[row]) {
    case GeometryType.Missing:
      return null;
    case GeometryType.Point:
      return { type: 'Point', coordinates: isEmpty ? [] : point(column, first) };
    case GeometryType.LineString:
      return { type: 'LineString', coordinates: isEmpty ? [] : line(column, first) };
    case GeometryType.Polygon:
      return { type: 'Polygon', coordinates: isEmpty ? [] : polygon(column, first) };
    case GeometryType.MultiPoint:
      return { type: 'MultiPoint', coordinates: parts(column, row, point) };
    case GeometryType.MultiLineString:
      return { type: 'MultiLineString', coordinates: parts(column, row, line) };
    case GeometryType.MultiPolygon:
      return { type: 'MultiPolygon', coordinates: parts(column, row, polygon) };
    default:
      return { type: 'GeometryCollection', geometries: parts(column, row, partToGeoJSON) };
  }
}
