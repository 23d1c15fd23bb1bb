import { open, realpath, rename, rm, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { GeoframesError } from './errors.js';
import { fileError } from './file-errors.js';
import { isHttp, isS3 } from './urls.js';

export type Pieces = AsyncIterable<Uint8Array | string> | Iterable<Uint8Array | string>;

/** Writes beside `path` and renames at the end, so a failure leaves an existing file as it was. */
export async function writeAtomically(path: string, pieces: Pieces): Promise<void> {
  if (isS3(path)) return (await import('./remote/s3/upload.js')).uploadToS3(path, pieces);
  if (isHttp(path)) {
    const message = `Cannot write ${path}: only paths and s3:// locations can be written.`;
    throw new GeoframesError('UNSUPPORTED', message);
  }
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

/** Removes a file or an S3 object, if it is there. */
export async function removeFile(path: string): Promise<void> {
  if (isS3(path)) return (await import('./remote/s3/upload.js')).removeFromS3(path);
  await rm(path, { force: true }).catch((thrown) =>
    Promise.reject(fileError(thrown, 'remove', path)),
  );
}
