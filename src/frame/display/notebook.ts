import { createRequire } from 'node:module';

/** The part of tslab's `Display` that is used here. */
export interface Display {
  html(text: string): void;
  png(bytes: Uint8Array): void;
}

export interface Notebook {
  readonly display: Display;
  /** A display in which each output replaces the one before. */
  newDisplay(): Display;
}

const KERNEL_MODULE = /[\\/]tslab[\\/]dist[\\/]jupyter\.js$/;

let found: Notebook | null | undefined;

/** The kernel is seldom installed beside us, so it is looked for among the loaded modules. */
function findKernel(): Notebook | null {
  if (!('__tslab__' in globalThis)) return null;
  const { cache } = createRequire(import.meta.url);
  const path = Object.keys(cache).find((name) => KERNEL_MODULE.test(name));
  return path === undefined ? null : (createRequire(path)('./public.js') as Notebook);
}

/** The tslab kernel that this code runs in, if it does. */
export function currentNotebook(): Notebook | null {
  return (found ??= findKernel());
}

/** Sends output to a stand-in for the kernel. */
export function useNotebook(notebook: Notebook | undefined): void {
  found = notebook;
}
