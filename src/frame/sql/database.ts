// A private DuckDB in memory, which reaches no file, network or extension.
import type * as Duck from '@duckdb/node-api';
import { GeoframesError, messageOf, type ErrorCode } from '../../engine/errors.js';
import type { Job } from '../../engine/job.js';
import { requireOptional } from '../../engine/optional-package.js';
import type { SqlValue } from './plan.js';

export type DuckApi = typeof Duck;
export type Parameters = ReadonlyMap<string, SqlValue>;

export const quoteName = (name: string): string => `"${name.replaceAll('"', '""')}"`;
export const quoteText = (text: string): string => `'${text.replaceAll("'", "''")}'`;

const SETTINGS = [
  "TimeZone = 'UTC'",
  "Calendar = 'gregorian'",
  'enable_external_access = false',
  'lock_configuration = true',
];
const LEAST_MEMORY = 2 ** 27;
const WATCH_MILLISECONDS = 50;

const CODES: readonly (readonly [RegExp, ErrorCode])[] = [
  [/^Binder Error: .*(Referenced column|does not have a column)/, 'UNKNOWN_COLUMN'],
  [/^Out of Memory/, 'LIMIT_EXCEEDED'],
  [/^Conversion Error/, 'TYPE_MISMATCH'],
  [/^(Permission|Not implemented) Error|exists in the \w+ extension/, 'UNSUPPORTED'],
  [/^IO Error/, 'IO_ERROR'],
];

/** Stands for no CRS, since DuckDB would let a geometry without one mix with any other. */
export const NO_CRS = 'no CRS';

function sqlError(cause: unknown): GeoframesError {
  if (cause instanceof GeoframesError) return cause;
  const text = messageOf(cause).replace(/^Failed to [a-z ]+: /, '');
  const code = CODES.find(([pattern]) => pattern.test(text))?.[1] ?? 'INVALID_EXPRESSION';
  const message = /^Permission Error|exists in the \w+ extension/.test(text)
    ? `${text.split('\n')[0]} A query sees only the frames that it is given, and loads no extension.`
    : text;
  return new GeoframesError(code, `sql: ${message}`, { cause });
}

function typeOfValues(duck: DuckApi, name: string, values: readonly unknown[]): Duck.DuckDBType {
  const present = values.filter((value) => value !== null);
  const all = (test: (value: unknown) => boolean): boolean => present.every(test);
  if (all((value) => value === (Number(value) | 0))) return duck.INTEGER;
  if (all(Number.isSafeInteger)) return duck.BIGINT;
  if (all((value) => typeof value === 'number')) return duck.DOUBLE;
  if (all((value) => typeof value === 'bigint' || Number.isSafeInteger(value))) return duck.HUGEINT;
  if (all((value) => typeof value === 'string')) return duck.VARCHAR;
  if (all((value) => typeof value === 'boolean')) return duck.BOOLEAN;
  if (all((value) => value instanceof Date)) return duck.TIMESTAMP;
  throw new GeoframesError(
    'TYPE_MISMATCH',
    `sql: the list $${name} mixes values of several types.`,
  );
}

function typed(duck: DuckApi, name: string, given: SqlValue): [Duck.DuckDBValue, Duck.DuckDBType] {
  const items: readonly unknown[] = Array.isArray(given) ? given : [given];
  const isBlank = items.every((item) => item === null);
  const type = isBlank ? duck.SQLNULL : typeOfValues(duck, name, items);
  const values = items.map((item) => {
    if (item instanceof Date) return duck.timestampValue(BigInt(item.getTime()) * 1000n);
    const isWide = item !== null && (type === duck.BIGINT || type === duck.HUGEINT);
    return isWide ? BigInt(item as number) : (item as Duck.DuckDBValue);
  });
  return Array.isArray(given) ? [duck.listValue(values), duck.LIST(type)] : [values[0], type];
}

export class Database {
  /** What a scan has thrown, of which DuckDB would keep only the text. */
  failure: unknown;
  /**
   * Freeing a statement or result waits for the running query, which may be waiting for this thread
   * to feed a scan. So none may be left to the garbage collector.
   */
  private readonly releases: (() => void)[] = [];
  private isBusy = false;
  private isClosed = false;
  private readonly watch: NodeJS.Timeout;

  private constructor(
    readonly duck: DuckApi,
    readonly connection: Duck.DuckDBConnection,
    private readonly instance: Duck.DuckDBInstance,
    private readonly job: Job,
  ) {
    // A job that ends is cancelled too, so this also closes what a consumer has left half read.
    this.watch = setInterval(() => {
      try {
        job.throwIfCancelled();
      } catch {
        if (this.isBusy) connection.interrupt();
        else this.close();
      }
    }, WATCH_MILLISECONDS).unref();
  }

  static async open(job: Job): Promise<Database> {
    const duck = requireOptional<DuckApi>('@duckdb/node-api', 'sql');
    const instance = await duck.DuckDBInstance.create(':memory:', {
      // With more, the order of groups and the rounding of sums would differ from run to run.
      threads: '1',
      memory_limit: `${Math.ceil(Math.min(Math.max(job.memoryLimit / 2, LEAST_MEMORY), 2 ** 50))}B`,
      temp_directory: job.scratch.newPath(),
      autoinstall_known_extensions: 'false',
      autoload_known_extensions: 'false',
    });
    const database = new Database(duck, await instance.connect(), instance, job);
    for (const setting of SETTINGS) await database.rows(`set ${setting}`);
    return database;
  }

  /** Waits for DuckDB, and turns its errors into ours. */
  async call<Result>(work: () => Promise<Result>): Promise<Result> {
    this.job.throwIfCancelled();
    this.isBusy = true;
    try {
      return await work();
    } catch (thrown) {
      this.job.throwIfCancelled();
      throw sqlError(this.failure ?? thrown);
    } finally {
      this.isBusy = false;
    }
  }

  start(text: string, params: Parameters): Promise<Duck.DuckDBResult> {
    return this.call(async () => {
      const statement = await this.connection.prepare(text);
      this.releases.push(() => statement.destroySync());
      for (let index = 1; index <= statement.parameterCount; index++) {
        const name = statement.parameterName(index);
        const value = params.get(name.toLowerCase());
        if (value === undefined) {
          const message = `sql: the query has a parameter $${name}, but the params give it no value.`;
          throw new GeoframesError('INVALID_ARGUMENT', message);
        }
        if (value === null) statement.bindNull(index);
        else statement.bindValue(index, ...typed(this.duck, name, value));
      }
      const result = await statement.stream();
      this.releases.push(() => result.closeSync());
      return result;
    });
  }

  async rows(text: string, params: Parameters = new Map()): Promise<Duck.DuckDBValue[][]> {
    const result = await this.start(text, params);
    return this.call(() => result.getRows());
  }

  close(): void {
    if (this.isClosed) return;
    this.isClosed = true;
    clearInterval(this.watch);
    for (const release of this.releases.reverse()) release();
    this.connection.closeSync();
    this.instance.closeSync();
  }
}
