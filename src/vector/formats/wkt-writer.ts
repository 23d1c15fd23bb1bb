import type { Column } from '../../table/column.js';
import { Dimension, firstVertex, GeometryType, type GeometryColumn } from '../geometry/layout.js';

const TYPE_NAMES = Object.keys(GeometryType).map((name) => name.toUpperCase());
const PART_NAMES = ['POINT', 'LINESTRING', 'POLYGON'];

function ringText(column: GeometryColumn, ring: number, closed: boolean, z?: Float64Array): string {
  const { xy, ringVertices } = column;
  const vertex = (v: number): string => `${xy[2 * v]} ${xy[2 * v + 1]}${z ? ` ${z[v]}` : ''}`;
  const first = ringVertices[ring];
  const last = ringVertices[ring + 1] - 1;
  let text = vertex(first);
  for (let v = first + 1; v <= last; v++) text += `, ${vertex(v)}`;
  const isOpen = xy[2 * first] !== xy[2 * last] || xy[2 * first + 1] !== xy[2 * last + 1];
  return closed && isOpen ? `(${text}, ${vertex(first)})` : `(${text})`;
}

function partText(column: GeometryColumn, part: number, z?: Float64Array): string {
  const { partRings, dimensions } = column;
  if (dimensions[part] !== Dimension.Polygon) return ringText(column, partRings[part], false, z);
  const rings: string[] = [];
  for (let ring = partRings[part]; ring < partRings[part + 1]; ring++) {
    rings.push(ringText(column, ring, true, z));
  }
  return `(${rings.join(', ')})`;
}

/**
 * ISO well-known text with every digit and closed rings; '' for a missing geometry. A vertex with
 * no height, among others that have one, gets NaN.
 */
export function geometryToWkt(geometries: Column, row: number): string {
  const column = geometries as GeometryColumn;
  const type = column.types[row];
  if (type === GeometryType.Missing) return '';
  const heights = column.z?.subarray(firstVertex(column, row), firstVertex(column, row + 1));
  const z = heights?.some((height) => !Number.isNaN(height)) ? column.z : undefined;
  const tag = z ? ' Z ' : ' ';
  const parts: string[] = [];
  for (let part = column.rowParts[row]; part < column.rowParts[row + 1]; part++) {
    const isMember = type === GeometryType.GeometryCollection;
    const heading = isMember ? PART_NAMES[column.dimensions[part]] + tag : '';
    parts.push(heading + partText(column, part, z));
  }
  if (parts.length === 0) return `${TYPE_NAMES[type]} EMPTY`;
  const body = type < GeometryType.MultiPoint ? parts[0] : `(${parts.join(', ')})`;
  return TYPE_NAMES[type] + tag + body;
}
