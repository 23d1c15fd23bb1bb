// A scene's grid is that of its finest band, used or not. This finds the unused files that decide it.
import { GeoframesError, type Warn } from '../../../engine/errors.js';
import { finestOf } from '../../../raster/align.js';
import { pixelSize, sameGrid } from '../../../raster/grid.js';
import type { Scene } from '../../../raster/scene.js';
import type { Asset, Catalog } from './catalog.js';

export type NamedAsset = readonly [band: string, asset: Asset];

/** A band whose files have failed to open this often is taken not to matter. */
const MOST_FAILURES = 3;

const bandOf = ({ bands }: Scene): string => [...bands.keys()][0];

/** Scenes of one band each, in the order of the catalog's bands. */
export function inBandOrder(scenes: readonly Scene[], { bands }: Catalog): Scene[] {
  return scenes.toSorted((a, b) => bands.indexOf(bandOf(a)) - bands.indexOf(bandOf(b)));
}

function shapeOf(scene: Scene): string {
  const sizes = pixelSize(scene.grid).map((size) => size.toPrecision(3));
  return `${bandOf(scene)} ${sizes.join(' ')}`;
}

/** Those of `all` that give it another grid or other tiles than `used` alone would have. */
async function decidersOf(all: readonly Scene[], used: readonly Scene[]): Promise<Scene[]> {
  const quiet = (): void => undefined;
  const [a, b] = [await finestOf(used, quiet), await finestOf(all, quiet)];
  const isSame =
    sameGrid(a.grid, b.grid) && a.tileWidth === b.tileWidth && a.tileHeight === b.tileHeight;
  if (isSame) return [];
  return [all[0], all.find(({ grid }) => grid.transform[1] === b.grid.transform[1])!];
}

export class GridFiles {
  /** By the pixel sizes of a row's used files: whether each unused band seen so far decides. */
  private readonly decides = new Map<string, Map<string, boolean>>();
  private readonly failures = new Map<string, number>();

  constructor(
    private readonly catalog: Catalog,
    private readonly openAssets: (assets: readonly NamedAsset[]) => Promise<Scene[][]>,
    private readonly warn: Warn,
  ) {}

  /** For rows with these assets, and the time steps of these used files, the scenes to add. */
  async open(assets: readonly NamedAsset[][], files: readonly Scene[][][]): Promise<Scene[][]> {
    const needed: NamedAsset[][] = [];
    for (const [row, own] of files.entries()) {
      const used = own.flatMap((steps) => steps.slice(0, 1));
      needed.push(used.length > 0 ? await this.decidersOfRow(assets[row], used) : []);
    }
    const all = needed.flat();
    const scenes = await this.tryToOpen(all);
    const lost = all.find((_, i) => !scenes[i]);
    if (lost) {
      const message = `${this.catalog.verb}: some files of '${lost[0]}' cannot be opened. That band is not used, but it sets the grid, so those scenes have the grid of the other bands.`;
      this.warn('GUESSED_INPUT', message);
    }
    let next = 0;
    return needed.map(({ length }) => scenes.slice(next, (next += length)).flatMap((s) => s ?? []));
  }

  private async decidersOfRow(assets: NamedAsset[], used: Scene[]): Promise<NamedAsset[]> {
    const shape = used.map(shapeOf).join();
    const known = this.decides.get(shape) ?? new Map<string, boolean>();
    this.decides.set(shape, known);
    const usedBands = used.map(bandOf);
    const unused = assets.filter(
      ([band]) => !usedBands.includes(band) && known.get(band) !== false,
    );
    const failuresOf = (band: string): number => this.failures.get(band) ?? 0;
    if (unused.some(([band]) => !known.has(band) && failuresOf(band) < MOST_FAILURES)) {
      const tried = await this.tryToOpen(unused);
      const others = tried.flatMap((scene) => scene ?? []);
      const deciders = await decidersOf(inBandOrder([...used, ...others], this.catalog), used);
      for (const [i, [band]] of unused.entries()) {
        const scene = tried[i];
        if (scene) known.set(band, deciders.includes(scene));
        else this.failures.set(band, failuresOf(band) + 1);
      }
    }
    return unused.filter(([band]) => known.get(band));
  }

  /** A band that is not used must not fail the query. */
  private async tryToOpen(assets: readonly NamedAsset[]): Promise<(Scene | undefined)[]> {
    if (assets.length === 0) return [];
    try {
      const firstBands = assets.map(([name, asset]): NamedAsset => [name, { ...asset, band: 0 }]);
      return (await this.openAssets(firstBands)).map((steps) => steps.at(0));
    } catch (error) {
      if (!(error instanceof GeoframesError) || error.code === 'CANCELLED') throw error;
      if (assets.length === 1) return [undefined];
      return (await Promise.all(assets.map((asset) => this.tryToOpen([asset])))).flat();
    }
  }
}
