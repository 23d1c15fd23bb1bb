import { tmpdir } from 'node:os';
import { resolve } from 'node:path';
import { checkOptions, checkPositiveInteger, checkText, invalidArgument } from '../arguments.js';
import { GeoframesError } from '../errors.js';

/** The options of `spark()`. */
export interface SparkOptions {
  /** As for spark-submit: `spark://host:7077`, `yarn`, `k8s://…` or `local[4]`. */
  readonly master: string;
  /**
   * A folder that the driver and every executor can write, at the same path. Data between stages
   * passes through it. Needed unless the cluster is on this machine.
   */
  readonly storage?: string;
  /** The command that starts Node on executors. Default: `node`. */
  readonly node?: string;
  /** Spark properties, such as `{ 'spark.cores.max': 96 }`. */
  readonly conf?: Readonly<Record<string, string | number | boolean>>;
  /** Milliseconds to wait for Spark to start, and for an executor when there is none. Default: 60,000. */
  readonly timeout?: number;
}

export type SparkSettings = Required<SparkOptions>;

/** Many small jobs gain nothing from the JVM's slower compiler, which would compete with Node. */
export const LIGHT_JVM = '-XX:TieredStopAtLevel=1 -XX:+UseSerialGC';

const DEFAULT_CONF = {
  'spark.app.name': 'geoframes',
  'spark.locality.wait': 0,
  'spark.ui.showConsoleProgress': false,
  'spark.log.level': 'WARN',
};

const ONE_MACHINE_CONF = {
  'spark.driver.host': '127.0.0.1',
  'spark.driver.bindAddress': '127.0.0.1',
  'spark.driver.extraJavaOptions': LIGHT_JVM,
  'spark.executor.extraJavaOptions': LIGHT_JVM,
  'spark.ui.enabled': false,
};

export function isOnThisMachine(master: string): boolean {
  return /^(local\b|spark:\/\/(localhost|127\.[\d.]+|\[::1\]):\d+$)/.test(master);
}

export function checkSparkOptions(options: SparkOptions): SparkSettings {
  checkOptions('spark', options, ['master', 'storage', 'node', 'conf', 'timeout']);
  const { storage, node = 'node', conf = {}, timeout = 60_000 } = options;
  const master = checkText('spark: master', options.master);
  if (storage === undefined && !isOnThisMachine(master)) {
    const message = `spark: name a folder that every machine of ${master} has mounted, in the \`storage\` option.`;
    throw new GeoframesError('INVALID_ARGUMENT', message);
  }
  if (storage !== undefined && /^\w+:\/\//.test(checkText('spark: storage', storage))) {
    throw invalidArgument('spark: storage', 'the path of a mounted folder', storage);
  }
  if (typeof conf !== 'object' || conf === null)
    throw invalidArgument('spark: conf', 'an object', conf);
  return {
    master,
    storage: resolve(storage ?? tmpdir()),
    node: checkText('spark: node', node),
    conf: { ...DEFAULT_CONF, ...(isOnThisMachine(master) && ONE_MACHINE_CONF), ...conf },
    timeout: checkPositiveInteger('spark: timeout', timeout),
  };
}
