import { configure, VectorFrame } from 'geoframes';
import { readRequest, timed } from '../harness/program.js';

export interface SiteJob {
  readonly folder: string;
  readonly rules: readonly { layer: string; distance: number; within: boolean }[];
  readonly arcSegments: number;
}

export interface JoinJob {
  readonly folder: string;
}

/** The number of sites and their area, or the number of pairs and a checksum of them. */
export interface Answer {
  readonly rows: number;
  readonly total: number;
  /** The seconds that reading took before a join. */
  readonly reading?: number;
}

const job = readRequest<(SiteJob | JoinJob) & { threads?: number }>();
configure({ threads: job.threads });
const read = (name: string): VectorFrame<{ id: number }> =>
  VectorFrame.read(`${job.folder}/${name}.parquet`);

// Each result is held in memory with its geometries, as the peer's is.
if ('rules' in job) {
  const rules = job.rules.map(({ layer, distance, within }) =>
    within ? { within: read(layer), distance } : { outside: read(layer), distance },
  );
  await timed(
    () => read('area').constrain(rules, { arcSegments: job.arcSegments }).cache(),
    async (sites) =>
      (await sites.agg({ rows: ['area', 'count'], total: ['area', 'sum'] }).toRows())[0],
  );
} else {
  const start = performance.now();
  const [points, counties] = [await read('points').cache(), await read('counties').cache()];
  const reading = (performance.now() - start) / 1000;
  await timed(
    () => points.spatialJoin(counties, { predicate: 'within' }).cache(),
    async (pairs) => {
      const checked = pairs.withColumn('check', '(id % 1009 + 1) * (id_2 + 1)');
      const [answer] = await checked
        .agg({ rows: ['check', 'count'], total: ['check', 'sum'] })
        .toRows();
      return { ...answer, reading };
    },
  );
}
