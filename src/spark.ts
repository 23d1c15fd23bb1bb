// The entry point 'geoframes/spark'.
import { SparkExecutor } from './engine/spark/executor.js';
import { checkSparkOptions, type SparkOptions } from './engine/spark/options.js';
import type { Cluster } from './frame/settings.js';

export type { SparkOptions };

/**
 * An executor for `configure({ executor })` that runs tasks on Apache Spark. The application starts
 * with the first query, and ends with the script or with `close()`.
 */
export function spark(options: SparkOptions): Cluster {
  const executor = new SparkExecutor(checkSparkOptions(options));
  return { executor, close: () => executor.close() };
}
