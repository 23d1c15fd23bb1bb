import { readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { askPython } from '../../scripts/peers.js';
import { dataSet } from '../harness/measure.js';

const generator = new URL('generate.py', import.meta.url);
const DATES = 24;

function filesOf(name: string, stems: readonly string[], request: object): string[] {
  const folder = dataSet(`algebra-${name}`, (draft) => {
    askPython('gdal', generator, { folder: draft, ...request });
  });
  return stems.map((stem) => join(folder, `${stem}.tif`));
}

/** Red and near infrared, of 10,980² pixels. */
export function sceneFiles(): string[] {
  return filesOf('scene', ['red', 'nir'], { side: 10_980 });
}

/** 24 dates of 4,096² pixels, a quarter of them under cloud. */
export function dateFiles(): string[] {
  const stems = Array.from({ length: DATES }, (_, date) => String(date).padStart(2, '0'));
  return filesOf('dates', stems, { side: 4096, dates: DATES });
}

const [HEIGHT, TILE_HEIGHT, TILE_OFFSETS, TILE_BYTES] = [257, 323, 324, 325];
const LONG = 4;

/**
 * Makes a little-endian TIFF `growth` times as many tiles tall, by listing its tiles again and
 * again. A reader has to decode every one, yet the file takes no longer to make and no more disk.
 */
function grown(tiff: Buffer, growth: number): Buffer {
  const directory = tiff.readUInt32LE(4);
  const entries = Array.from(
    { length: tiff.readUInt16LE(directory) },
    (_, i) => directory + 2 + 12 * i,
  );
  const entryOf = (tag: number): number => entries.find((at) => tiff.readUInt16LE(at) === tag)!;
  const tileHeight = tiff.readUInt16LE(entryOf(TILE_HEIGHT) + 8);
  const rows = Math.ceil(tiff.readUInt16LE(entryOf(HEIGHT) + 8) / tileHeight) * tileHeight;
  tiff.writeUInt16LE(LONG, entryOf(HEIGHT) + 2);
  tiff.writeUInt32LE(rows * growth, entryOf(HEIGHT) + 8);
  const parts = [tiff];
  for (const entry of [TILE_OFFSETS, TILE_BYTES].map(entryOf)) {
    const [count, start] = [tiff.readUInt32LE(entry + 4), tiff.readUInt32LE(entry + 8)];
    tiff.writeUInt32LE(count * growth, entry + 4);
    tiff.writeUInt32LE(
      parts.reduce((bytes, part) => bytes + part.length, 0),
      entry + 8,
    );
    for (let copy = 0; copy < growth; copy++) parts.push(tiff.subarray(start, start + 4 * count));
  }
  return Buffer.concat(parts);
}

/** The same files with ten times the tiles. */
export function tenfold(name: string, files: readonly string[]): string[] {
  const folder = dataSet(`algebra-${name}-tenfold`, (draft) => {
    for (const file of files)
      writeFileSync(join(draft, basename(file)), grown(readFileSync(file), 10));
  });
  return files.map((file) => join(folder, basename(file)));
}
