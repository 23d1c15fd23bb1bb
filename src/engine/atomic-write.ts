import { open, realpath, rename, rm, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { fileError } from './file-errors.js';

/** Writes beside `path` and renames at the end, so a failure leaves an existing file as it was. */
export async function writeAtomically(
  path: string,
  pieces: AsyncIterable<Uint8Array | string> | Iterable<Uint8Array | string>,
): Promise<void> {
  const fail = (thrown: unknown): never => {
    throw fileError(thrown, 'write', path);
  };
  const target = await realpath(path).catch(() => path);
  const existing = await stat(target).catch(() => undefined);
  const suffix = `${process.pid}-${Math.random().toString(36).slice(2)}`;
  const draft = join(dirname(target), `.${basename(target).slice(0, 64)}.${suffix}.tmp`);
  const file = await open(draft, 'wx', existing?.mode).catch(fail);
  try {
    try {
      for await (const piece of pieces) await file.writeFile(piece).catch(fail);
    } finally {
      await file.close().catch(fail);
    }
    await rename(draft, target).catch(fail);
  } catch (thrown) {
    await rm(draft, { force: true });
    throw thrown;
  }
}
