import type { Job } from '../../../engine/job.js';
import { measuresOf } from '../../../table/group/aggregation.js';
import { GEOMETRY } from '../../../vector/geometry/column.js';
import { TIME } from '../../scene-set.js';
import { toJoinScenes } from '../join-scenes.js';
import { zonalStats } from '../zonal/driver.js';
import { groupScenes, rowChoiceOf, witnessesOf } from '../zonal/groups.js';
import { inputsFrom } from './columns.js';
import type { MatchQuery } from './driver.js';

const CHOSEN_TIME = '\0time';

/**
 * Which scene is the nearest with a valid pixel is known only when all of a feature's blocks are
 * done. So a first pass finds it, and the join that follows asks for that time alone.
 */
export async function withNearestTimes(job: Job, query: MatchQuery): Promise<MatchQuery> {
  const { zones, raster, rule, columns, timeMatch } = query;
  if (timeMatch?.kind !== 'nearest') return query;
  const { groups, keys } = groupScenes(raster.catalog, [{ input: TIME, name: CHOSEN_TIME }]);
  const scenes = toJoinScenes(raster, groups);
  const witnesses = witnessesOf(raster.scenes.at(0)?.bands.keys() ?? [], { kind: 'min' });
  const partitions = await zonalStats(job, {
    zones,
    zoneColumns: [GEOMETRY, ...inputsFrom(columns, 'zone')],
    scenes,
    groupKeys: keys,
    measures: measuresOf(witnesses),
    rule,
    weights: undefined,
    onlyPoints: false,
    rowChoice: rowChoiceOf(timeMatch, scenes, keys, witnesses),
  });
  return {
    ...query,
    zones: { ...zones, partitions },
    timeMatch: { kind: 'range', from: CHOSEN_TIME, to: CHOSEN_TIME },
  };
}
