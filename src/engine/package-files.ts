import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

let packageRoot: string | undefined;

/** The path of a file that ships with geoframes, whether this code runs from src/ or dist/. */
export function packageFile(relativePath: string): string {
  packageRoot ??= dirname(createRequire(import.meta.url).resolve('geoframes/package.json'));
  return join(packageRoot, relativePath);
}

/** Instantiates the module built from assembly/`name`.ts. */
export function loadWasm<Exports>(name: string): Exports & { memory: WebAssembly.Memory } {
  const module = new WebAssembly.Module(readFileSync(packageFile(`dist/${name}.wasm`)));
  return new WebAssembly.Instance(module).exports as Exports & { memory: WebAssembly.Memory };
}

/** Loads a user's own module, which may be an ES module that awaits at its top level. */
export function importModule(url: string): Promise<Record<string, unknown>> {
  return import(/* @vite-ignore */ url) as Promise<Record<string, unknown>>;
}
