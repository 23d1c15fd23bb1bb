import { VectorFrame } from 'geoframes';
import { label } from './oracle.js';

export const COLUMNS = { id: 'id', time: 't' } as const;

export const frameOf = (fixes, crs?) => VectorFrame.fromRows(fixes, { x: 'x', y: 'y', crs });

/** The same search in tasks of other sizes. */
export function partitioned(frame, partitioning) {
  return new VectorFrame({ ...frame.plan, args: { ...frame.plan.args, partitioning } });
}

export function flocksOf(fixes, { crs, partitioning, ...options }) {
  return partitioned(
    frameOf(fixes, crs).findFlocks({ ...COLUMNS, ...options }),
    partitioning,
  ).toRows();
}

export const labels = (rows) => rows.map(label).sort();

/** A fix at each time, at the place that `at` gives. */
export function track(id, times, at) {
  return times.map((t) => ({ id, t, x: at(t)[0], y: at(t)[1] }));
}

export const span = (first, last, step = 1) =>
  Array.from({ length: Math.floor((last - first) / step) + 1 }, (_, i) => first + i * step);

export function shuffled(items, random) {
  return items
    .map((item) => [random(), item])
    .sort((a, b) => a[0] - b[0])
    .map(([, item]) => item);
}
