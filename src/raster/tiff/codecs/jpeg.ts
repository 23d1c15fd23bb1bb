import { createRequire } from 'node:module';
import * as mozjpeg from '@jsquash/jpeg/codec/dec/mozjpeg_dec.js';
import { concatArrays } from '../../../engine/arrays.js';
import type { Image } from '../image.js';
import type { LibraryCodec } from './libraries.js';
import { checkPictureSize, keepSamples, startDecoder, type PictureDecoder } from './pictures.js';

const START_OF_IMAGE = Uint8Array.of(0xff, 0xd8);
const END_OF_IMAGE = 0xd9;
const START_OF_SCAN = 0xda;
const isFrameHeader = (marker: number): boolean => marker >= 0xc0 && marker <= 0xc2;
const isApplicationData = (marker: number): boolean => marker >> 4 === 0xe;

/** The segments of a stream, less application data. The first scan runs to the end. */
function segmentsOf(stream: Uint8Array): Uint8Array[] {
  const segments: Uint8Array[] = [];
  for (let at = START_OF_IMAGE.length; at < stream.length;) {
    if (stream[at] !== 0xff) throw new Error('invalid marker');
    while (stream[at + 1] === 0xff) at++;
    const marker = stream[at + 1];
    if (marker === END_OF_IMAGE) break;
    const length =
      marker === START_OF_SCAN ? Infinity : 2 + ((stream[at + 2] << 8) | stream[at + 3]);
    if (!isApplicationData(marker)) segments.push(stream.subarray(at, at + length));
    at += length;
  }
  return segments;
}

/** In a TIFF the tags, not the stream, say whether colours are YCbCr. This tells the decoder. */
function adobeSegment(yCbCr: boolean): Uint8Array {
  return Uint8Array.of(0xff, 0xee, 0, 14, ...Buffer.from('Adobe'), 0, 100, 0, 0, 0, 0, +yCbCr);
}

/** A stream that stands alone, with the tables that the blocks of a TIFF share. */
function wholeStream(stored: Uint8Array, image: Image): Uint8Array {
  const tables = image.jpegTables ? segmentsOf(image.jpegTables) : [];
  const segments = [...tables, ...segmentsOf(stored)];
  const frames = segments.filter((segment) => isFrameHeader(segment[1]));
  if (frames.length !== 1) throw new Error('no baseline or progressive frame');
  const [, , , , bits, heightHigh, heightLow, widthHigh, widthLow, samples] = frames[0];
  checkPictureSize((widthHigh << 8) | widthLow, (heightHigh << 8) | heightLow, image);
  if (bits !== 8 || samples !== image.samples) throw new Error('its bands differ from the header');
  return concatArrays([START_OF_IMAGE, adobeSegment(image.yCbCr), ...segments]);
}

let decoder: Promise<PictureDecoder> | undefined;
let complaint: string | undefined;

/** libjpeg fills damaged parts with grey and only prints a warning, so any complaint is an error. */
async function decodeToRgba(stream: Uint8Array): Promise<Uint8ClampedArray> {
  decoder ??= startDecoder(mozjpeg, '@jsquash/jpeg/codec/dec/mozjpeg_dec.wasm', (message) => {
    complaint ??= message;
  });
  const started = await decoder;
  complaint = undefined;
  try {
    const picture = started.decode(stream, false);
    if (picture && complaint === undefined) return picture.data;
  } catch {
    // The decoder has exited without freeing its memory.
    decoder = undefined;
  }
  throw new Error(complaint ?? 'invalid data');
}

interface GeotiffJpeg {
  default: new (parameters: object) => { decodeBlock(stream: ArrayBufferLike): ArrayBuffer };
}

/** mozjpeg's build gives only RGBA, which it cannot make from two or four components. */
function decodeComponents(stream: Uint8Array): Uint8Array {
  if (stream.at(-2) !== 0xff || stream.at(-1) !== END_OF_IMAGE) throw new Error('it ends early');
  // Only this module of geotiff: its entry point is slow, and throws in a worker with no workerData.
  const besideGeotiff = createRequire(createRequire(import.meta.url).resolve('geotiff'));
  const { default: Decoder } = besideGeotiff('./compression/jpeg.js') as GeotiffJpeg;
  return new Uint8Array(new Decoder({}).decodeBlock(stream.buffer));
}

export const decodeJpeg: LibraryCodec = async (stored, image) => {
  const stream = wholeStream(stored, image);
  if (image.samples !== 1 && image.samples !== 3) return decodeComponents(stream);
  return keepSamples(await decodeToRgba(stream), image.samples);
};
