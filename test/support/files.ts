import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll } from 'vitest';

/** A folder for one test file. The function gives a path in it, and writes content if given. */
export function temporaryFiles() {
  const folder = mkdtempSync(join(tmpdir(), 'geoframes-test-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return (name: string, content?: string | Uint8Array) => {
    const path = join(folder, name);
    mkdirSync(dirname(path), { recursive: true });
    if (content !== undefined) writeFileSync(path, content);
    return path;
  };
}

/** A path in the folder of real files that the peer suites read. */
export function dataFile(...path: string[]) {
  const folder = process.env.GEOFRAMES_DATA;
  if (!folder) throw new Error('Set GEOFRAMES_DATA to the folder of real test files.');
  return join(folder, ...path);
}
