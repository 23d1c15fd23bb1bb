// Opens the files of a catalog's rows, and lines their bands up.
import { GeoframesError, listNames } from '../../../engine/errors.js';
import type { Job } from '../../../engine/job.js';
import { stackScenes } from '../../../raster/align.js';
import { MISSING_BAND } from '../../../raster/gather-tiles.js';
import type { FileToOpen, OpenedScene } from '../../../raster/open-scene.js';
import { TIME, type SceneSet, type TimeField } from '../../../raster/scene-set.js';
import { loadSceneKinds, withNodata, type Scene } from '../../../raster/scene.js';
import type { NumericColumn } from '../../../table/column.js';
import {
  columnOf,
  selectColumns,
  takeRows,
  withColumns,
  type Table,
} from '../../../table/table.js';
import { GridFiles, inBandOrder, type NamedAsset } from './catalog-grids.js';
import type { Catalog, CatalogRows } from './catalog.js';
import { openFiles, warmUpFor } from './source.js';

export class CatalogOpener {
  private readonly grids: GridFiles;

  constructor(
    private readonly catalog: Catalog,
    private readonly bands: readonly string[],
    private readonly columns: readonly string[],
    private readonly job: Job,
  ) {
    this.grids = new GridFiles(catalog, (assets) => this.openAssets(assets), job.warn);
  }

  async open(part: CatalogRows, rows: Int32Array): Promise<SceneSet> {
    const all = Array.from(rows, (row) => assetsOf(part, row, this.catalog.bands));
    const assets = all.map((own) => {
      const used = own.filter(([band]) => this.bands.includes(band));
      return used.length > 0 ? used : own.slice(0, 1);
    });
    const files = await this.openAssets(assets.flat());
    let next = 0;
    const used = assets.map(({ length }) => files.slice(next, (next += length)));
    const shaping = await this.grids.open(all, used);
    const listedTimes = columnOf<NumericColumn>(part.table, TIME).values;
    const scenes: Scene[] = [];
    const sceneRows: number[] = [];
    const times: number[] = [];
    for (const [i, row] of rows.entries()) {
      for (const step of this.stepsOf(used[i])) {
        scenes.push(await this.stack(inBandOrder([...step, ...shaping[i]], this.catalog)));
        sceneRows.push(row);
        times.push(this.hasTime ? listedTimes[row] : (step[0].time ?? NaN));
      }
    }
    warmUpFor(scenes, this.job);
    const time: NumericColumn = { type: 'date', values: Float64Array.from(times) };
    const table = this.columnsOf(part, Int32Array.from(sceneRows));
    return { scenes, catalog: withColumns(table, [[TIME, time]]) };
  }

  /** Scenes with no tile, which stand for rows whose files are not needed. */
  unopened(part: CatalogRows, all: Int32Array): SceneSet {
    const rows = all.filter(
      (row) => part.open !== undefined || assetsOf(part, row, this.catalog.bands).length,
    );
    const scene: Scene = {
      label: this.catalog.verb,
      grid: { width: 1, height: 1, transform: [0, 1, 0, 0, 0, -1], crs: null },
      tileWidth: 1,
      tileHeight: 1,
      bands: new Map(this.bands.map((name) => [name, MISSING_BAND])),
      keptTiles: new Int32Array(),
    };
    return { scenes: Array.from(rows, () => scene), catalog: this.columnsOf(part, rows) };
  }

  private columnsOf({ table }: CatalogRows, rows: Int32Array): Table {
    const names = [...new Set([...this.columns, TIME])].filter((name) => table.columns.has(name));
    return takeRows(selectColumns(table, names), rows);
  }

  private get hasTime(): boolean {
    const { unset, inFiles }: TimeField = this.catalog.columns[1];
    return !unset && !inFiles;
  }

