import { ZSTDDecoder } from 'zstddec';
import type { LibraryCodec } from './libraries.js';

const decoder = new ZSTDDecoder();

export const decodeZstd: LibraryCodec = async (stored, _image, capacity) => {
  await decoder.init();
  // The library does not report errors: it returns no bytes, or a slice of the wrong length.
  const bytes = decoder.decode(stored, capacity);
  if (bytes.length === 0 || bytes.length > capacity) throw new Error('invalid data');
  return bytes;
};
