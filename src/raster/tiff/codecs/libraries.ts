// The rarer codecs, each loaded on first use.
import type { Compression, Image } from '../image.js';

/** Gives a block's bytes as an uncompressed file would hold them; at most about `capacity`. */
export type LibraryCodec = (
  stored: Uint8Array,
  image: Image,
  capacity: number,
) => Promise<Uint8Array>;

export const LIBRARY_CODECS: Partial<Record<Compression, () => Promise<LibraryCodec>>> = {
  zstd: async () => (await import('./zstd.js')).decodeZstd,
  lzma: async () => (await import('./lzma.js')).decodeLzma,
  lerc: async () => (await import('./lerc.js')).decodeLerc,
  webp: async () => (await import('./webp.js')).decodeWebp,
  jpeg: async () => (await import('./jpeg.js')).decodeJpeg,
};
