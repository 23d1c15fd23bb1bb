import { extname } from 'node:path';
import { checkOptions } from '../engine/arguments.js';
import { GeoframesError, listNames } from '../engine/errors.js';
import type { Job, RunOptions } from '../engine/job.js';
import { toPath } from '../engine/locations.js';
import type { Plan } from './plan.js';
import { RUN_OPTIONS, withJob } from './query.js';
import type { TableWriteOptions } from './writers/binary.js';

/** The options of `write`. Each format takes only its own. */
export interface WriteOptions extends RunOptions, TableWriteOptions {}

/** Runs a plan into a file, atomically. */
export type Writer = (plan: Plan, job: Job, path: string, options: WriteOptions) => Promise<void>;

interface Format {
  readonly extensions: readonly string[];
  readonly options?: readonly (keyof WriteOptions)[];
  readonly load: () => Promise<Writer>;
}

const FORMATS: readonly Format[] = [
  { extensions: ['.csv'], load: async () => (await import('./writers/text.js')).writeCsv },
  {
    extensions: ['.geojson', '.json'],
    load: async () => (await import('./writers/text.js')).writeGeoJson,
  },
  {
    extensions: ['.geojsonl', '.ndjson'],
    load: async () => (await import('./writers/text.js')).writeGeoJsonLines,
  },
  {
    extensions: ['.parquet', '.geoparquet'],
    options: ['compression'],
    load: async () => (await import('./writers/binary.js')).writeParquet,
  },
];

export async function writePlan(
  plan: Plan,
  target: string | URL,
  options: WriteOptions,
): Promise<void> {
  const path = toPath(target);
  const extension = extname(path).toLowerCase();
  const format = FORMATS.find(({ extensions }) => extensions.includes(extension));
  if (!format) {
    const known = listNames(FORMATS.flatMap(({ extensions }) => extensions));
    const message = `Cannot write ${path}: the extension must be one of ${known}.`;
    throw new GeoframesError('UNSUPPORTED', message);
  }
  checkOptions(`write to ${extension}`, options, [...RUN_OPTIONS, ...(format.options ?? [])]);
  const { signal, onProgress } = options;
  const write = await format.load();
  await withJob('write', { signal, onProgress }, (job) => write(plan, job, path, options));
}
