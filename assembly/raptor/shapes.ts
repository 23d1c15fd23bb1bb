import { List } from './list';
import { putList } from './results';

export const POINT: u8 = 0;
export const LINE: u8 = 1;
export const POLYGON: u8 = 2;

export const LINE_STRING: u8 = 2;
export const MULTI_LINE_STRING: u8 = 5;

/** A geometry column, as in src/vector/geometry/layout.ts. */
@final
export class Shapes {
  constructor(
    public types: List<u8>,
    public rowParts: List<i32>,
    public partRings: List<i32>,
    public ringVertices: List<i32>,
    public dimensions: List<u8>,
    public xy: List<f64>,
  ) {}

  /** The position in `xy` of a row's first vertex. */
  @inline
  rowStart(row: i32): i32 {
    return 2 * this.ringVertices[this.partRings[this.rowParts[row]]];
  }

  @inline
  addVertex(from: List<f64>, at: i32): void {
    const xy = this.xy;
    const to = xy.extend(2);
    xy[to] = from[at];
    xy[to + 1] = from[at + 1];
  }

  /** Ends the ring, if it has a vertex. */
  endRing(): void {
    endUnlessEmpty(this.ringVertices, this.xy.size >> 1);
  }

  /** Ends the part, if it has a ring. */
  endPart(dimension: u8): void {
    if (endUnlessEmpty(this.partRings, this.ringVertices.size - 1)) this.dimensions.push(dimension);
  }

  endRow(type: u8): void {
    this.types.push(type);
    this.rowParts.push(this.dimensions.size);
  }
}

function endUnlessEmpty(offsets: List<i32>, end: i32): bool {
  if (offsets[offsets.size - 1] == end) return false;
  offsets.push(end);
  return true;
}

function newOffsets(count: i32): List<i32> {
  const offsets = new List<i32>(count + 1);
  offsets.push(0);
  return offsets;
}

export function emptyShapes(rows: i32, coordinates: i32): Shapes {
  return new Shapes(
    new List<u8>(rows),
    newOffsets(rows),
    newOffsets(rows),
    newOffsets(rows),
    new List<u8>(rows),
    new List<f64>(coordinates),
  );
}

/** Wraps arrays that the other side has copied in. */
export function useShapes(
  rowCount: i32,
  types: usize,
  rowParts: usize,
  partRings: usize,
  ringVertices: usize,
  dimensions: usize,
  xy: usize,
): Shapes {
  const partCount = load<i32>(rowParts + 4 * rowCount);
  const ringCount = load<i32>(partRings + 4 * partCount);
  return new Shapes(
    new List<u8>(rowCount, types),
    new List<i32>(rowCount + 1, rowParts),
    new List<i32>(partCount + 1, partRings),
    new List<i32>(ringCount + 1, ringVertices),
    new List<u8>(partCount, dimensions),
    new List<f64>(2 * load<i32>(ringVertices + 4 * ringCount), xy),
  );
}

export function putShapes(shapes: Shapes): void {
  putList(shapes.types);
  putList(shapes.rowParts);
  putList(shapes.partRings);
  putList(shapes.ringVertices);
  putList(shapes.dimensions);
  putList(shapes.xy);
}
