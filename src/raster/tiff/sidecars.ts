import { extname } from 'node:path';
import { withBytes, type FileRef } from '../../engine/byte-source.js';
import { GeoframesError } from '../../engine/errors.js';
import { findSidecar } from '../../engine/locations.js';
import { remoteContext } from '../../engine/remote/context.js';
import type { Directory } from './directory.js';

const LARGEST_SIDECAR = 2 ** 28;

export interface Sidecar {
  readonly location: string;
  readonly text: string;
}

/** The extension that names a file by adding to the whole name, as in `dem.tif.msk`. */
export function appended(location: string, suffix: string): string {
  return extname(location) + suffix;
}

/**
 * The file, if sidecars are to be looked for beside it. On a server each look costs a request, so a
 * tiled file that tells its own place is taken to be complete, as a COG is.
 */
export function withSidecars(file: FileRef, directory: Directory): FileRef | undefined {
  if (file.url === undefined || remoteContext().http?.sidecars) return file;
  const isPlaced = directory.field('ModelPixelScale') ?? directory.field('ModelTransformation');
  return isPlaced && directory.field('TileWidth') ? undefined : file;
}

/** The first of the text files beside `file` that exists and is not blank. */
export async function readSidecar(
  file: FileRef | undefined,
  extensions: readonly string[],
): Promise<Sidecar | undefined> {
  if (!file) return undefined;
  for (const extension of extensions) {
    const found = await findSidecar(file, extension);
    if (found === undefined) continue;
    const bytes = await withBytes(found, (source) => {
      if (source.ref.size <= LARGEST_SIDECAR) return source.read(0, source.ref.size);
      const message = `${found} has ${source.ref.size} bytes; the limit for a sidecar is 256 MiB.`;
      throw new GeoframesError('LIMIT_EXCEEDED', message);
    });
    const encoding = bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf-16le' : 'utf-8';
    const text = new TextDecoder(encoding).decode(bytes).trim();
    if (text !== '') return { location: found, text };
  }
  return undefined;
}
