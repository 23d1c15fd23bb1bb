import { withBytes } from '../../engine/byte-source.js';
import { GeoframesError } from '../../engine/errors.js';
import { findSidecar } from '../../engine/locations.js';
import { readNodata } from './bands.js';
import { readDirectories, type Directory } from './directory.js';
import { readImage, type Image } from './image.js';
import { appended } from './sidecars.js';

/** What marks pixels as missing, besides nodata. */
export type Mask =
  /** Zeros in another image, which has one band or one for each. */
  | { readonly kind: 'image'; readonly image: Image }
  /** Every band having its value of this colour at once. */
  | { readonly kind: 'colour'; readonly colour: readonly number[] }
  /** Zeros in the last band, for the other bands that have no nodata value. */
  | { readonly kind: 'alpha' };

export const SUBFILE = { overview: 1, mask: 4 } as const;

function fits(mask: Image, image: Image): boolean {
  const bandsFit = mask.bandCount === 1 || mask.bandCount === image.bandCount;
  return bandsFit && mask.width === image.width && mask.height === image.height;
}

async function internalMask(image: Image, others: readonly Directory[]): Promise<Image | null> {
  for (const directory of others) {
    const type = (await directory.number('NewSubfileType')) ?? 0;
    if (type & SUBFILE.overview) continue;
    // What follows another page belongs to that page.
    if (!(type & SUBFILE.mask)) break;
    const mask = await readImage(image.file, directory);
    if (fits(mask, image)) return mask;
  }
  return null;
}

async function externalMask(image: Image): Promise<Image | null> {
  const { location } = image.file;
  const found = await findSidecar(image.file, appended(location, '.msk'));
  if (found === undefined) return null;
  const mask = await withBytes(found, async (source) =>
    readImage(source.ref, (await readDirectories(source))[0]),
  );
  if (fits(mask, image)) return mask;
  const [its, wanted] = [mask, image].map((i) => `${i.width} × ${i.height} × ${i.bandCount}`);
  const message = `The mask ${found} is ${its}, but ${location} is ${wanted}. Make the mask again or delete it.`;
  throw new GeoframesError('GRID_MISMATCH', message);
}

/** The mask that GDAL would choose. `nodataValues` is its NODATA_VALUES metadata item. */
export async function findMask(
  image: Image,
  others: readonly Directory[],
  nodataValues: string | undefined,
  lastBandIsAlpha: boolean,
  hasSidecars: boolean,
): Promise<Mask | null> {
  const stored =
    (await internalMask(image, others)) ?? (hasSidecars && (await externalMask(image)));
  if (stored) return { kind: 'image', image: stored };
  const { bandCount, cellType } = image;
  const words = nodataValues?.trim().split(/\s+/) ?? [];
  if (words.length === bandCount) {
    return { kind: 'colour', colour: words.map((w) => readNodata(w, cellType)?.nodata ?? NaN) };
  }
  const takesAlpha = [2, 4].includes(bandCount) && ['uint8', 'uint16'].includes(cellType);
  return takesAlpha && lastBandIsAlpha ? { kind: 'alpha' } : null;
}
