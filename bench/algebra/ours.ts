import { configure, RasterFrame } from 'geoframes';
import { readRequest, timed } from '../harness/program.js';

export interface Job {
  readonly work: 'ndvi' | 'median';
  /** Red and near infrared, or the dates. */
  readonly files: readonly string[];
  readonly threads?: number;
}

const { work, files, threads } = readRequest<Job>();
configure({ threads });

const STATS = ['count', 'mean', 'std', 'min', 'max'] as const;

await timed(
  () =>
    work === 'ndvi'
      ? RasterFrame.read({ red: files[0], nir: files[1] })
          .withBand('ndvi', '(nir - red) / (nir + red)')
          .select('ndvi')
          .stats(STATS)
          .toRows()
      : RasterFrame.read(files, { bands: ['nir'] })
          .composite('median')
          .stats(STATS)
          .toRows(),
  ([row]) => row,
);
