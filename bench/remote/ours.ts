import { configure, RasterFrame, VectorFrame } from 'geoframes';
import { readRequest, timed } from '../harness/program.js';

export interface Job {
  readonly zones: string;
  /** One for each date. */
  readonly rasters: readonly string[];
  readonly cache: string;
}

const STATS = ['count', 'sum', 'mean', 'min', 'max'] as const;

const { zones, rasters, cache } = readRequest<Job>();
configure({ cache: { dir: cache }, onWarning: () => undefined });

await timed(
  () =>
    VectorFrame.read(zones)
      .zonalStats(RasterFrame.read(rasters), STATS, { by: 'source' })
      .drop('geometry')
      .toRows(),
  (rows) => Object.fromEntries(STATS.map((name) => [name, rows.map((row) => row[name])])),
);
