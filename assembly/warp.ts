// The methods that look at the source around the centre of a target pixel. As in GDAL, the result
// is missing where the source is missing at that centre, and other missing pixels lose their weight.
// All buffers hold doubles, with NaN for missing. Callers own the memory from `heapStart()` up.

export function heapStart(): usize {
  return (__heap_base + 63) & ~63;
}

/** A centre on the edge between two pixels goes to the later one, whatever the rounding. */
const NUDGE = 1e-9;

/** Where pixel (0, 0) would be, so that the source is addressed by the columns and rows of its grid. */
let origin: usize = 0;
let rowBytes: usize = 0;
/** The places whose kernels lie within the source. */
let left: f64 = 0;
let top: f64 = 0;
let right: f64 = 0;
let bottom: f64 = 0;

export function setSource(
  values: usize,
  column: i32,
  row: i32,
  width: i32,
  height: i32,
  marginX: i32,
  marginY: i32,
): void {
  rowBytes = 8 * <usize>width;
  origin = values - rowBytes * <usize>row - 8 * <usize>column;
  left = <f64>(column + marginX) - NUDGE;
  top = <f64>(row + marginY) - NUDGE;
  right = <f64>(column + width - marginX) - NUDGE;
  bottom = <f64>(row + height - marginY) - NUDGE;
}

function isInside(x: f64, y: f64): bool {
  return x >= left && x < right && y >= top && y < bottom;
}

function addressOf(column: f64, row: f64): usize {
  return origin + rowBytes * <usize>(<i32>row) + 8 * <usize>(<i32>column);
}

function valueAt(x: f64, y: f64): f64 {
  return load<f64>(addressOf(floor(x + NUDGE), floor(y + NUDGE)));
}

export function nearest(xy: usize, count: usize, out: usize): void {
  for (const end = out + 8 * count; out < end; out += 8, xy += 16) {
    const x = load<f64>(xy);
    const y = load<f64>(xy, 8);
    store<f64>(out, isInside(x, y) ? valueAt(x, y) : NaN);
  }
}

function bilinearAmongValid(x: f64, y: f64): f64 {
  if (isNaN(valueAt(x, y))) return NaN;
  const at = addressOf(floor(x - 0.5), floor(y - 0.5));
  const u = x - 0.5 - floor(x - 0.5);
  const v = y - 0.5 - floor(y - 0.5);
  let sum: f64 = 0;
  let total: f64 = 0;
  for (let corner: usize = 0; corner < 4; corner++) {
    const value = load<f64>(at + 8 * (corner & 1) + rowBytes * (corner >> 1));
    const weight = (corner & 1 ? u : 1 - u) * (corner >> 1 ? v : 1 - v);
    if (isNaN(value) || weight == 0) continue;
    sum += weight * value;
    total += weight;
  }
  return sum / total;
}

export function bilinear(xy: usize, count: usize, out: usize): void {
  for (const end = out + 8 * count; out < end; out += 8, xy += 16) {
    const x = load<f64>(xy);
    const y = load<f64>(xy, 8);
    if (!(x >= left && x < right && y >= top && y < bottom)) {
      store<f64>(out, NaN);
      continue;
    }
    const column = floor(x - 0.5);
    const row = floor(y - 0.5);
    const at = origin + rowBytes * <usize>(<i32>row) + 8 * <usize>(<i32>column);
    const upper = v128.load(at);
    const rise = f64x2.mul(f64x2.sub(v128.load(at + rowBytes), upper), f64x2.splat(y - 0.5 - row));
    const sides = f64x2.add(upper, rise);
    const first = f64x2.extract_lane(sides, 0);
    const value = first + (x - 0.5 - column) * (f64x2.extract_lane(sides, 1) - first);
    store<f64>(out, value == value ? value : bilinearAmongValid(x, y));
  }
}

/** The Catmull-Rom spline between b and c. */
function spline(a: f64, b: f64, c: f64, d: f64, t: f64): f64 {
  return b + 0.5 * t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)));
}

function splineAt(at: usize, t: f64): f64 {
  return spline(load<f64>(at), load<f64>(at, 8), load<f64>(at, 16), load<f64>(at, 24), t);
}

export function cubic(xy: usize, count: usize, out: usize): void {
  for (const end = out + 8 * count; out < end; out += 8, xy += 16) {
    const x = load<f64>(xy);
    const y = load<f64>(xy, 8);
    store<f64>(out, NaN);
    if (!isInside(x, y)) continue;
    const u = x - 0.5 - floor(x - 0.5);
    const at = addressOf(floor(x - 0.5) - 1, floor(y - 0.5) - 1);
    const value = spline(
      splineAt(at, u),
      splineAt(at + rowBytes, u),
      splineAt(at + 2 * rowBytes, u),
      splineAt(at + 3 * rowBytes, u),
      y - 0.5 - floor(y - 0.5),
    );
    store<f64>(out, value == value ? value : bilinearAmongValid(x, y));
  }
}

function cubicWeight(distance: f64): f64 {
  if (distance < 1) return 1 + distance * distance * (1.5 * distance - 2.5);
  return 2 + distance * (distance * (2.5 - 0.5 * distance) - 4);
}

/** A kernel stretched to the size of a target pixel. `weights` has room for one of its rows. */
export function widened(
  xy: usize,
  count: usize,
  out: usize,
  isCubic: bool,
  scaleX: f64,
  scaleY: f64,
  weights: usize,
): void {
  const reachX = isCubic ? 2 * scaleX : scaleX;
  const reachY = isCubic ? 2 * scaleY : scaleY;
  const stepX = 1 / scaleX;
  const stepY = 1 / scaleY;
  for (const end = out + 8 * count; out < end; out += 8, xy += 16) {
    let x = load<f64>(xy);
    let y = load<f64>(xy, 8);
    store<f64>(out, NaN);
    if (!isInside(x, y) || isNaN(valueAt(x, y))) continue;
    x -= 0.5;
    y -= 0.5;
    const firstColumn = floor(x - reachX) + 1;
    const firstRow = floor(y - reachY) + 1;
    let bytes: usize = 0;
    for (let column = firstColumn; column < x + reachX; column++, bytes += 8) {
      const distance = abs(column - x) * stepX;
      store<f64>(weights + bytes, isCubic ? cubicWeight(distance) : 1 - distance);
    }
    let sum: f64 = 0;
    let total: f64 = 0;
    let at = addressOf(firstColumn, firstRow);
    for (let row = firstRow; row < y + reachY; row++, at += rowBytes) {
      let rowSum: f64 = 0;
      let rowTotal: f64 = 0;
      for (let k: usize = 0; k < bytes; k += 8) {
        const value = load<f64>(at + k);
        if (value != value) continue;
        rowSum += load<f64>(weights + k) * value;
        rowTotal += load<f64>(weights + k);
      }
      const distance = abs(row - y) * stepY;
      const weight = isCubic ? cubicWeight(distance) : 1 - distance;
      sum += weight * rowSum;
      total += weight * rowTotal;
    }
    if (total > 1e-6) store<f64>(out, sum / total);
  }
}
