// The methods that look at the source around the centre of a target pixel. As in GDAL, the result
// is missing where the source is missing at that centre, and other missing pixels lose their weight.
import type { Padded } from '../padded.js';

/** Gives `count` values for the places in `xy`. */
export type RowSampler = (
  source: Padded,
  xy: Float64Array,
  count: number,
  out: Float64Array,
) => void;

/** A centre on the edge between two pixels goes to the later one, whatever the rounding. */
const NUDGE = 1e-9;
/** Up to this scale, the kernel keeps its size. */
const LEAST_SHRINK = 1 / 0.95;

/** The index of the pixel at a place, or -1 if that is within `margin` of the source's edge. */
function indexAt(source: Padded, x: number, y: number, across: number, down: number): number {
  const column = Math.floor(x + NUDGE) - source.column;
  const row = Math.floor(y + NUDGE) - source.row;
  const isInside =
    column >= across && column < source.width - across && row >= down && row < source.height - down;
  return isInside ? (row | 0) * source.width + (column | 0) : -1;
}

const nearest: RowSampler = (source, xy, count, out) => {
  for (let i = 0; i < count; i++) {
    const at = indexAt(source, xy[2 * i], xy[2 * i + 1], 0, 0);
    out[i] = at < 0 ? NaN : source.values[at];
  }
};

/** Between the pixel at `at` and those to its right and below, of which some are missing. */
function amongValid(
  values: Float64Array,
  at: number,
  stride: number,
  u: number,
  v: number,
): number {
  let sum = 0;
  let total = 0;
  for (let corner = 0; corner < 4; corner++) {
    const value = values[at + (corner & 1) + (corner >> 1) * stride];
    const weight = (corner & 1 ? u : 1 - u) * (corner >> 1 ? v : 1 - v);
    if (value !== value || weight === 0) continue;
    sum += weight * value;
    total += weight;
  }
  return sum / total;
}

function bilinearAt(source: Padded, x: number, y: number, centre: number): number {
  const { values, width } = source;
  const left = Math.floor(x - 0.5);
  const top = Math.floor(y - 0.5);
  const u = x - 0.5 - left;
  const v = y - 0.5 - top;
  const at = ((top - source.row) * width + left - source.column) | 0;
  const upper = values[at] + u * (values[at + 1] - values[at]);
  const lower = values[at + width] + u * (values[at + width + 1] - values[at + width]);
  const value = upper + v * (lower - upper);
  if (value === value) return value;
  return Number.isNaN(values[centre]) ? NaN : amongValid(values, at, width, u, v);
}

const bilinear: RowSampler = (source, xy, count, out) => {
  for (let i = 0; i < count; i++) {
    const centre = indexAt(source, xy[2 * i], xy[2 * i + 1], 1, 1);
    out[i] = centre < 0 ? NaN : bilinearAt(source, xy[2 * i], xy[2 * i + 1], centre);
  }
};

/** The Catmull-Rom spline between b and c. */
function spline(a: number, b: number, c: number, d: number, t: number): number {
  return b + 0.5 * t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)));
}

const cubic: RowSampler = (source, xy, count, out) => {
  const { values, width } = source;
  const along = (at: number, u: number): number =>
    spline(values[at - 1], values[at], values[at + 1], values[at + 2], u);
  for (let i = 0; i < count; i++) {
    const x = xy[2 * i];
    const y = xy[2 * i + 1];
    const centre = indexAt(source, x, y, 2, 2);
    out[i] = NaN;
    if (centre < 0) continue;
    const left = Math.floor(x - 0.5);
    const top = Math.floor(y - 0.5);
    const u = x - 0.5 - left;
    const at = ((top - source.row) * width + left - source.column) | 0;
    const value = spline(
      along(at - width, u),
      along(at, u),
      along(at + width, u),
      along(at + 2 * width, u),
      y - 0.5 - top,
    );
    out[i] = value === value ? value : bilinearAt(source, x, y, centre);
  }
};

function cubicWeight(distance: number): number {
  if (distance < 1) return 1 + distance * distance * (1.5 * distance - 2.5);
  return distance < 2 ? 2 + distance * (distance * (2.5 - 0.5 * distance) - 4) : 0;
}

/** A kernel widened to the size of a target pixel, so that shrinking leaves no pixel unseen. */
function widenedKernel(isCubic: boolean, scaleX: number, scaleY: number): RowSampler {
  const [reachX, reachY] = isCubic ? [2 * scaleX, 2 * scaleY] : [scaleX, scaleY];
  const [marginX, marginY] = [Math.ceil(reachX), Math.ceil(reachY)];
  const [stepX, stepY] = [1 / scaleX, 1 / scaleY];
  const across = new Float64Array(2 * marginX + 1);
  return (source, xy, count, out) => {
    const { values, width } = source;
    for (let i = 0; i < count; i++) {
      const centre = indexAt(source, xy[2 * i], xy[2 * i + 1], marginX, marginY);
      out[i] = NaN;
      if (centre < 0 || Number.isNaN(values[centre])) continue;
      const x = xy[2 * i] - 0.5;
      const y = xy[2 * i + 1] - 0.5;
      const left = (Math.floor(x - reachX) + 1) | 0;
      const top = (Math.floor(y - reachY) + 1) | 0;
      const columns = (Math.ceil(x + reachX) - left) | 0;
      const bottom = Math.ceil(y + reachY) | 0;
      for (let k = 0; k < columns; k++) {
        const distance = Math.abs(left + k - x) * stepX;
        across[k] = isCubic ? cubicWeight(distance) : 1 - distance;
      }
      let sum = 0;
      let total = 0;
      let at = ((top - source.row) * width + left - source.column) | 0;
      for (let row = top; row < bottom; row++, at += width) {
        let rowSum = 0;
        let rowTotal = 0;
        for (let k = 0; k < columns; k++) {
          const value = values[at + k];
          if (value !== value) continue;
          rowSum += across[k] * value;
          rowTotal += across[k];
        }
        const distance = Math.abs(row - y) * stepY;
        const weight = isCubic ? cubicWeight(distance) : 1 - distance;
        sum += weight * rowSum;
        total += weight * rowTotal;
      }
      if (total > 1e-6) out[i] = sum / total;
    }
  };
}

/** A sampler, and the source pixels that it needs on each side of a place. */
export interface Interpolator {
  readonly sample: RowSampler;
  readonly margins: readonly [number, number];
}

export function interpolatorFor(
  method: 'nearest' | 'bilinear' | 'cubic',
  scale: readonly [number, number],
): Interpolator {
  if (method === 'nearest') return { sample: nearest, margins: [0, 0] };
  const radius = method === 'cubic' ? 2 : 1;
  if (scale.every((each) => each <= LEAST_SHRINK)) {
    return { sample: method === 'cubic' ? cubic : bilinear, margins: [radius, radius] };
  }
  const [x, y] = scale.map((each) => Math.max(1, each));
  const margins = [Math.ceil(radius * x), Math.ceil(radius * y)] as const;
  return { sample: widenedKernel(method === 'cubic', x, y), margins };
}
