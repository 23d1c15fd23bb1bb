import { range } from '../../../engine/arrays.js';
import { GeoframesError, listNames } from '../../../engine/errors.js';
import { toHandle } from '../../../engine/handle.js';
import type { Job } from '../../../engine/job.js';
import { listFiles } from '../../../engine/locations.js';
import { replay } from '../../../engine/task.js';
import { arrayScene, type RasterArrays } from '../../../raster/from-array.js';
import type { SceneOptions } from '../../../raster/open-scene.js';
import {
  CRS,
  EXTENT,
  SOURCE,
  tileRows,
  TIME,
  type SceneSet,
  type TimeField,
} from '../../../raster/scene-set.js';
import type { Scene } from '../../../raster/scene.js';
import { openScenes, scanZonalBlock } from '../../../raster/tasks.js';
import { textColumn } from '../../../table/column.js';
import type { Schema } from '../../../table/schema.js';
import { makeTable, takeRows, withColumns, type Table } from '../../../table/table.js';
import { crsText, type Crs, type CrsInput } from '../../../vector/crs/crs.js';
import type { Operator } from '../../plan.js';
import { toInstant, type RasterReadOptions } from '../../raster-options.js';
import type { ExpressionText } from '../table/filter.js';

export interface RasterSourceArgs {
  readonly from: { readonly patterns: readonly string[] } | { readonly arrays: RasterArrays };
  readonly options: RasterReadOptions;
  /** Conditions on `source` and `time`, decided before any file is opened. */
  readonly filters: readonly ExpressionText[];
}

export interface BoundRasterSource extends SceneSet {
  readonly listed: number;
  readonly filters: readonly ExpressionText[];
}

const FILES_PER_TASK = 32;
/** From this size on, the work that follows is worth starting the threads for at once. */
const LARGE_PIXELS = 2 ** 24;

function listing(sources: readonly (string | null)[], { time }: RasterReadOptions): Table {
  const times = Float64Array.from(sources, (source) =>
    typeof time === 'function'
      ? toInstant(time(source!), `The time of ${source}`)
      : toInstant(time, 'time'),
  );
  return makeTable(sources.length, [
    [SOURCE, textColumn(sources)],
    [TIME, { type: 'date', values: times }],
  ]);
}

async function keptRows(
  catalog: Table,
  schema: Schema,
  filters: readonly ExpressionText[],
  job: Job,
): Promise<Int32Array> {
  let kept = range(0, catalog.rowCount);
  for (const filter of filters) {
    const { bindCondition } = await import('../table/filter.js');
    const { rowsWhere } = await import('../../row-tasks.js');
    const passed = await rowsWhere(
      await bindCondition(filter, schema),
      takeRows(catalog, kept),
      job.warn,
    );
    kept = passed.map((row) => kept[row]);
  }
  return kept;
}

async function resolved(crs: CrsInput | undefined): Promise<Crs | undefined> {
  if (crs === undefined) return undefined;
  const { resolveCrs } = await import('../../../vector/crs/resolve.js');
  return resolveCrs(crs, 'The option `crs` of the raster');
}

async function openFiles(
  locations: readonly string[],
  options: SceneOptions,
  job: Job,
): Promise<Scene[]> {
  const calls = Array.from({ length: Math.ceil(locations.length / FILES_PER_TASK) }, (_, task) => {
    const batch = locations.slice(task * FILES_PER_TASK, (task + 1) * FILES_PER_TASK);
    return openScenes.call({ locations: batch, options }, {});
  });
  const scenes = (await job.runAll('read headers', calls)).flatMap(({ summary }) => summary);
  const odd = scenes.find((scene) => scene.bands.size !== scenes[0].bands.size);
  if (odd) {
    throw new GeoframesError(
      'TYPE_MISMATCH',
      `${scenes[0].label} has ${scenes[0].bands.size} bands but ${odd.label} has ${odd.bands.size}. ` +
        'To read only the first few of each file, name them with the option `bands`.',
    );
  }
  return scenes;
}

export const operator: Operator<RasterSourceArgs, BoundRasterSource> = {
  async bind({ from, options, filters }, _, job) {
    const sources = 'patterns' in from ? await listFiles(from.patterns) : [null];
    const time: TimeField = { name: TIME, type: 'date', unset: options.time === undefined };
    const listedSchema: Schema = [{ name: SOURCE, type: 'string' }, time];
    const listed = listing(sources, options);
    const kept = await keptRows(listed, listedSchema, filters, job);

    const { bands, nodata, scale, offset, raw } = options;
    const sceneOptions = { bands, nodata, scale, offset, raw, crs: await resolved(options.crs) };
    // Even when every file is filtered out, one has to tell the names of the bands.
    const locations = kept.length > 0 ? Array.from(kept, (row) => sources[row]!) : [sources[0]!];
    const opened =
      'arrays' in from
        ? [arrayScene(from.arrays, sceneOptions)]
        : await openFiles(locations, sceneOptions, job);
    const scenes = opened.slice(0, kept.length);
    if (scenes.reduce((sum, { grid }) => sum + grid.width * grid.height, 0) >= LARGE_PIXELS) {
      job.warmUp(scanZonalBlock);
    }

    const crs = textColumn(scenes.map(({ grid }) => grid.crs && crsText(grid.crs)));
    const catalog = withColumns(takeRows(listed, kept), [[CRS, crs]]);
    const schema: Schema = [
      ...listedSchema,
      { name: CRS, type: 'string' },
      { name: EXTENT, type: 'object' },
      ...[...opened[0].bands.keys()].map((name) => ({ name, type: 'tile' as const })),
    ];
    return { args: { scenes, catalog, listed: sources.length, filters }, schema };
  },

  describe({ args: { scenes, listed, filters } }) {
    const where = filters.map(({ text }) => ` where ${text}`).join('');
    const labels = listNames(
      scenes.map(({ label }) => label),
      3,
    );
    const bands = listNames(scenes.at(0)?.bands.keys() ?? []) || 'none';
    return `read ${scenes.length} of ${listed} rasters${where} (${labels}), bands ${bands}`;
  },

  prune: () => ({ inputs: [] }),

  scenes: ({ args }) => args,

  *run({ args, schema }) {
    for (const table of tileRows(args, schema)) yield replay([toHandle(table)]);
  },
};
