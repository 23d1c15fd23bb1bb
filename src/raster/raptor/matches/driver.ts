import type { Handle } from '../../../engine/handle.js';
import type { Calls, Job } from '../../../engine/job.js';
import { replay, type TaskCall } from '../../../engine/task.js';
import type { GroupedPartials, Measure } from '../../../table/group/aggregation.js';
import type { Schema } from '../../../table/schema.js';
import { selectColumns, takeRows, type Table } from '../../../table/table.js';
import type { SceneSet } from '../../scene-set.js';
import { scanGroupedMatches, scanMatches, unmatchedZones } from '../../tasks.js';
import { BlockPlan } from '../blocks.js';
import { toJoinScenes, warnOfPooledOverlap } from '../join-scenes.js';
import type { TimeMatch } from '../match-time.js';
import { routeAll, type Routed, type Zones } from '../route-all.js';
import type { Rule } from '../runs/rule.js';
import type { RoutedZones } from '../scan/block.js';
import { TASK_PIXELS } from '../zonal/driver.js';
import { inputsFrom, type MatchColumn } from './columns.js';
import type { MatchSpec } from './context.js';
import { withNearestTimes } from './nearest.js';

export interface MatchQuery {
  readonly zones: Zones;
  readonly raster: SceneSet;
  readonly rule: Rule;
  readonly columns: readonly MatchColumn[];
  readonly timeMatch: TimeMatch | undefined;
}

/** A task's rows wait in memory for the consumer, so such tasks are small. */
const ROW_TASK_PIXELS = 2 ** 18;

async function planScans<Output, Summary>(
  job: Job,
  query: MatchQuery,
  options: { taskPixels: number; keepsZones: boolean },
  call: (spec: MatchSpec, zones: Handle<RoutedZones>[]) => TaskCall<Output, Summary>,
): Promise<{ scans: Calls<Output, Summary>; routed: Routed }> {
  const { zones, raster, rule, columns, timeMatch } = await withNearestTimes(job, query);
  const scenes = toJoinScenes(raster);
  await warnOfPooledOverlap(raster, scenes, job.warn);
  const plan = new BlockPlan(scenes, rule, options.taskPixels, timeMatch);
  const routed = await routeAll(job, zones, raster.scenes, plan, {
    attributes: inputsFrom(columns, 'zone'),
    pointReach: undefined,
    keepsZones: options.keepsZones,
  });
  const catalog = selectColumns(raster.catalog, inputsFrom(columns, 'scene'));
  const blocks = routed.byBlock.keys();
  const scans = {
    length: blocks.reduce((count, block) => count + plan.taskCount(block), 0),
    *[Symbol.iterator]() {
      for (const number of blocks) {
        const inBlock = routed.byBlock.take(number);
        for (const block of plan.tasksOf(number)) {
          const rows = Int32Array.from(block.scenes, ({ index }) => index);
          yield call({ block, catalog: takeRows(catalog, rows), columns }, inBlock);
        }
      }
    },
  };
  return { scans, routed };
}

/** A row for each match. With `leftSchema`, the result's fields, unmatched zones follow at the end. */
export async function matchRows(
  job: Job,
  query: MatchQuery,
  leftSchema?: Schema,
): Promise<Calls<Table>> {
  const options = { taskPixels: ROW_TASK_PIXELS, keepsZones: leftSchema !== undefined };
  const { scans, routed } = await planScans(job, query, options, (spec, zones) =>
    scanMatches.call(spec, { zones }),
  );
  if (!leftSchema) return scans;
  return (async function* () {
    const { chunks, chunkStarts } = routed;
    const matched = new Uint8Array(chunkStarts[chunkStarts.length - 1]);
    for await (const { outputs, summary } of job.stream('scan tiles', scans)) {
      for (const zone of summary) matched[zone] = 1;
      yield replay(outputs);
    }
    for (const chunk of chunks.keys()) {
      const firstZone = chunkStarts[chunk];
      const spec = { firstZone, matched: matched.subarray(firstZone, chunkStarts[chunk + 1]) };
      yield unmatchedZones.call(
        { ...spec, columns: query.columns, schema: leftSchema },
        { zones: chunks.take(chunk) },
      );
    }
  })();
}

/** The partial statistics of the matches by `query.columns`, with no row made. */
export async function groupedMatches(
  job: Job,
  query: MatchQuery,
  measures: readonly Measure[],
): Promise<Calls<GroupedPartials>> {
  const options = { taskPixels: TASK_PIXELS, keepsZones: false };
  const { scans } = await planScans(job, query, options, (spec, zones) =>
    scanGroupedMatches.call({ ...spec, measures }, { zones }),
  );
  return scans;
}
