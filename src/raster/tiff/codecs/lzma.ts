import xz from 'xz-decompress';
import { concatArrays } from '../../../engine/arrays.js';
import type { LibraryCodec } from './libraries.js';

export const decodeLzma: LibraryCodec = async (stored, _image, capacity) => {
  const input = new ReadableStream<Uint8Array>({
    start(controller): void {
      controller.enqueue(stored);
      controller.close();
    },
  });
  const reader = new xz.XzReadableStream(input).getReader();
  const chunks: Uint8Array[] = [new Uint8Array(0)];
  for (let length = 0; length <= capacity;) {
    const { done, value } = await reader.read();
    if (done) return concatArrays(chunks);
    chunks.push(value);
    length += value.length;
  }
  await reader.cancel();
  throw new Error('it holds more data than its pixels need');
};
