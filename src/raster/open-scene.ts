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
}

function sceneOfTiff(tiff: TiffFile, options: SceneOptions): Scene {
  const { location } = tiff.file;
  const names = options.bands ?? tiff.bands.map((_, band) => `b${band + 1}`);
  if (names.length > tiff.bands.length) {
    throw new GeoframesError(
      'INVALID_ARGUMENT',
      `The option \`bands\` names ${listNames(names)}, but ${location} has only ${tiff.bands.length}.`,
    );
  }
  const bands = names.map((name, band): [string, Band] => [
    name,
    {
      node: withNodata({ kind: 'tiff', tiff, band } as TiffNode, options.nodata),
      scale: options.raw ? 1 : (options.scale ?? tiff.bands[band].scale),
      offset: options.raw ? 0 : (options.offset ?? tiff.bands[band].offset),
    },
  ]);
  const { grid, tileWidth } = tiff;
  const isStrips = tileWidth === grid.width;
  const tileHeight = isStrips ? stripTileHeight(tileWidth, tiff.tileHeight) : tiff.tileHeight;
  return { label: location, grid, tileWidth, tileHeight, bands: new Map(bands) };
}

/** A scene as a file gives it. */
export interface OpenedScene extends Scene {
  /** In milliseconds since 1970, if the file tells it. */
  readonly time?: number;
}

/** The scenes of a file: one, or one for each time step. It reads headers, and no pixel. */
export async function openFile(
  location: string,
  options: SceneOptions,
  warn: Warn,
): Promise<OpenedScene[]> {
  return [sceneOfTiff(await openTiff(location, { crs: options.crs }, warn), options)];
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
  const scenes: OpenedScene[][] = [];
  for (const { location, options } of files) scenes.push(await openFile(location, options, warn));
  return scenes;
};
