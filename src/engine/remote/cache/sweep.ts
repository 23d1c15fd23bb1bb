import { readdirSync, rmdirSync, statSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';
import { isAbandoned, NOTE_NAME, parseName, SHELF_NAME } from './names.js';

/** Sizes are counted as a disk spends them. */
export const UNIT_BYTES = 4096;

export const unitsOf = (bytes: number): number => Math.ceil(bytes / UNIT_BYTES);

/** Says whether it went. */
export function remove(path: string, how: (path: string) => void = unlinkSync): boolean {
  try {
    how(path);
    return true;
  } catch {
    return false;
  }
}

export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

interface Stored {
  readonly path: string;
  readonly units: number;
  readonly usedAt: number;
}

/** Removes abandoned drafts, then the least recently used files. Returns the units left. */
export function sweep(folder: string, mostUnits: number): number {
  const files: Stored[] = [];
  const visit = (parent: string, name: string): void => {
    const path = join(parent, name);
    const file = parseName(name);
    if (file?.owner) {
      if (isAbandoned(file, path)) remove(path);
    } else if (file ?? NOTE_NAME.test(name)) {
      const stats = statSync(path, { throwIfNoEntry: false });
      if (stats) files.push({ path, units: unitsOf(stats.size), usedAt: stats.mtimeMs });
    }
  };
  const shelves: string[] = [];
  for (const name of namesIn(folder)) {
    if (SHELF_NAME.test(name)) shelves.push(join(folder, name));
    else visit(folder, name);
  }
  for (const shelf of shelves) for (const name of namesIn(shelf)) visit(shelf, name);

  let left = files.reduce((sum, { units }) => sum + units, 0);
  if (left <= mostUnits) return left;
  for (const { path, units } of files.sort((a, b) => a.usedAt - b.usedAt)) {
    if (left <= mostUnits) break;
    remove(path);
    left -= units;
  }
  // Only the empty ones go.
  for (const shelf of shelves) remove(shelf, rmdirSync);
  return left;
}
