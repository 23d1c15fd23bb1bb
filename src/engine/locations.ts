import { existsSync } from 'node:fs';
import { extname, isAbsolute } from 'node:path';
import { fileURLToPath } from 'node:url';
import { invalidArgument } from './arguments.js';
import type { FileRef } from './byte-source.js';
import { GeoframesError } from './errors.js';
import { isHttp, isRemote, isS3 } from './urls.js';

/** A path, a glob, or an `http(s)://`, `s3://` or `file://` URL; or a list of them. */
export type Source = string | URL | readonly (string | URL)[];

const GOOGLE =
  "Use https://storage.googleapis.com/BUCKET/KEY, or s3://BUCKET/KEY with HMAC keys and configure({ s3: { endpoint: 'https://storage.googleapis.com' } }), or mount the bucket with gcsfuse.";
const AZURE =
  'Use https://ACCOUNT.blob.core.windows.net/CONTAINER/KEY, with a SAS token if it is private, or an S3 gateway, or mount the container with blobfuse.';
const HADOOP =
  'Reach it over HTTP (WebHDFS or HttpFS), through an S3 gateway, or mount it (NFS gateway or FUSE) and give the path.';

function wayAround(scheme: string): string {
  if (/^(gs|gcs)$/.test(scheme)) return GOOGLE;
  if (/^(az|abfss?|wasbs?|adl)$/.test(scheme)) return AZURE;
  if (/^(s?web)?hdfs$/.test(scheme)) return HADOOP;
  if (/^s3[an]$/.test(scheme)) return 'Write it as s3://.';
  return 'Reach the file over HTTP or S3, or mount it and give the path.';
}

/** Checks a path or URL without touching any file. A `file://` URL becomes a path. */
export function toPath(given: string | URL): string {
  const text: unknown = given instanceof URL ? given.href : given;
  if (typeof text !== 'string' || text === '') {
    throw invalidArgument('A source', 'a path, a glob, a URL or a list of them', given);
  }
  const scheme = /^([a-z][a-z0-9+.-]+):\/\//i.exec(text)?.[1].toLowerCase();
  if (scheme === undefined) return text;
  if (scheme === 'file') return fileURLToPath(text);
  if (scheme === 's3') {
    if (!/^s3:\/\/[^/]*[:@]/i.test(text))
      return given instanceof URL ? decodeURIComponent(text) : text;
    const message =
      'An s3:// location cannot hold credentials or a port. Give them to configure({ s3 }).';
    throw new GeoframesError('INVALID_ARGUMENT', message);
  }
  if (isHttp(text)) {
    // Its normal form has no blanks, so that a message shows where it ends.
    if (URL.canParse(text)) return new URL(text).href;
    throw new GeoframesError(
      'INVALID_ARGUMENT',
      `A source starts with ${scheme}:// but is not a valid URL.`,
    );
  }
  throw new GeoframesError(
    'UNSUPPORTED',
    `${scheme}:// locations are not supported. ${wayAround(scheme)}`,
  );
}

export function toPatterns(source: Source): string[] {
  const list = (Array.isArray(source) ? source : [source]) as readonly (string | URL)[];
  if (list.length === 0) throw invalidArgument('A source', 'at least one path', list);
  return list.map(toPath);
}

async function matchesOf(pattern: string): Promise<string[]> {
  if (isS3(pattern)) return (await import('./remote/s3/glob.js')).globS3(pattern);
  const { glob } = await import('tinyglobby');
  const slashed = process.platform === 'win32' ? pattern.replaceAll('\\', '/') : pattern;
  // Brackets as in "Program Files (x86)" are part of a name far more often than of a pattern.
  return glob(slashed.replace(/(?<!\\)[()]/g, '\\$&'), {
    absolute: isAbsolute(pattern),
    expandDirectories: false,
  });
}

/** The files that patterns name: lists keep their order, and each glob's matches are sorted. */
export async function listFiles(patterns: readonly string[]): Promise<string[]> {
  const files: string[] = [];
  for (const pattern of patterns) {
    if (!/[*?[{]/.test(pattern) || isHttp(pattern) || existsSync(pattern)) {
      files.push(pattern);
      continue;
    }
    const matches = await matchesOf(pattern);
    if (matches.length === 0) {
      throw new GeoframesError('FILE_NOT_FOUND', `No file matches ${pattern}.`);
    }
    for (const match of matches.sort()) files.push(match);
  }
  return files;
}

/** The file beside another with `extension` ('.prj') in place of its own, in either case. */
export async function findSidecar(
  file: string | FileRef,
  extension: string,
): Promise<string | undefined> {
  const location = typeof file === 'string' ? file : (file.url ?? file.location);
  if (isRemote(location)) {
    return (await import('./remote/sidecars.js')).findRemoteSidecar(location, extension);
  }
  const stem = location.slice(0, location.length - extname(location).length);
  const candidates = [stem + extension, stem + extension.toUpperCase()];
  return candidates.find((candidate) => existsSync(candidate));
}
