import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { initWasm, Resvg } from '@resvg/resvg-wasm';
import { messageOf } from '../../engine/errors.js';
import { packageFile } from '../../engine/package-files.js';
import { encodePng } from './png.js';

let font: Promise<Uint8Array> | undefined;

async function startRenderer(): Promise<Uint8Array> {
  const wasm = createRequire(import.meta.url).resolve('@resvg/resvg-wasm/index_bg.wasm');
  await initWasm(readFileSync(wasm)).catch((thrown: unknown) => {
    // The user's program may have started the same copy.
    if (!/already initialized/i.test(messageOf(thrown))) throw thrown;
  });
  return readFileSync(packageFile('dist/font.ttf'));
}

/** Draws with a font of our own, so that every machine makes the same picture. */
export async function svgToPng(svg: string, scale: number): Promise<Uint8Array> {
  const fontBuffers = [await (font ??= startRenderer())];
  const renderer = new Resvg(svg, {
    font: { fontBuffers },
    background: '#fff',
    fitTo: { mode: 'zoom', value: scale },
  });
  const image = renderer.render();
  try {
    return encodePng({ width: image.width, height: image.height, rgba: image.pixels });
  } finally {
    image.free();
    renderer.free();
  }
}
