// Opens the files of a catalog's rows, and lines their bands up.
import { GeoframesError, listNames } from '../../../engine/errors.js';
import type { Job } from '../../../engine/job.js';
import { finestOf, stackScenes } from '../../../raster/align.js';
import { MISSING_BAND } from '../../../raster/gather-tiles.js';
import { sameGrid } from '../../../raster/grid.js';
import type { FileToOpen, OpenedScene } from '../../../raster/open-scene.js';
import { TIME, type SceneSet, type TimeField } from '../../../raster/scene-set.js';
import { loadSceneKinds, withNodata, type Scene } from '../../../raster/scene.js';
import type { NumericColumn } from '../../../table/column.js';
import { columnOf, selectColumns, takeRows, withColumns } from '../../../table/table.js';
import type { Asset, Catalog, CatalogRows } from './catalog.js';
import { openFiles, warmUpFor } from './source.js';

type NamedAsset = readonly [band: string, asset: Asset];

export class CatalogOpener {
  /** The bands whose files are opened: those wanted, and any that the grid depends on. */
  private opened: readonly string[] | undefined;

  constructor(
    private readonly catalog: Catalog,
    private readonly bands: readonly string[],
    private readonly columns: readonly string[],
    private readonly job: Job,
  ) {}

  async open(part: CatalogRows, rows: Int32Array): Promise<SceneSet> {
    const opened = (this.opened ??= await this.bandsToOpen(part, rows[0]));
    const assets = Array.from(rows, (row) => {
      const own = assetsOf(part, row, opened);
      return own.length > 0 ? own : assetsOf(part, row, this.catalog.bands).slice(0, 1);
    });
    const files = await this.openAssets(assets.flat());
    const listedTimes = columnOf<NumericColumn>(part.table, TIME).values;
    const scenes: Scene[] = [];
    const sceneRows: number[] = [];
    const times: number[] = [];
    let next = 0;
    for (const [i, row] of rows.entries()) {
      const own = files.slice(next, (next += assets[i].length));
      for (const step of this.stepsOf(own)) {
        scenes.push(await this.stack(step));
        sceneRows.push(row);
        times.push(this.hasTime ? listedTimes[row] : (step[0].time ?? NaN));
      }
    }
    warmUpFor(scenes, this.job);
    const names = this.columns.filter((name) => part.table.columns.has(name));
    const table = takeRows(selectColumns(part.table, names), Int32Array.from(sceneRows));
    const time: NumericColumn = { type: 'date', values: Float64Array.from(times) };
    return { scenes, catalog: withColumns(table, [[TIME, time]]) };
  }

  private get hasTime(): boolean {
    return !(this.catalog.columns[1] as TimeField).unset;
  }

  /** A scene's grid is that of its finest band, used or not. The first row tells which that is. */
  private async bandsToOpen(part: CatalogRows, row: number): Promise<readonly string[]> {
    const all = this.catalog.bands;
    const wanted = this.bands.length > 0 ? all.filter((b) => this.bands.includes(b)) : [all[0]];
    if (wanted.length === all.length) return all;
    const quiet = (): void => undefined;
    // A band that is not used must not fail the query.
    const tried = await Promise.allSettled(
      assetsOf(part, row, all).map(async (asset) => (await this.openAssets([asset]))[0][0]),
    );
    const scenes = tried.flatMap((each) => (each.status === 'fulfilled' && each.value) || []);
    const nameOf = ({ bands }: Scene): string => [...bands.keys()][0];
    const used = scenes.filter((scene) => wanted.includes(nameOf(scene)));
    if (used.length === 0) return wanted;
    const [a, b] = [await finestOf(used, quiet), await finestOf(scenes, quiet)];
    const isSame =
      sameGrid(a.grid, b.grid) && a.tileWidth === b.tileWidth && a.tileHeight === b.tileHeight;
    if (isSame) return wanted;
    const finest = scenes.find(({ grid }) => grid.transform[1] === b.grid.transform[1])!;
    return all.filter((band) => [...wanted, nameOf(scenes[0]), nameOf(finest)].includes(band));
  }

  /** For each asset, its scenes, each with the one band. */
  private async openAssets(assets: readonly NamedAsset[]): Promise<OpenedScene[][]> {
    const { options } = this.catalog;
    const files = new Map<string, FileToOpen>();
    for (const [, { location }] of assets) files.set(location, { location, options });
    const located = Array.from(files.values(), async (file) => ({
      ...file,
      location: (await this.catalog.locate?.(file.location)) ?? file.location,
    }));
    const opened = await openFiles(await Promise.all(located), this.job);
    const byLocation = new Map([...files.keys()].map((location, i) => [location, opened[i]]));
    return assets.map((named) =>
      byLocation.get(named[1].location)!.map((scene) => this.withBand(scene, named)),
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
