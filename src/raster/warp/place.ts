// Exactly where a point of one grid's pixel space lies in another's.
import { sameCrs } from '../../vector/crs/crs.js';
import type { PointTransform } from '../../vector/crs/transform.js';
import { extentOf, worldX, worldY, type Grid, type Transform } from '../grid.js';
import { wrapsAround } from '../padded.js';

/** Brings a longitude to within half a turn of `centre`. One on the limit keeps its side. */
export function nearLongitude(x: number, centre: number, turn: number): number {
  const turns = (x - centre) / turn;
  return Math.abs(turns) <= 0.5 + 1e-12 ? x : x - turn * Math.round(turns);
}

/** One turn of the Earth in the units of x, or 0 where x is no longitude. */
export function turnOf({ crs }: Pick<Grid, 'crs'>): number {
  return crs?.geographic ? 360 / crs.unitDegrees : 0;
}

function centreX(grid: Grid): number {
  return worldX(grid.transform, grid.width / 2, grid.height / 2);
}

/** From pixel space into a CRS. The driver has given the warnings of the pair already. */
export async function pixelsToWorld(grid: Grid, crs: Grid['crs']): Promise<PointTransform> {
  const t = grid.transform;
  const between = sameCrs(grid.crs, crs)
    ? undefined
    : await (
        await import('../../vector/crs/transform.js')
      ).createTransform(grid.crs!, crs!, () => undefined);
  return (xy) => {
    for (let at = 0; at < xy.length; at += 2) {
      const x = worldX(t, xy[at], xy[at + 1]);
      xy[at + 1] = worldY(t, xy[at], xy[at + 1]);
      xy[at] = x;
    }
    between?.(xy);
  };
}

/** The transform from the pixel space of `from` to that of `to`, were their CRSs the same. */
export function affineBetween({ transform: f }: Grid, { transform: t }: Grid): Transform {
  const determinant = t[1] * t[5] - t[2] * t[4];
  const column = (x: number, y: number): number => (x * t[5] - y * t[2]) / determinant;
  const row = (x: number, y: number): number => (y * t[1] - x * t[4]) / determinant;
  const [dx, dy] = [f[0] - t[0], f[3] - t[3]];
  return [
    column(dx, dy),
    column(f[1], f[4]),
    column(f[2], f[5]),
    row(dx, dy),
    row(f[1], f[4]),
    row(f[2], f[5]),
  ];
}

/** Whether `affineBetween` is all that there is to it. */
export function isAffine(from: Grid, to: Grid): boolean {
  if (!sameCrs(from.crs, to.crs)) return false;
  const turn = turnOf(to);
  const [[west, , east], [ownWest, , ownEast]] = [extentOf(from), extentOf(to)];
  const slack = 1e-9 * turn;
  const isWithin = west >= ownWest - slack && east <= ownEast + slack;
  const covers = west <= ownWest + slack && east >= ownEast - slack && wrapsAround(to);
  return (
    turn === 0 ||
    isWithin ||
    covers ||
    (west + turn >= ownEast - slack && east - turn <= ownWest + slack)
  );
}

export async function pixelsToPixels(from: Grid, to: Grid): Promise<PointTransform> {
  const toWorld = await pixelsToWorld(from, to.crs);
  const [x0, a, b, y0, c, d] = to.transform;
  const determinant = a * d - b * c;
  const [turn, centre] = [turnOf(to), centreX(to)];
  return (xy) => {
    toWorld(xy);
    for (let at = 0; at < xy.length; at += 2) {
      const dx = (turn ? nearLongitude(xy[at], centre, turn) : xy[at]) - x0;
      const dy = xy[at + 1] - y0;
      xy[at] = (dx * d - dy * b) / determinant;
      xy[at + 1] = (dy * a - dx * c) / determinant;
    }
  };
}

/** As `pixelsToPixels`, but where `from` shows some ground twice, only one of its places counts. */
export async function pixelsToPixelsOnce(from: Grid, to: Grid): Promise<PointTransform> {
  const [there, back] = [await pixelsToPixels(from, to), await pixelsToPixels(to, from)];
  return (xy) => {
    const given = xy.slice();
    there(xy);
    const again = xy.slice();
    back(again);
    for (let at = 0; at < xy.length; at += 2) {
      const [x, y] = [again[at], again[at + 1]];
      const isInside = x > 1e-6 && x < from.width - 1e-6 && y > 1e-6 && y < from.height - 1e-6;
      // A second place lies across the map, while the error of a round trip is tiny.
      const isElsewhere = Math.abs(x - given[at]) > from.width / 2;
      if (isInside && isElsewhere) xy[at] = xy[at + 1] = NaN;
    }
  };
}

/** The centres of `steps` × `steps` equal parts of a grid, in its pixel space. */
export function samplePoints({ width, height }: Grid, steps: number): Float64Array {
  return Float64Array.from({ length: 2 * steps * steps }, (_, at) =>
    at % 2 === 0
      ? ((((at / 2) % steps) + 0.5) * width) / steps
      : ((Math.floor(at / 2 / steps) + 0.5) * height) / steps,
  );
}

/** The middle one of the finite values, or NaN. */
export function middleOf(values: readonly number[]): number {
  const sorted = Float64Array.from(values.filter(Number.isFinite)).sort();
  return sorted[sorted.length >> 1] ?? NaN;
}

/** At each point: how x and y change with a step across, then with a step down. */
export function slopesAt(points: Float64Array, transform: PointTransform): number[][] {
  const step = 1 / 64;
  const moved = (across: number, down: number): Float64Array => {
    const xy = points.map((value, at) => value + (at % 2 === 0 ? across : down));
    transform(xy);
    return xy;
  };
  const [here, right, below] = [moved(0, 0), moved(step, 0), moved(0, step)];
  return Array.from({ length: points.length / 2 }, (_, point) =>
    [right, below].flatMap((xy) =>
      [0, 1].map((axis) => (xy[2 * point + axis] - here[2 * point + axis]) / step),
    ),
  );
}
