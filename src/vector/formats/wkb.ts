import { GeoframesError } from '../../engine/errors.js';
import type { GeometryBuilder } from '../geometry/builder.js';
import { checkCollectionDepth, dimensionOf } from '../geometry/from-geojson.js';
import { Dimension, GeometryType } from '../geometry/layout.js';
import { damaged } from './place.js';
import { addPackedHeights, addPackedVertices, nonFiniteVertex } from './vertices.js';

const OTHER_TYPES = new Map([
  [8, 'CircularString'],
  [9, 'CompoundCurve'],
  [10, 'CurvePolygon'],
  [11, 'MultiCurve'],
  [12, 'MultiSurface'],
  [15, 'PolyhedralSurface'],
  [16, 'TIN'],
  [17, 'Triangle'],
]);

export function unreadableType(type: number): GeoframesError {
  const name = OTHER_TYPES.get(type);
  if (!name) return damaged(`the geometry has the unknown type ${type}`);
  const mend = type < 15 ? 'CONVERT_TO_LINEAR' : 'MULTIPOLYGON';
  return new GeoframesError(
    'UNSUPPORTED',
    `the geometry is a ${name}, and curves and surfaces are not read. ` +
      `Convert the layer, for instance with ogr2ogr -nlt ${mend}.`,
  );
}

/** Reads well-known binary, in its ISO and its extended form, into a column. */
export class WkbReader {
  sawMeasures = false;
  private view: DataView = new DataView(new ArrayBuffer(0));
  private at = 0;
  private end = 0;
  private littleEndian = true;
  private hasZ = false;
  private stride = 16;

  constructor(readonly builder: GeometryBuilder) {}

  /** Adds a row. An error says only what is wrong. */
  readRow(view: DataView, start: number, end: number): void {
    this.view = view;
    this.at = start;
    this.end = end;
    this.builder.endRow(this.readGeometry(1));
  }

  /** Claims the next bytes, and returns where they start. */
  private claim(length: number): number {
    const start = this.at;
    if (length > this.end - start) throw damaged('the geometry is cut short');
    this.at += length;
    return start;
  }

  private readCount(): number {
    return this.view.getUint32(this.claim(4), this.littleEndian);
  }

  private readType(): number {
    const order = this.view.getUint8(this.claim(1));
    if (order > 1) throw damaged('the geometry is not well-known binary');
    this.littleEndian = order === 1;
    const code = this.readCount();
    const iso = code & 0x1fffffff;
    const thousands = (iso / 1000) | 0;
    if (thousands > 3) throw unreadableType(iso);
    const hasM = thousands >= 2 || (code & 0x40000000) !== 0;
    this.hasZ = (thousands & 1) === 1 || code >>> 31 === 1;
    this.stride = 16 + (this.hasZ ? 8 : 0) + (hasM ? 8 : 0);
    if (hasM) this.sawMeasures = true;
    const hasSrid = (code & 0x20000000) !== 0;
    if (hasSrid) this.claim(4);
    return iso - 1000 * thousands;
  }

  private readGeometry(depth: number, required?: number): number {
    const type = this.readType();
    if (type < GeometryType.Point || type > GeometryType.GeometryCollection) {
      throw unreadableType(type);
    }
    if (required && type !== required) throw damaged('a multi-geometry has a part of another type');
    if (type >= GeometryType.MultiPoint) {
      checkCollectionDepth(depth);
      const partType = type === GeometryType.GeometryCollection ? undefined : type - 3;
      for (let left = this.readCount(); left > 0; left--) this.readGeometry(depth + 1, partType);
      return type;
    }
    const dimension = dimensionOf(type);
    if (dimension === Dimension.Point) this.readPoint();
    else if (dimension === Dimension.Line) this.readRing();
    else for (let left = this.readCount(); left > 0; left--) this.readRing();
    this.builder.endPart(dimension);
    return type;
  }

  private readPoint(): void {
    const { view, littleEndian, builder } = this;
    const start = this.claim(this.stride);
    const x = view.getFloat64(start, littleEndian);
    const y = view.getFloat64(start + 8, littleEndian);
    if (Number.isNaN(x) && Number.isNaN(y)) return;
    if (!Number.isFinite(x) || !Number.isFinite(y)) throw nonFiniteVertex();
    builder.addVertex(x, y);
    if (this.hasZ) addPackedHeights(builder, view, start + 16, 1, 0, littleEndian);
  }

  private readRing(): void {
    const { view, littleEndian, builder, stride } = this;
    const count = this.readCount();
    const start = this.claim(count * stride);
    addPackedVertices(builder, view, start, count, stride, littleEndian);
    if (this.hasZ) addPackedHeights(builder, view, start + 16, count, stride, littleEndian);
    builder.endRing();
  }
}
