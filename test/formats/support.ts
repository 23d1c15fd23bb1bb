import { runTask } from '../../src/engine/run-task.js';
import { operator } from '../../src/frame/operators/read-vector.js';
import { registry } from '../../src/registry.js';
import { columnKind } from '../../src/table/column.js';
import { crsOf } from '../../src/vector/geometry/column.js';
import { testJob } from '../support/job.js';

/** For large or many inputs, where running each task twice would take long. */
export const plainExecutor = { parallelism: 1, run: (call) => runTask(registry, call) };

export function rowsOf(schema, table) {
  return Array.from({ length: table.rowCount }, (_, row) =>
    Object.fromEntries(
      schema.map(({ name, type }) => {
        const column = table.columns.get(name);
        if (column.type !== type) throw new Error(`${name} is a ${column.type}, not a ${type}`);
        return [name, columnKind(type).get(column, row)];
      }),
    ),
  );
}

export async function collectRows(job, schema, calls) {
  const handles = await job.collect('read', calls);
  const tables = await Promise.all(handles.map((handle) => job.fetch(handle)));
  return { tables, rows: tables.flatMap((table) => rowsOf(schema, table)) };
}

/** Binds and runs the reader. `only` prunes it to some columns. */
export async function read(source, options = {}, { only, ...jobOptions } = {}) {
  const { job, warnings } = testJob(jobOptions);
  try {
    const bound = await operator.bind({ patterns: [source].flat(), options }, [], job);
    const schema = bound.schema.filter(({ name }) => only?.includes(name) ?? true);
    const calls = await operator.run({ ...bound, schema }, { job });
    return {
      ...(await collectRows(job, schema, calls)),
      schema,
      types: Object.fromEntries(schema.map(({ name, type }) => [name, type])),
      bounds: bound.bounds,
      crs: crsOf(schema),
      warnings: warnings.map(({ message }) => message),
    };
  } finally {
    job.close();
  }
}

export const point = (...coordinates) => ({ type: 'Point', coordinates });

export const feature = (properties, geometry = point(1, 2), more = {}) => ({
  type: 'Feature',
  properties,
  geometry,
  ...more,
});

export const collection = (features, more = {}) =>
  JSON.stringify({ type: 'FeatureCollection', features, ...more });

/** A closed square, clockwise. */
export const square = (x, y, side) => [
  [x, y],
  [x, y + side],
  [x + side, y + side],
  [x + side, y],
  [x, y],
];

export const SHAPES = [
  point(1.5, -2),
  point(1, 2, 3),
  { type: 'LineString', coordinates: square(0, 0, 1).slice(0, 3) },
  { type: 'Polygon', coordinates: [square(0, 0, 9).reverse(), square(1, 1, 1)] },
  { type: 'Polygon', coordinates: [] },
  { type: 'MultiPoint', coordinates: square(0, 0, 1).map(([x, y]) => [x, y, x + y]) },
  { type: 'MultiLineString', coordinates: [square(0, 0, 1), square(2, 2, 1)] },
  { type: 'MultiPolygon', coordinates: [[square(0, 0, 1).reverse()], [square(2, 2, 1).reverse()]] },
  {
    type: 'GeometryCollection',
    geometries: [point(1, 2), { type: 'LineString', coordinates: square(0, 0, 1) }],
  },
  null,
];
