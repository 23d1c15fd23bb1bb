import { grown } from '../../engine/arrays.js';
import { GeometryType, type GeometryColumn } from './layout.js';

/** Builds a column bottom-up: add vertices, then end the ring, the part and the row. */
export class GeometryBuilder {
  rowCount = 0;
  vertexCount = 0;
  private partCount = 0;
  private ringCount = 0;
  private types: Uint8Array;
  private rowParts: Int32Array;
  private partRings: Int32Array;
  private ringVertices: Int32Array;
  private dimensions: Uint8Array;
  private xy: Float64Array;
  private z: Float64Array | undefined;

  constructor(expectedRows: number = 16, expectedVertices: number = 4 * expectedRows) {
    this.types = new Uint8Array(expectedRows);
    this.rowParts = new Int32Array(expectedRows + 1);
    this.partRings = new Int32Array(expectedRows + 1);
    this.ringVertices = new Int32Array(expectedRows + 1);
    this.dimensions = new Uint8Array(expectedRows);
    this.xy = new Float64Array(2 * expectedVertices);
  }

  addVertex(x: number, y: number): void {
    const at = 2 * this.vertexCount++;
    if (at >= this.xy.length) this.xy = grown(this.xy, at + 2);
    this.xy[at] = x;
    this.xy[at + 1] = y;
  }

  /** Adds the vertices `start` up to `end` of interleaved coordinates. */
  addVertices(xy: Float64Array, start: number, end: number): void {
    let at = 2 * this.vertexCount;
    this.vertexCount += end - start;
    if (2 * this.vertexCount > this.xy.length) this.xy = grown(this.xy, 2 * this.vertexCount);
    const target = this.xy;
    if (end - start > 32) target.set(xy.subarray(2 * start, 2 * end), at);
    else for (let i = 2 * start; i < 2 * end; i++) target[at++] = xy[i];
  }

  /** Gives a height to a vertex that was added, by default the last. */
  setZ(z: number, vertex: number = this.vertexCount - 1): void {
    if (!this.z || vertex >= this.z.length) this.z = this.heights(this.xy.length / 2);
    this.z[vertex] = z;
  }

  /** Ends a ring, a line or a point. Does nothing if it has no vertex. */
  endRing(): void {
    if (this.ringVertices[this.ringCount] === this.vertexCount) return;
    if (++this.ringCount >= this.ringVertices.length) {
      this.ringVertices = grown(this.ringVertices, this.ringCount + 1);
    }
    this.ringVertices[this.ringCount] = this.vertexCount;
  }

  /** Ends a part of the given `Dimension`, and any open ring. Does nothing if it has no ring. */
  endPart(dimension: number): void {
    this.endRing();
    if (this.partRings[this.partCount] === this.ringCount) return;
    if (++this.partCount >= this.partRings.length) {
      this.partRings = grown(this.partRings, this.partCount + 1);
      this.dimensions = grown(this.dimensions, this.partRings.length);
    }
    this.dimensions[this.partCount - 1] = dimension;
    this.partRings[this.partCount] = this.ringCount;
  }

  /** Ends a row of the given `GeometryType`. */
  endRow(type: number): void {
    if (++this.rowCount >= this.rowParts.length) {
      this.rowParts = grown(this.rowParts, this.rowCount + 1);
      this.types = grown(this.types, this.rowParts.length);
    }
    this.types[this.rowCount - 1] = type;
    this.rowParts[this.rowCount] = this.partCount;
  }

  addMissing(): void {
    this.endRow(GeometryType.Missing);
  }

  addPart(source: GeometryColumn, part: number): void {
    const { partRings, ringVertices, xy, z } = source;
    for (let ring = partRings[part]; ring < partRings[part + 1]; ring++) {
      const start = ringVertices[ring];
      const end = ringVertices[ring + 1];
      this.addVertices(xy, start, end);
      if (z) for (let v = start; v < end; v++) this.setZ(z[v], this.vertexCount - end + v);
      this.endRing();
    }
    this.endPart(source.dimensions[part]);
  }

  addRow(source: GeometryColumn, row: number): void {
    const end = source.rowParts[row + 1];
    for (let part = source.rowParts[row]; part < end; part++) this.addPart(source, part);
    this.endRow(source.types[row]);
  }

  /** The column. It shares the builder's arrays, so the builder must not be used again. */
  finish(): GeometryColumn {
    return {
      type: 'geometry',
      types: this.types.subarray(0, this.rowCount),
      rowParts: this.rowParts.subarray(0, this.rowCount + 1),
      partRings: this.partRings.subarray(0, this.partCount + 1),
      ringVertices: this.ringVertices.subarray(0, this.ringCount + 1),
      dimensions: this.dimensions.subarray(0, this.partCount),
      xy: this.xy.subarray(0, 2 * this.vertexCount),
      z: this.z && this.heights(this.vertexCount),
    };
  }

  private heights(length: number): Float64Array {
    const heights = new Float64Array(length).fill(NaN);
    if (this.z) heights.set(this.z.subarray(0, length));
    return heights;
  }
}
