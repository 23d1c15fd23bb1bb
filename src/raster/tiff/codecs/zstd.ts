import { ZSTDDecoder } from 'zstddec';
import type { LibraryCodec } from './libraries.js';

const decoder = new ZSTDDecoder();

export async function unpackZstd(stored: Uint8Array, capacity: number): Promise<Uint8Array> {
  await decoder.init();
  // The library does not report errors: it returns no bytes, or a slice of the wrong length.
  const bytes = decoder.decode(stored, capacity);
  if (bytes.length === 0 || bytes.length > capacity) throw new Error('invalid data');
  return bytes;
}

export const decodeZstd: LibraryCodec = (stored, _image, capacity) => unpackZstd(stored, capacity);
