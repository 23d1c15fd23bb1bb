// What ships with a job, so that executors need only Node.
import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { packageFile } from '../package-files.js';

interface Manifest {
  readonly version: string;
  readonly dependencies?: Readonly<Record<string, string>>;
}

function manifestIn(folder: string): Manifest {
  return JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as Manifest;
}

let versionAtStart: string | undefined;

export function packageVersion(): string {
  return (versionAtStart ??= manifestIn(packageFile('.')).version);
}

function findPackage(name: string, from: string): string | undefined {
  const folders =
    createRequire(join(from, 'package.json')).resolve.paths(`${name}/package.json`) ?? [];
  const found = folders.map((folder) => join(folder, name)).find((folder) => existsSync(folder));
  return found && realpathSync(found);
}

/** Each file or folder to ship, and its place in the bundle. */
export function bundleContents(): [source: string, target: string][] {
  const contents = ['package.json', 'dist', 'data'].map((name): [string, string] => [
    packageFile(name),
    name,
  ]);
  const topLevel = new Map<string, string>();
  // A package goes to the top, unless another version is there or comes first on the way up.
  const due = [{ folder: packageFile('.'), target: '.', nested: new Map<string, string>() }];
  for (const parent of due) {
    const nested = new Map(parent.nested);
    for (const name of Object.keys(manifestIn(parent.folder).dependencies ?? {})) {
      const folder = findPackage(name, parent.folder);
      const visible = nested.get(name) ?? topLevel.get(name);
      if (!folder || folder === visible || name.startsWith('@types/')) continue;
      const target = join(visible ? parent.target : '.', 'node_modules', name);
      (visible ? nested : topLevel).set(name, folder);
      contents.push([folder, target]);
      due.push({ folder, target, nested: visible ? nested : new Map<string, string>() });
    }
  }
  return contents;
}
