// The stages from rows to positions on one clock, by block of time.
import { concatArrays } from '../../engine/arrays.js';
import { broadcast, toHandle, type Handle } from '../../engine/handle.js';
import { mapCalls, type Calls, type Job } from '../../engine/job.js';
import { lazily } from '../../engine/lazily.js';
import { Shuffle } from '../../engine/shuffle.js';
import type { Table } from '../../table/table.js';
import { chooseCuts } from '../blocks.js';
import type { BoundQuery, Id, Search } from '../model.js';
import type { Runs } from '../runs.js';
import { Space } from '../space.js';
import { alignTracksTask, orderTracksTask, routeFixesTask } from '../tasks.js';
import { instantAt, showTime, type Clock } from './clock.js';
import type { Fixes } from './fixes.js';
import { sortIds, type IdList } from './ids.js';
import type { Tracks, TracksSummary } from './order.js';
import { setClock } from './set-clock.js';

export interface Aligned {
  readonly search: Search;
  readonly clock: Clock;
  /** The id of each object, ascending. */
  readonly ids: IdList;
  /** The two above, for tasks. */
  readonly shared: { readonly clock: Handle<Clock>[]; readonly ids: Handle<IdList>[] };
  readonly blocks: Shuffle<Runs>;
}

const UNKNOWN_CHUNKS = 256;
const MOST_PARTS = 256;

export function showId(id: Id): string {
  return typeof id === 'string' ? `'${id}'` : String(id);
}

function reportDropped(query: BoundQuery, summaries: readonly TracksSummary[], job: Job): void {
  const incomplete = summaries.reduce((total, summary) => total + summary.incomplete, 0);
  if (incomplete > 0) {
    job.warn(
      'DROPPED_DATA',
      `${query.verb} left out ${incomplete} ${incomplete === 1 ? 'row' : 'rows'} with no ` +
        `'${query.id}', no '${query.time}' or no position.`,
    );
  }
  const example = summaries.find(({ conflicts }) => conflicts.example)?.conflicts.example;
  if (!example) return;
  const count = summaries.reduce((total, { conflicts }) => total + conflicts.count, 0);
  job.warn(
    'DROPPED_DATA',
    `${query.verb} left out ${count} ${count === 1 ? 'fix' : 'fixes'} that put an object in a ` +
      `second place at one time, as for ${showId(example.id)} at ${showTime(query, example.time)}. ` +
      'The first in row order was used.',
  );
}

/** More parts are smaller tasks, but each chunk of rows is cut into as many pieces. */
function partCount({ length = UNKNOWN_CHUNKS }: Calls<Table>): number {
  return Math.min(length, MOST_PARTS, 2 * Math.ceil(Math.sqrt(length) / 2));
}

/** Nothing, if no row is a fix. */
export async function alignRows(
  query: BoundQuery,
  rows: Calls<Table>,
  job: Job,
): Promise<Aligned | undefined> {
  const parts = query.partitioning?.parts ?? partCount(rows);
  const fixes = new Shuffle<Fixes>(job);
  const routing = mapCalls(rows, (call) => routeFixesTask.after(call, { ...query, parts }));
  for await (const { outputs } of job.stream('read fixes', routing)) fixes.add(outputs);

  const tracks = new Shuffle<Tracks>(job);
  const summaries: TracksSummary[] = [];
  const ordering = lazily(fixes.keys(), (part) =>
    orderTracksTask.call(query, { fixes: fixes.take(part) }),
  );
  for await (const { outputs, summary } of job.stream('order tracks', ordering)) {
    tracks.add([{ ...outputs[0], key: summaries.length }]);
    summaries.push(summary);
  }
  reportDropped(query, summaries, job);
  const ids = sortIds(summaries.map((summary) => summary.ids));
  if (ids.length === 0) return undefined;

  const clock = setClock(query, summaries);
  const sample = concatArrays(summaries.map((summary) => summary.sample)).map((time) =>
    Math.floor(instantAt(clock, time)),
  );
  const positionCount = summaries.reduce((total, summary) => total + summary.positionCount, 0);
  const largest = Math.max(...summaries.map((summary) => summary.largestCoordinate));
  const search: Search = {
    ...query,
    objectCount: ids.length,
    reach: new Space(query.crs).reach(query.diameter, largest),
    cuts: chooseCuts(query, sample.sort(), positionCount),
  };
  const blocks = new Shuffle<Runs>(job);
  const shared = { clock: [broadcast(toHandle(clock))], ids: [broadcast(toHandle(ids))] };
  const aligning = lazily(tracks.keys(), (part) =>
    alignTracksTask.call(
      { ...search, ids: summaries[part].ids },
      { tracks: tracks.take(part), ...shared },
    ),
  );
  for await (const { outputs } of job.stream('align tracks', aligning)) blocks.add(outputs);
  if ('step' in clock && blocks.keys().length === 0) {
    job.warn(
      'DROPPED_DATA',
      `${query.verb}: on the clock that \`step\` sets, no object has a position for long enough. ` +
        'Check that `step` is in seconds, or the unit of the times, and that `maxGap` (by default ' +
        'ten steps) spans the time between fixes.',
    );
  }
  return { search, clock, ids, shared, blocks };
}
