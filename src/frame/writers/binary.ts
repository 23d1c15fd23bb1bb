import { checkChoice } from '../../engine/arguments.js';
import { writeAtomically } from '../../engine/atomic-write.js';
import type { Job } from '../../engine/job.js';
import type { Plan } from '../plan.js';
import { handlesOf, prepare } from '../query.js';

/** The options of `write` that belong to the formats of tables and features. */
export interface TableWriteOptions {
  /** Parquet: 'snappy' (default), 'gzip', 'brotli' or 'none'. */
  readonly compression?: 'snappy' | 'gzip' | 'brotli' | 'none';
}

export async function writeParquet(
  plan: Plan,
  job: Job,
  path: string,
  options: TableWriteOptions,
): Promise<void> {
  const codecs = ['snappy', 'gzip', 'brotli', 'none'] as const;
  const compression = checkChoice('write: compression', options.compression ?? 'snappy', codecs);
  const root = await prepare(plan, job);
  const { parquetBytes } = await import('../../vector/formats/parquet/write.js');
  await writeAtomically(
    path,
    parquetBytes(root.schema, handlesOf(root, job), job, { compression }),
  );
}
