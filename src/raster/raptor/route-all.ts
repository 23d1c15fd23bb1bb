import { GeoframesError } from '../../engine/errors.js';
import { broadcast, toHandle, type Handle } from '../../engine/handle.js';
import type { Calls, Job } from '../../engine/job.js';
import { Shuffle } from '../../engine/shuffle.js';
import type { TaskCall } from '../../engine/task.js';
import type { Table } from '../../table/table.js';
import type { Crs } from '../../vector/crs/crs.js';
import {
  EMPTY_BOUNDS,
  isEmptyBounds,
  uniteBounds,
  type Bounds,
} from '../../vector/geometry/bounds.js';
import { extentOf } from '../grid.js';
import type { Scene } from '../scene.js';
import { routeZones } from '../tasks.js';
import type { BlockPlan } from './blocks.js';
import { timeColumnsOf } from './match-time.js';
import type { RouteSpec } from './route/route.js';
import type { RoutedZones } from './scan/block.js';

export interface Zones {
  readonly partitions: Calls<Table>;
  readonly crs: Crs | null;
}

export interface Routed {
  readonly byBlock: Shuffle<RoutedZones>;
  /** The zones as they came, by chunk number, if they were to be kept. */
  readonly chunks: Shuffle<Table>;
  /** The first row of each chunk, and last the number of rows. */
  readonly chunkStarts: readonly number[];
}

export function checkCrsPair(zonesCrs: Crs | null, scenes: readonly Scene[], verb: string): void {
  const odd = scenes.find(({ grid }) => (grid.crs === null) !== (zonesCrs === null));
  if (!odd) return;
  const problem = zonesCrs
    ? `the features are in ${zonesCrs.name}, but ${odd.label} has no CRS. Give the raster's`
    : `${odd.label} is in ${odd.grid.crs?.name}, but the features have no CRS. Give theirs`;
  throw new GeoframesError('MISSING_CRS', `${verb}: ${problem} with the \`crs\` option.`);
}

function describeExtent(bounds: Bounds, crs: Crs | null): string {
  const corners = bounds.map((coordinate) => Number(coordinate.toPrecision(9)));
  return `[${corners.join(', ')}]${crs ? ` in ${crs.id ?? crs.name}` : ''}`;
}

function warnOfNoOverlap(
  bounds: Bounds,
  crs: Crs | null,
  scenes: readonly Scene[],
  job: Job,
): void {
  if (scenes.length === 0 || isEmptyBounds(bounds)) return;
  const rasterCrs = scenes[0].grid.crs;
  const extent = scenes
    .filter(({ grid }) => grid.crs?.definition === rasterCrs?.definition)
    .map(({ grid }) => extentOf(grid))
    .reduce(uniteBounds);
  job.warn(
    'NO_OVERLAP',
    `No feature meets the raster. The features cover ${describeExtent(bounds, crs)}, and the ` +
      `raster covers ${describeExtent(extent, rasterCrs)}. Check each CRS, and that x is longitude.`,
  );
}

export async function routeAll(
  job: Job,
  zones: Zones,
  scenes: readonly Scene[],
  plan: BlockPlan,
  options: Pick<RouteSpec, 'attributes' | 'pointReach'> & { readonly keepsZones: boolean },
): Promise<Routed> {
  const { keepsZones, pointReach } = options;
  const { timeMatch } = plan;
  const attributes = [...options.attributes, ...timeColumnsOf(timeMatch)];
  const grids = [broadcast(toHandle(plan.grids))];
  const chunks = new Shuffle<Table>(job);
  const chunkStarts = [0];
  const callFor = (chunk: Handle<Table>): TaskCall<RoutedZones, Bounds> => {
    const firstZone = chunkStarts[chunkStarts.length - 1];
    if (keepsZones) chunks.add([{ ...chunk, key: chunkStarts.length - 1 }]);
    chunkStarts.push(firstZone + chunk.rows);
    const spec = { crs: zones.crs, firstZone, attributes, pointReach, timeMatch };
    return routeZones.call(spec, { zones: [chunk], grids });
  };
  async function* calls(): AsyncGenerator<TaskCall<RoutedZones, Bounds>, void> {
    for await (const { outputs } of job.stream('read features', zones.partitions)) {
      yield* outputs.filter((chunk) => chunk.rows > 0).map(callFor);
    }
  }

  const byBlock = new Shuffle<RoutedZones>(job);
  let bounds = EMPTY_BOUNDS;
  for await (const { outputs, summary } of job.stream('place features', calls())) {
    byBlock.add(outputs);
    bounds = uniteBounds(bounds, summary);
  }
  if (byBlock.keys().length === 0) warnOfNoOverlap(bounds, zones.crs, scenes, job);
  return { byBlock, chunks, chunkStarts };
}
