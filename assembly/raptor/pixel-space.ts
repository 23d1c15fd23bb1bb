import { greater, lesser } from './numbers';

/** Far enough for any real vertex, and near enough that products cannot overflow. */
const FARTHEST: f64 = 1e100;

/** A vertex meant to lie on a pixel's border or centre line is put there, despite rounding. */
function snapped(coordinate: f64, snap: f64): f64 {
  const nearest = floor(2 * coordinate + 0.5) * 0.5;
  const settled = abs(coordinate - nearest) <= snap ? nearest : coordinate;
  return greater(-FARTHEST, lesser(FARTHEST, settled));
}

/** Inverts GDAL's six numbers on the vertices from `at` on, in place. */
export function toPixelSpace(
  at: usize,
  vertexCount: i32,
  snap: f64,
  x0: f64,
  a: f64,
  b: f64,
  y0: f64,
  c: f64,
  d: f64,
): void {
  const determinant = a * d - b * c;
  const isUpright = b == 0 && c == 0;
  for (const end = at + 16 * <usize>vertexCount; at < end; at += 16) {
    const dx = load<f64>(at) - x0;
    const dy = load<f64>(at, 8) - y0;
    store<f64>(at, snapped(isUpright ? dx / a : (d * dx - b * dy) / determinant, snap));
    store<f64>(at, snapped(isUpright ? dy / d : (a * dy - c * dx) / determinant, snap), 8);
  }
}
