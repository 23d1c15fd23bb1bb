import { existsSync } from 'node:fs';
import { connect } from 'node:net';
import { delimiter, join } from 'node:path';
import { GeoframesError } from '../errors.js';

/** One of Spark's programs, by `SPARK_HOME` or else on the path. */
export function findSparkProgram(name: string): string {
  const { SPARK_HOME, PATH = '' } = process.env;
  const folders = SPARK_HOME ? [join(SPARK_HOME, 'bin')] : PATH.split(delimiter);
  const found = folders.map((folder) => join(folder, name)).find((path) => existsSync(path));
  if (found) return found;
  const where = SPARK_HOME
    ? `in ${folders[0]}, where SPARK_HOME points`
    : 'on the path, and SPARK_HOME is not set';
  const message = `${name} is not ${where}. Install Spark, as with \`conda install -c conda-forge pyspark\`.`;
  throw new GeoframesError('CLUSTER_UNAVAILABLE', message);
}

/** Why nothing can connect to this address, or undefined if it can. */
export function probe(host: string, port: number, timeout: number): Promise<string | undefined> {
  return new Promise((resolve) => {
    const socket = connect({ host, port, timeout });
    const end = (cause?: string): void => {
      socket.destroy();
      resolve(cause);
    };
    socket.on('connect', () => end());
    socket.on('timeout', () => end(`no answer in ${timeout} ms`));
    socket.on('error', (error: NodeJS.ErrnoException) => end(error.code ?? error.message));
  });
}

/** Why no master of a standalone cluster answers. Spark would try for a minute before it told. */
export async function probeMasters(master: string, timeout: number): Promise<string | undefined> {
  if (!master.startsWith('spark://')) return undefined;
  const causes = await Promise.all(
    master
      .slice('spark://'.length)
      .split(',')
      .map(async (address) => {
        const [, host, port] = /^\[?(.+?)\]?:(\d{1,5})$/.exec(address) ?? [];
        return host && +port < 65536
          ? probe(host, +port, timeout)
          : 'it is not of the form spark://host:port';
      }),
  );
  return causes.includes(undefined) ? undefined : causes[0];
}
