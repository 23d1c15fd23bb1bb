import { Dimension, GeometryType, type GeometryColumn } from '../geometry/layout.js';
import { ByteSink } from './byte-sink.js';
import { hasHeights, needsClosing, WITH_Z } from './geometry-output.js';

/** Writes rows of a column as ISO well-known binary, with closed rings. */
export class WkbWriter {
  private z: Float64Array | undefined;

  constructor(
    private readonly column: GeometryColumn,
    private readonly sink: ByteSink,
  ) {}

  /** The row must not be missing. */
  writeRow(row: number): void {
    const { column, sink } = this;
    const type = column.types[row];
    const start = column.rowParts[row];
    const end = column.rowParts[row + 1];
    this.z = hasHeights(column, row) ? column.z : undefined;
    if (type < GeometryType.MultiPoint && end > start) return this.writePart(start);
    this.writeType(type);
    if (type === GeometryType.Point) {
      sink.float64(NaN);
      sink.float64(NaN);
      return;
    }
    sink.uint32(end - start);
    for (let part = start; part < end; part++) this.writePart(part);
  }

  private writeType(type: number): void {
    this.sink.uint8(1);
    this.sink.uint32(this.z ? type + WITH_Z : type);
  }

  private writePart(part: number): void {
    const { column, sink } = this;
    const { partRings, ringVertices } = column;
    const dimension = column.dimensions[part];
    this.writeType(dimension + 1);
    if (dimension === Dimension.Polygon) sink.uint32(partRings[part + 1] - partRings[part]);
    for (let ring = partRings[part]; ring < partRings[part + 1]; ring++) {
      const start = ringVertices[ring];
      const end = ringVertices[ring + 1];
      const isOpen = needsClosing(column, part, ring);
      if (dimension !== Dimension.Point) sink.uint32(end - start + Number(isOpen));
      this.writeVertices(start, end);
      if (isOpen) this.writeVertices(start, start + 1);
    }
  }

  private writeVertices(start: number, end: number): void {
    const { z } = this;
    const { xy } = this.column;
    const stride = z ? 24 : 16;
    let at = this.sink.claim(stride * (end - start));
    const { view } = this.sink;
    for (let v = start; v < end; v++, at += stride) {
      view.setFloat64(at, xy[2 * v], true);
      view.setFloat64(at + 8, xy[2 * v + 1], true);
      if (z) view.setFloat64(at + 16, z[v], true);
    }
  }
}

/** The well-known binary of each row, or null. */
export function toWkb(column: GeometryColumn): (Uint8Array | null)[] {
  const sink = new ByteSink(8 * column.xy.length + 16 * column.ringVertices.length);
  const writer = new WkbWriter(column, sink);
  const ends = Array.from(column.types, (type, row) => {
    if (type !== GeometryType.Missing) writer.writeRow(row);
    return sink.length;
  });
  const bytes = sink.finish();
  return ends.map((end, row) =>
    column.types[row] === GeometryType.Missing ? null : bytes.subarray(ends[row - 1] ?? 0, end),
  );
}
