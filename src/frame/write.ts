import { extname } from 'node:path';
import { writeAtomically } from '../engine/atomic-write.js';
import { GeoframesError, listNames } from '../engine/errors.js';
import type { Job } from '../engine/job.js';
import { bandsOf } from '../raster/scene-set.js';
import type { GeometryColumn } from '../vector/geometry/layout.js';
import { prepareInWgs84 } from './geojson-output.js';
import type { Plan } from './plan.js';
import { prepare, tablesOf } from './query.js';

type Writer = (plan: Plan, job: Job) => Promise<AsyncIterable<string | Uint8Array>>;

const csv: Writer = async (plan, job) => {
  const root = await prepare(plan, job);
  const bands = bandsOf(root.schema);
  if (bands.length > 0) {
    const message = `A CSV file cannot hold the bands ${listNames(bands)}. Drop them first.`;
    throw new GeoframesError('UNSUPPORTED', message);
  }
  const { csvText } = await import('../table/csv/write.js');
  const { geometryToWkt } = await import('../vector/formats/wkt-writer.js');
  return csvText(root.schema, tablesOf(root, job), {
    geometry: (column, row) => geometryToWkt(column as GeometryColumn, row),
  });
};

function geoJson(lines: boolean): Writer {
  return async (plan, job) => {
    const root = await prepareInWgs84(plan, job);
    const { geoJsonText } = await import('../vector/formats/geojson/write.js');
    return geoJsonText(root.schema, tablesOf(root, job), { lines }, job.warn);
  };
}

const WRITERS: ReadonlyMap<string, Writer> = new Map([
  ['.csv', csv],
  ['.geojson', geoJson(false)],
  ['.json', geoJson(false)],
  ['.geojsonl', geoJson(true)],
  ['.ndjson', geoJson(true)],
]);

export async function writePlan(plan: Plan, job: Job, path: string): Promise<void> {
  const writer = WRITERS.get(extname(path).toLowerCase());
  if (!writer) {
    const message = `Cannot write ${path}: the extension must be one of ${listNames(WRITERS.keys())}.`;
    throw new GeoframesError('UNSUPPORTED', message);
  }
  await writeAtomically(path, await writer(plan, job));
}
