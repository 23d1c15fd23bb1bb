import { mkdtemp } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { extname, join } from 'node:path';
import { writeAtomically } from '../../engine/atomic-write.js';
import { GeoframesError, listNames } from '../../engine/errors.js';
import { toPath } from '../../engine/locations.js';

/** The option `path`, checked before any work is done. */
export function targetOf(
  verb: string,
  given: string | URL | undefined,
  extensions: readonly string[],
): string | undefined {
  if (given === undefined) return undefined;
  const path = toPath(given);
  if (extensions.includes(extname(path).toLowerCase())) return path;
  const message = `${verb} cannot write ${path}: the extension must be one of ${listNames(extensions)}.`;
  throw new GeoframesError('UNSUPPORTED', message);
}

/** Without a path, it writes a temporary file called `name`, and prints where that is. */
export async function save(
  content: Uint8Array | string,
  path: string | undefined,
  name: string,
): Promise<void> {
  const target = path ?? join(await mkdtemp(join(tmpdir(), 'geoframes-')), name);
  await writeAtomically(target, [content]);
  if (path === undefined) console.log(`Saved as ${target}`);
}
