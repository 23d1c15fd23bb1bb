import { readRequest, timed } from '../harness/program.js';

export interface Grouping {
  readonly path: string;
  readonly key: 'station' | 'cell';
  readonly engine: 'geoframes' | 'duckdb';
}

const { path, key, engine } = readRequest<Grouping>();
const figures = (rows: readonly object[]): number[] =>
  rows.flatMap((row) => Object.values(row).slice(1).map(Number));

if (engine === 'geoframes') {
  const { Frame } = await import('geoframes');
  const groups = Frame.read(path)
    .groupBy(key)
    .agg({
      total: ['rain', 'sum'],
      n: ['wind', 'count'],
      mean: ['wind', 'mean'],
      most: ['rain', 'max'],
    });
  await timed(() => groups.toRows(), figures);
} else {
  const { DuckDBInstance } = await import('@duckdb/node-api');
  const connection = await (await DuckDBInstance.create()).connect();
  const sql = `SELECT ${key}, sum(rain) AS total, count(wind) AS n, avg(wind) AS mean,
    max(rain) AS most FROM read_parquet($1) GROUP BY 1 ORDER BY 1`;
  await timed(async () => (await connection.runAndReadAll(sql, [path])).getRowObjectsJS(), figures);
}
