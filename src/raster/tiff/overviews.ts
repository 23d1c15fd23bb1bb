// The reduced copies of an image, inside its file or in an .ovr beside it. Only shrinking needs
// them, so they are read apart from the header.
import { withBytes, type ByteSource } from '../../engine/byte-source.js';
import { findSidecar } from '../../engine/locations.js';
import type { NoInputs, Task } from '../../engine/task.js';
import { readDirectories } from './directory.js';
import { SUBFILE } from './find-mask.js';
import { readImage, type Image } from './image.js';
import type { TiffFile } from './open.js';
import { appended } from './sidecars.js';

export interface Overviews {
  /** Each reads as a file of its own. */
  readonly levels: readonly TiffFile[];
  /** How the file says that they were made, in capitals. */
  readonly method: string | undefined;
}

function asFile(tiff: TiffFile, image: Image, masks: readonly Image[]): TiffFile[] {
  const { width, height, bandCount, cellType } = image;
  if (bandCount !== tiff.image.bandCount || cellType !== tiff.image.cellType) return [];
  let { mask } = tiff;
  if (mask?.kind === 'image') {
    const own = masks.find((each) => each.width === width && each.height === height);
    if (!own) return [];
    mask = { kind: 'image', image: own };
  }
  const [x, y] = [tiff.grid.width / width, tiff.grid.height / height];
  const t = tiff.grid.transform;
  const transform = [t[0], t[1] * x, t[2] * y, t[3], t[4] * x, t[5] * y] as const;
  const grid = { ...tiff.grid, width, height, transform };
  const tiles = { tileWidth: image.blockWidth, tileHeight: image.blockHeight };
  return [{ ...tiff, ...tiles, file: image.file, grid, image, mask }];
}

async function overviewsIn(source: ByteSource, tiff: TiffFile, isOwn: boolean): Promise<Overviews> {
  const [images, masks]: Image[][] = [[], []];
  let method: string | undefined;
  for (const [index, directory] of (await readDirectories(source)).entries()) {
    const metadata = (await directory.text('GdalMetadata')) ?? '';
    method ??= /name="(?:OVERVIEW_)?RESAMPLING"[^>]*>(\w+)/i.exec(metadata)?.[1].toUpperCase();
    if (isOwn && index === 0) continue;
    const type = (await directory.number('NewSubfileType')) ?? 0;
    // What follows another page belongs to that page.
    if (isOwn && !(type & (SUBFILE.overview | SUBFILE.mask))) break;
    if (isOwn && !(type & SUBFILE.overview)) continue;
    (type & SUBFILE.mask ? masks : images).push(await readImage(source.ref, directory));
  }
  return { levels: images.flatMap((image) => asFile(tiff, image, masks)), method };
}

export const readOverviews: Task<TiffFile, NoInputs, never, Overviews> = async (tiff) => {
  const own = await withBytes(tiff.file, (source) => overviewsIn(source, tiff, true));
  if (own.levels.length > 0) return own;
  const { location } = tiff.file;
  const beside = await findSidecar(location, appended(location, '.ovr'));
  return beside ? withBytes(beside, (source) => overviewsIn(source, tiff, false)) : own;
};
