import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { GeoframesError } from './errors.js';
import { corruptFile, fileError } from './file-errors.js';

/** A file as binding saw it. Opening it again fails if it has changed since. */
export interface FileRef {
  readonly location: string;
  readonly size: number;
  readonly version: string;
}

/** Random access to a file. Readers use nothing else, so that any of them can read remotely. */
export interface ByteSource {
  readonly ref: FileRef;
  /** Exactly `length` bytes, in `into` if given. A range past the end is an error. */
  read(offset: number, length: number, into?: Uint8Array): Promise<Uint8Array>;
  close(): void;
}

let bytesReadOnThisThread = 0;

export function localBytesRead(): number {
  return bytesReadOnThisThread;
}

const LARGEST_READ = 2 ** 30;

// Reads are synchronous inside: the thread has nothing else to do, and libuv's pool only adds delay.
class LocalFile implements ByteSource {
  readonly ref: FileRef;
  private readonly descriptor: number;

  constructor(location: string) {
    this.descriptor = openSync(location, 'r');
    const stats = fstatSync(this.descriptor);
    this.ref = { location, size: stats.size, version: `${stats.size}:${stats.mtimeMs}` };
    if (stats.isDirectory()) {
      this.close();
      throw fileError({ code: 'EISDIR' }, 'read', location);
    }
  }

  read(offset: number, length: number, into?: Uint8Array): Promise<Uint8Array> {
    try {
      return Promise.resolve(this.readNow(offset, length, into));
    } catch (thrown) {
      return Promise.reject(fileError(thrown, 'read', this.ref.location));
    }
  }

  close(): void {
    closeSync(this.descriptor);
  }

  private readNow(offset: number, length: number, into?: Uint8Array): Uint8Array {
    const { location, size } = this.ref;
    if (!(offset >= 0 && length >= 0 && offset + length <= size)) {
      const cause = `it needs bytes ${offset} to ${offset + length} but has only ${size}`;
      throw corruptFile(location, `${cause}. It may be truncated`);
    }
    const bytes = into ? into.subarray(0, length) : new Uint8Array(length);
    for (let done = 0; done < length;) {
      const wanted = Math.min(length - done, LARGEST_READ);
      const count = readSync(this.descriptor, bytes, done, wanted, offset + done);
      if (count === 0) throw fileChanged(location);
      done += count;
    }
    bytesReadOnThisThread += length;
    return bytes;
  }
}

function fileChanged(location: string): GeoframesError {
  const message = `${location} changed while it was being read. Run the query again.`;
  return new GeoframesError('FILE_CHANGED', message);
}

export function openBytes(file: string | FileRef): Promise<ByteSource> {
  const location = typeof file === 'string' ? file : file.location;
  try {
    const source = new LocalFile(location);
    if (typeof file === 'string' || file.version === source.ref.version) {
      return Promise.resolve(source);
    }
    source.close();
    throw fileChanged(location);
  } catch (thrown) {
    return Promise.reject(fileError(thrown, 'open', location));
  }
}

/** Opens a file for the length of a call. */
export async function withBytes<Result>(
  file: string | FileRef,
  use: (source: ByteSource) => Promise<Result>,
): Promise<Result> {
  const source = await openBytes(file);
  try {
    return await use(source);
  } finally {
    source.close();
  }
}

export function readWhole(file: string | FileRef): Promise<Uint8Array> {
  return withBytes(file, (source) => source.read(0, source.ref.size));
}
