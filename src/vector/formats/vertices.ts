import { grown } from '../../engine/arrays.js';
import type { GeometryBuilder } from '../geometry/builder.js';
import { invalidGeometry } from '../geometry/from-geojson.js';

const LONG_RING = 32;

let aligned = new Float64Array(1024);

export function nonFiniteVertex(): Error {
  return invalidGeometry('a coordinate is not a finite number');
}

/** All in built-in loops, which are fast before anything has been compiled. */
function copyRing(builder: GeometryBuilder, view: DataView, start: number, count: number): void {
  const xy = aligned.subarray(0, 2 * count);
  new Uint8Array(xy.buffer).set(new Uint8Array(view.buffer, view.byteOffset + start, 16 * count));
  if (xy.includes(NaN) || xy.includes(Infinity) || xy.includes(-Infinity)) throw nonFiniteVertex();
  builder.addVertices(xy, 0, count);
}

/** Adds `count` vertices whose x and y are doubles, `stride` bytes apart. */
export function addPackedVertices(
  builder: GeometryBuilder,
  view: DataView,
  start: number,
  count: number,
  stride: number,
  littleEndian: boolean,
): void {
  if (2 * count > aligned.length) aligned = grown(aligned, 2 * count);
  if (count > LONG_RING && stride === 16 && littleEndian)
    return copyRing(builder, view, start, count);
  const xy = aligned;
  // Stays 0 unless some coordinate is NaN or infinite.
  let check = 0;
  for (let i = 0, at = start; i < 2 * count; i += 2, at += stride) {
    const x = (xy[i] = view.getFloat64(at, littleEndian));
    const y = (xy[i + 1] = view.getFloat64(at + 8, littleEndian));
    check += x * 0 + y * 0;
  }
  if (check !== 0) throw nonFiniteVertex();
  builder.addVertices(xy, 0, count);
}

/** Gives the last `count` vertices their heights. */
export function addPackedHeights(
  builder: GeometryBuilder,
  view: DataView,
  start: number,
  count: number,
  stride: number,
  littleEndian: boolean,
): void {
  const first = builder.vertexCount - count;
  for (let i = 0; i < count; i++) {
    const z = view.getFloat64(start + i * stride, littleEndian);
    if (Number.isFinite(z)) builder.setZ(z, first + i);
  }
}
