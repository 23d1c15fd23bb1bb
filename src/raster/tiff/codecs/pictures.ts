// What the WebP and JPEG decoders, both from jSquash, have in common.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { Image } from '../image.js';

export interface PictureDecoder {
  decode(bytes: Uint8Array, ...options: boolean[]): { data: Uint8ClampedArray } | null;
}

type Factory = (options: object) => Promise<PictureDecoder>;

/** Starts a decoder from the package's own .wasm file, which it would otherwise try to fetch. */
export function startDecoder(
  module: { default: unknown },
  wasmFile: string,
  onComplaint: (message: string) => void,
): Promise<PictureDecoder> {
  const code = new WebAssembly.Module(
    readFileSync(createRequire(import.meta.url).resolve(wasmFile)),
  );
  return (module.default as Factory)({
    noInitialRun: true,
    print: onComplaint,
    printErr: onComplaint,
    instantiateWasm(imports: WebAssembly.Imports, done: (instance: WebAssembly.Instance) => void) {
      const instance = new WebAssembly.Instance(code, imports);
      done(instance);
      return instance.exports;
    },
  });
}

/** Checked before decoding, since the decoders allocate whatever a picture claims. */
export function checkPictureSize(width: number, height: number, image: Image): void {
  // The last strip, which may be the only one, can be padded to a whole number of JPEG blocks.
  if (width !== image.blockWidth || height > image.blockHeight + 16) {
    throw new Error(`it is ${width} × ${height} pixels, unlike what the header says`);
  }
}

/** The first `samples` of each RGBA pixel. */
export function keepSamples(rgba: Uint8ClampedArray, samples: number): Uint8Array {
  if (samples === 4) return new Uint8Array(rgba.buffer, rgba.byteOffset, rgba.length);
  const kept = new Uint8Array((rgba.length / 4) * samples);
  for (let from = 0, to = 0; from < rgba.length; from += 4) {
    for (let sample = 0; sample < samples; sample++) kept[to++] = rgba[from + sample];
  }
  return kept;
}
