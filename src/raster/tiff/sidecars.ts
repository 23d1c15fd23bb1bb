import { extname } from 'node:path';
import { withBytes } from '../../engine/byte-source.js';
import { GeoframesError } from '../../engine/errors.js';
import { findSidecar } from '../../engine/locations.js';

const LARGEST_SIDECAR = 2 ** 28;

export interface Sidecar {
  readonly location: string;
  readonly text: string;
}

/** The extension that names a file by adding to the whole name, as in `dem.tif.msk`. */
export function appended(location: string, suffix: string): string {
  return extname(location) + suffix;
}

/** The first of the text files beside `location` that exists and is not blank. */
export async function readSidecar(
  location: string,
  extensions: readonly string[],
): Promise<Sidecar | undefined> {
  for (const extension of extensions) {
    const found = await findSidecar(location, extension);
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