  /** For each asset, its scenes, each with the one band. */
  private async openAssets(assets: readonly NamedAsset[]): Promise<OpenedScene[][]> {
    const { options } = this.catalog;
    const files = new Map<string, FileToOpen>();
    const keys = assets.map(([band, { location }]) => {
      // Of several variables, a band takes the one of its name.
      const variable = [options.variable].flat().includes(band) ? band : options.variable;
      const key = JSON.stringify([location, variable]);
      files.set(key, { location, options: { ...options, variable } });
      return key;
    });
    const located = Array.from(files.values(), async (file) => ({
      ...file,
      location: (await this.catalog.locate?.(file.location)) ?? file.location,
    }));
    const opened = await openFiles(await Promise.all(located), this.job);
    const byKey = new Map([...files.keys()].map((key, i) => [key, opened[i]]));
    return assets.map((named, i) =>
      byKey.get(keys[i])!.map((scene) => this.withBand(scene, named)),
    );
  }

  private withBand(scene: OpenedScene, [name, asset]: NamedAsset): OpenedScene {
    const { options, verb } = this.catalog;
    const names = [...scene.bands.keys()];
    const isNamed = names.includes(name) && !/^b\d+$/.test(name);
    const band = scene.bands.get(isNamed && !asset.band ? name : names[asset.band ?? 0]);
    if (!band) {
      const message = `${verb}: '${name}' is band ${(asset.band ?? 0) + 1} of ${scene.label}, which has only ${names.length}.`;
      throw new GeoframesError('INVALID_ARGUMENT', message);
    }
    if (names.length > 1 && !isNamed && asset.band === undefined) {
      const message = `${verb}: the files of '${name}' have ${names.length} bands, and only the first is read. For all of them, use RasterFrame.read(paths).`;
      this.job.warn('DROPPED_DATA', message);
    }
    const isScaled = !options.raw && (asset.scale ?? asset.offset) !== undefined;
    const scaling = isScaled && {
      scale: options.scale ?? asset.scale ?? 1,
      offset: options.offset ?? asset.offset ?? 0,
    };
    const own = { ...band, ...scaling, node: withNodata(band.node, asset.nodata) };
    return { ...scene, bands: new Map([[name, own]]) };
  }

  /** The scenes of one row's files, time step by time step. */
  private stepsOf(files: readonly OpenedScene[][]): OpenedScene[][] {
    const { verb } = this.catalog;
    if (files.length === 0) {
      this.job.warn('DROPPED_DATA', `${verb}: rows that name no file are left out.`);
      return [];
    }
    const [first] = files;
    const labels = (): string => listNames(files.flatMap((steps) => steps.at(0)?.label ?? []));
    if (this.hasTime && files.some((steps) => steps.length > 1)) {
      const message = `${verb}: a row has one time, but ${labels()} hold several time steps. Leave out the option \`time\`.`;
      throw new GeoframesError('INVALID_ARGUMENT', message);
    }
    const agrees = (steps: OpenedScene[]): boolean =>
      steps.length === first.length &&
      (steps.length === 1 || steps.every(({ time }, i) => time === first[i].time));
    if (!files.every(agrees)) {
      const message = `${verb}: ${labels()} do not have the same time steps. Read each, and use stack().`;
      throw new GeoframesError('TYPE_MISMATCH', message);
    }
    return first.map((_, step) => files.map((steps) => steps[step]));
  }

  private async stack(parts: readonly Scene[]): Promise<Scene> {
    const { verb, method } = this.catalog;
    await loadSceneKinds(parts);
    const scene = await stackScenes(parts, { verb, method, strict: true }, this.job.warn);
    const bands = this.bands.map((name) => [name, scene.bands.get(name) ?? MISSING_BAND] as const);
    return { ...scene, bands: new Map(bands) };
  }
}

function assetsOf(part: CatalogRows, row: number, bands: readonly string[]): NamedAsset[] {
  return bands.flatMap((band): NamedAsset[] => {
    const asset = part.asset(row, band);
    return asset ? [[band, asset]] : [];
  });
}
