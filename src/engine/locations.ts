import { existsSync } from 'node:fs';
import { extname, isAbsolute } from 'node:path';
import { fileURLToPath } from 'node:url';
import { invalidArgument } from './arguments.js';
import { GeoframesError } from './errors.js';

/** A path, a glob or a `file://` URL, or a list of them. */
export type Source = string | URL | readonly (string | URL)[];

/** Checks a path or URL without touching any file, and returns it as a path. */
export function toPath(given: string | URL): string {
  const text: unknown = given instanceof URL ? given.href : given;
  if (typeof text !== 'string' || text === '') {
    throw invalidArgument('A source', 'a path, a glob, a file:// URL or a list of them', given);
  }
  const scheme = /^([a-z][a-z0-9+.-]+):\/\//i.exec(text)?.[1].toLowerCase();
  if (scheme === undefined) return text;
  if (scheme === 'file') return fileURLToPath(text);
  const message = `${scheme}:// locations are not supported. Download or mount the file.`;
  throw new GeoframesError('UNSUPPORTED', message);
}

export function toPatterns(source: Source): string[] {
  const list = (Array.isArray(source) ? source : [source]) as readonly (string | URL)[];
  if (list.length === 0) throw invalidArgument('A source', 'at least one path', list);
  return list.map(toPath);
}

/** The files that patterns name: lists keep their order, and each glob's matches are sorted. */
export async function listFiles(patterns: readonly string[]): Promise<string[]> {
  const files: string[] = [];
  for (const pattern of patterns) {
    if (!/[*?[{]/.test(pattern) || existsSync(pattern)) {
      files.push(pattern);
      continue;
    }
    const { glob } = await import('tinyglobby');
    const slashed = process.platform === 'win32' ? pattern.replaceAll('\\', '/') : pattern;
    // Brackets as in "Program Files (x86)" are part of a name far more often than of a pattern.
    const matches = await glob(slashed.replace(/(?<!\\)[()]/g, '\\$&'), {
      absolute: isAbsolute(pattern),
      expandDirectories: false,
    });
    if (matches.length === 0) {
      throw new GeoframesError('FILE_NOT_FOUND', `No file matches ${pattern}.`);
    }
    for (const match of matches.sort()) files.push(match);
  }
  return files;
}

/** The file beside `location` with `extension` ('.prj') in place of its own, in either case. */
export function findSidecar(location: string, extension: string): Promise<string | undefined> {
  const stem = location.slice(0, location.length - extname(location).length);
  const candidates = [stem + extension, stem + extension.toUpperCase()];
  return Promise.resolve(candidates.find((candidate) => existsSync(candidate)));
}
