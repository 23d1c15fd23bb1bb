import { readFileSync } from 'node:fs';
import { decode } from 'fast-png';
import { afterEach, beforeEach } from 'vitest';
import { useNotebook } from '../../src/frame/display/notebook.js';
import { temporaryFiles } from '../support/files.js';

export const HOSTILE = [
  '</script><script>alert(1)</script>',
  '"><img src=x onerror=alert(2)>',
  "<!--<script> ]]> &amp; '$&'",
  '</title></text></svg><script>alert(3)</script>',
];

/** Collects what the running test would show in a notebook. */
export function inNotebook() {
  const outputs = { html: [], pngs: [], updates: [] };
  beforeEach(() => {
    for (const list of Object.values(outputs)) list.length = 0;
    useNotebook({
      display: {
        html: (text) => outputs.html.push(text),
        png: (bytes) => outputs.pngs.push(bytes),
      },
      newDisplay: () => ({ html: (text) => outputs.updates.push(text) }),
    });
  });
  afterEach(() => useNotebook(undefined));
  return outputs;
}

export function colorAt({ data, width, channels }, x, y) {
  const at = channels * (Math.floor(y) * width + Math.floor(x));
  return `#${Buffer.from(data.subarray(at, at + 3)).toString('hex')}`;
}

export const imagesIn = (markup) =>
  [...markup.matchAll(/data:image\/png;base64,([^"]+)/g)].map(([, text]) =>
    decode(Buffer.from(text, 'base64')),
  );

export function plotting() {
  const file = temporaryFiles();

  async function svgOf(frame, options = {}) {
    await frame.plot({ ...options, path: file('plot.svg') });
    const svg = readFileSync(file('plot.svg'), 'utf8');
    const texts = [...svg.matchAll(/<text[^>]*>([^<]*)/g)].map(([, text]) => text);
    return { svg, texts, images: imagesIn(svg) };
  }

  /** `at` gives the PNG's colour at shares of the map's width and height, from its top left. */
  async function mapOf(frame, options = {}) {
    const drawn = await svgOf(frame, options);
    await frame.plot({ ...options, path: file('plot.png') });
    const png = decode(readFileSync(file('plot.png')));
    const [x, y, width, height] = /<svg x="(\d+)" y="(\d+)" width="(\d+)" height="(\d+)"/
      .exec(drawn.svg)
      .slice(1)
      .map(Number);
    return {
      ...drawn,
      png,
      width,
      height,
      at: (across, down) => colorAt(png, x + across * width, y + down * height),
    };
  }

  return { file, svgOf, mapOf };
}
