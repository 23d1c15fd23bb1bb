import { openAhead, withBytes } from '../engine/byte-source.js';
import { GeoframesError, listNames, type Warn } from '../engine/errors.js';
import type { NoInputs, Task } from '../engine/task.js';
import type { Crs } from '../vector/crs/crs.js';
import type { TiffNode } from './nodes/tiff.js';
import { withNodata, type Band, type Scene } from './scene.js';
import { openTiff, type TiffFile } from './tiff/open.js';
import { stripTileHeight } from './tiling.js';

export interface SceneOptions {
  readonly bands?: readonly string[];
  readonly crs?: Crs;
  readonly nodata?: number;
  readonly scale?: number;
  readonly offset?: number;
  readonly raw?: boolean;
  readonly variable?: string | readonly string[];
}

/** A scene as a file gives it. */
export interface OpenedScene extends Scene {
  /** In milliseconds since 1970, if the file tells it. */
  readonly time?: number;
}

/** A scene before the caller's options have named its bands and changed their meaning. */
export interface StoredScene extends Omit<OpenedScene, 'label' | 'bands'> {
  readonly bands: readonly Band[];
}

function sceneOfTiff(tiff: TiffFile): StoredScene {
  const bands = tiff.bands.map(({ scale, offset }, band): Band => {
    const node: TiffNode = { kind: 'tiff', tiff, band };
    return { node, scale, offset };
  });
  const { grid, tileWidth } = tiff;
  const isStrips = tileWidth === grid.width;
  const tileHeight = isStrips ? stripTileHeight(tileWidth, tiff.tileHeight) : tiff.tileHeight;
  return { grid, tileWidth, tileHeight, bands };
}

async function readScenes(
  location: string,
  options: SceneOptions,
  warn: Warn,
): Promise<StoredScene[]> {
  if (!/\.tiff?(\?|$)/i.test(location)) {
    const { openNetcdf } = await import('./netcdf/open.js');
    const scenes = await withBytes(location, (source) => openNetcdf(source, options, warn));
    if (scenes) return scenes;
  }
  const tiff = await openTiff(location, { crs: options.crs }, warn);
  if (options.variable === undefined) return [sceneOfTiff(tiff)];
  const message = `The option \`variable\` is for NetCDF and HDF5, and ${location} is a TIFF. Name its bands with \`bands\`.`;
  throw new GeoframesError('INVALID_ARGUMENT', message);
}

function applyOptions(scene: StoredScene, location: string, options: SceneOptions): OpenedScene {
  const names = options.bands ?? scene.bands.map((_, band) => `b${band + 1}`);
  if (names.length > scene.bands.length) {
    throw new GeoframesError(
      'INVALID_ARGUMENT',
      `The option \`bands\` names ${listNames(names)}, but ${location} has only ${scene.bands.length}.`,
    );
  }
  const bands = names.map((name, index): [string, Band] => {
    const { node, scale, offset } = scene.bands[index];
    return [
      name,
      {
        node: withNodata(node, options.nodata),
        scale: options.raw ? 1 : (options.scale ?? scale),
        offset: options.raw ? 0 : (options.offset ?? offset),
      },
    ];
  });
  return { ...scene, label: location, bands: new Map(bands) };
}

/** The scenes of a file: one, or one for each time step. It reads headers, and no pixel. */
export async function openFile(
  location: string,
  options: SceneOptions,
  warn: Warn,
): Promise<OpenedScene[]> {
  const scenes = await readScenes(location, options, warn);
  return scenes.map((scene) => applyOptions(scene, location, options));
}

export interface FileToOpen {
  readonly location: string;
  readonly options: SceneOptions;
}

export const openScenes: Task<readonly FileToOpen[], NoInputs, never, OpenedScene[][]> = async (
  files,
  _,
  { warn },
) => {
  openAhead(files.map(({ location }) => location));
  const scenes: OpenedScene[][] = [];
  for (const { location, options } of files) scenes.push(await openFile(location, options, warn));
  return scenes;
};
