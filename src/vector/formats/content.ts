import { withBytes, type ByteSource, type FileRef } from '../../engine/byte-source.js';
import { corruptFile } from '../../engine/file-errors.js';
import { broadcast, toHandle, type Handle } from '../../engine/handle.js';
import type { Chunks } from '../../engine/task.js';

/** A file's bytes: on disk, or unpacked into memory. A task takes `held` as an input. */
export interface Content {
  readonly ref: FileRef;
  readonly held: readonly Handle<Uint8Array>[];
  readonly bytes?: Uint8Array;
}

export function fileContent(location: string): Promise<Content> {
  return withBytes(location, ({ ref }) => Promise.resolve({ ref, held: [] }));
}

export function memoryContent(location: string, bytes: Uint8Array): Content {
  const ref = { location, size: bytes.length, version: '' };
  return { ref, held: [broadcast(toHandle(bytes))], bytes };
}

function memorySource(ref: FileRef, bytes: Uint8Array): ByteSource {
  return {
    ref,
    read(offset, length, into) {
      if (!(offset >= 0 && length >= 0 && offset + length <= bytes.length)) {
        const cause = `it needs bytes ${offset} to ${offset + length} but has only ${bytes.length}`;
        return Promise.reject(corruptFile(ref.location, cause));
      }
      const part = bytes.subarray(offset, offset + length);
      into?.set(part);
      return Promise.resolve(into?.subarray(0, length) ?? part);
    },
    close: () => undefined,
  };
}

type Use<Result> = (source: ByteSource) => Promise<Result>;

/** Opens content on the driver. */
export function withContent<Result>({ ref, bytes }: Content, use: Use<Result>): Promise<Result> {
  return bytes ? use(memorySource(ref, bytes)) : withBytes(ref, use);
}

/** Opens content inside a task. */
export function withHeld<Result>(
  ref: FileRef,
  held: Chunks<Uint8Array>,
  use: Use<Result>,
): Promise<Result> {
  return held.length > 0 ? use(memorySource(ref, held.at(0))) : withBytes(ref, use);
}

/** The first `most` bytes, or all if there are fewer. */
export function readStart(content: Content, most: number = Infinity): Promise<Uint8Array> {
  return withContent(content, (source) => source.read(0, Math.min(most, source.ref.size)));
}
