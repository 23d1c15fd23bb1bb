import { Job } from '../../src/engine/job.js';
import { hostileExecutor } from './hostile-executor.js';

/** A job for testing a layer below the frames, and the warnings that it has raised. */
export function testJob(options = {}) {
  const warnings = [];
  const job = new Job({
    executor: hostileExecutor(),
    memoryLimit: 2 ** 30,
    onWarning: (warning) => warnings.push(warning),
    ...options,
  });
  return { job, warnings };
}
