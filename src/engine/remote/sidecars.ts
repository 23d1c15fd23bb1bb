import { posix } from 'node:path';
import { bareUrl, isNamedByPath } from '../urls.js';
import type { RemoteRef } from './download.js';
import { openRemote } from './remote-file.js';
import { Refusal } from './request.js';

/** Shapefiles are the ones that turn up with parts in either case. */
const IN_EITHER_CASE = /^\.(shx|dbf|prj|cpg)$/i;

/** A server cannot be asked what lies beside a file, so each name costs a request. */
export async function findRemoteSidecar(
  location: string,
  extension: string,
): Promise<string | undefined> {
  if (!isNamedByPath(location)) return undefined;
  const queryAt = bareUrl(location) === location ? -1 : location.search(/[?#]/);
  const [path, query] =
    queryAt < 0 ? [location, ''] : [location.slice(0, queryAt), location.slice(queryAt)];
  const own = posix.extname(path);
  const spellings = IN_EITHER_CASE.test(extension)
    ? [extension, extension.toUpperCase()]
    : [extension];
  if (own !== own.toLowerCase()) spellings.reverse();
  for (const spelling of spellings) {
    const candidate = path.slice(0, path.length - own.length) + spelling + query;
    try {
      // Some servers answer every unknown path with a page of their own.
      if (!((await openRemote(candidate)).ref as RemoteRef).isWebPage) return candidate;
    } catch (thrown) {
      // A bucket that may not be listed answers 403 for a key that it lacks.
      if (!(thrown instanceof Refusal)) throw thrown;
    }
  }
  return undefined;
}
