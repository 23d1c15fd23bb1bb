import { listNames, type Warn } from '../engine/errors.js';
import type { Layers } from './input/layers.js';
import { featureStartsOf } from './model.js';

function nameRows(rows: readonly number[]): string {
  const which = rows.length === 1 ? 'row' : `${rows.length} rows:`;
  return `${which} ${listNames(rows, 20)} (counting from 0)`;
}

export function warnOfRepairs(warn: Warn, subject: string, rows: readonly number[]): void {
  if (rows.length === 0) return;
  warn(
    'REPAIRED_GEOMETRY',
    `${subject}: repaired invalid polygons in ${nameRows(rows)}. Rings were closed, all that a ` +
      'shell winds around was kept, less its holes, and parts without area were dropped.',
  );
}

/** Warns, for each layer, of its features that were invalid and that the grid left no area of. */
export function warnOfChanges(
  { job, verb, layers, unchecked }: Layers,
  faulty: Iterable<number>,
  collapsed: Iterable<number>,
): void {
  const starts = featureStartsOf(layers);
  layers.forEach((_, layer) => {
    const subject = layers.length === 1 ? verb : `${verb}, input ${layer + 1}`;
    const rowsOf = (features: Iterable<number>): number[] =>
      [...new Set(features)]
        .filter((feature) => feature >= starts[layer] && feature < starts[layer + 1])
        .map((feature) => feature - starts[layer])
        .sort((a, b) => a - b);
    if (unchecked.includes(layer)) warnOfRepairs(job.warn, subject, rowsOf(faulty));
    const lost = rowsOf(collapsed);
    if (lost.length === 0) return;
    const message = `${subject}: no area is left of ${nameRows(lost)}. Use a smaller \`gridSize\`.`;
    job.warn('DROPPED_DATA', message);
  });
}
