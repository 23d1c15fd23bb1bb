import * as libwebp from '@jsquash/webp/codec/dec/webp_dec.js';
import type { LibraryCodec } from './libraries.js';
import { checkPictureSize, keepSamples, startDecoder, type PictureDecoder } from './pictures.js';

let decoder: Promise<PictureDecoder> | undefined;

function pictureSize(stored: Uint8Array): [width: number, height: number] {
  const header = Buffer.alloc(30);
  header.set(stored.subarray(0, header.length));
  switch (header.toString('latin1', 12, 16)) {
    case 'VP8 ':
      return [header.readUInt16LE(26) & 0x3fff, header.readUInt16LE(28) & 0x3fff];
    case 'VP8L':
      return [
        (header.readUInt32LE(21) & 0x3fff) + 1,
        ((header.readUInt32LE(21) >> 14) & 0x3fff) + 1,
      ];
    case 'VP8X':
      return [header.readUIntLE(24, 3) + 1, header.readUIntLE(27, 3) + 1];
    default:
      throw new Error('invalid header');
  }
}

export const decodeWebp: LibraryCodec = async (stored, image) => {
  if (image.samples !== 3 && image.samples !== 4) throw new Error('it needs 3 or 4 bands');
  checkPictureSize(...pictureSize(stored), image);
  decoder ??= startDecoder(libwebp, '@jsquash/webp/codec/dec/webp_dec.wasm', () => undefined);
  const picture = (await decoder).decode(stored);
  if (!picture) throw new Error('invalid data');
  return keepSamples(picture.data, image.samples);
};
