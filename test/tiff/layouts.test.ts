import { describe, expect, test } from 'vitest';
import { localBytesRead } from '../../src/engine/byte-source.js';
import { temporaryFiles } from '../support/files.js';
import { seededRandom } from '../support/random.js';
import { writeTiff } from '../support/write-tiff.js';
import { crop, flatten, open, randomWindow, readBands, whole, withReader } from './support.js';

const file = temporaryFiles();
const TYPES = [
  Uint8Array,
  Int8Array,
  Uint16Array,
  Int16Array,
  Uint32Array,
  Int32Array,
  Float32Array,
  Float64Array,
];

/** Runs and noise, so that codecs meet both. */
function noise(Type, length, random) {
  let value = 0;
  return Type.from({ length }, () =>
    random() < 0.4 ? (value = (random() - 0.5) * 2 ** 33) : value,
  );
}

const same = (a, b) => Buffer.from(a.buffer).equals(Buffer.from(b.buffer));

test.each(TYPES.map((Type, seed) => [Type.name, Type, seed]))(
  'any window of %s comes back from any layout',
  async (_, Type, seed) => {
    const random = seededRandom(seed);
    const pick = (items) => items[Math.floor(random() * items.length)];
    for (let round = 0; round < 40; round++) {
      const [width, height] = [pick([1, 15, 33, 70]), pick([1, 17, 40])];
      const compression = pick(['none', 'deflate', 'lzw', 'packbits']);
      const predictors = Type.name.startsWith('Float') ? [1, 2, 3] : [1, 2];
      const layout = {
        width,
        height,
        compression,
        predictor: ['deflate', 'lzw'].includes(compression) ? pick(predictors) : 1,
        tile: pick([undefined, undefined, 16, [32, 16], 80]),
        rowsPerStrip: pick([1, 7, 2 ** 32 - 1]),
        bigEndian: random() < 0.5,
        bigTiff: random() < 0.5,
        planar: random() < 0.3,
      };
      const bands = Array.from({ length: pick([1, 1, 2, 3, 4, 7, 9]) }, () =>
        noise(Type, width * height, random),
      );
      const { tiff } = await open(writeTiff(file('any.tif'), { ...layout, bands }));
      await withReader(tiff, async (reader) => {
        const borrowed = new Map();
        for (let read = 0; read < 12; read++) {
          const band = pick([...bands.keys()]);
          const window = read === 0 ? whole(layout) : randomWindow(layout, random);
          borrowed.set(band, { window, pixels: await reader.read(band, window) });
          // What was lent for the other bands must still be intact.
          for (const [index, { window, pixels }] of borrowed) {
            expect(pixels.values).toBeInstanceOf(Type);
            const right = same(flatten(pixels, window), crop(bands[index], width, window));
            expect(right, JSON.stringify({ layout, window, index })).toBe(true);
          }
        }
      });
    }
  },
);

test.each([1, 2, 4, 7, 9, 12, 15, 17, 27, 31])('%i-bit integers', async (bits) => {
  const random = seededRandom(bits);
  const bands = [0, 1].map(() => Uint32Array.from({ length: 63 }, () => random() * 2 ** bits));
  const path = writeTiff(file('bits.tif'), { width: 21, height: 3, bands, bits });
  expect(await readBands(path)).toEqual(bands.map((band) => [...band]));
  expect((await open(path)).tiff.bands[0].cellType).toBe(
    `uint${bits <= 8 ? 8 : bits <= 16 ? 16 : 32}`,
  );
});

test('signed integers of an odd depth keep their sign', async () => {
  const bands = [Int16Array.of(-2048, -1, 2047)];
  const path = writeTiff(file('signed.tif'), { width: 3, height: 1, bands, bits: 12 });
  expect(await readBands(path)).toEqual([[-2048, -1, 2047]]);
});

test('half floats', async () => {
  const bands = [Uint16Array.of(0x3c00, 0xc100, 0x7bff, 0x0001, 0xfc00, 0x7e00)];
  const path = writeTiff(file('half.tif'), {
    width: 6,
    height: 1,
    bands,
    tags: { 339: ['short', [3]] },
  });
  expect(await readBands(path)).toEqual([[1, -2.5, 65504, 2 ** -24, -Infinity, null]]);
});

test('bytes with their low bit first', async () => {
  const bands = [Uint8Array.of(0b10000000, 0b00010011)];
  const path = writeTiff(file('fill.tif'), {
    width: 2,
    height: 1,
    bands,
    tags: { 266: ['short', [2]] },
  });
  expect(await readBands(path)).toEqual([[0b00000001, 0b11001000]]);
});

test('LZW that fills its table many times, and one long run', async () => {
  for (const band of [noise(Uint8Array, 90_000, seededRandom(1)), new Uint8Array(90_000).fill(5)]) {
    const options = {
      width: 300,
      height: 300,
      rowsPerStrip: 300,
      bands: [band],
      compression: 'lzw',
    };
    expect((await readBands(writeTiff(file('lzw.tif'), options)))[0].join()).toBe(band.join());
  }
});

test('a strip that holds more rows than the image', async () => {
  const options = { width: 2, height: 4, bands: [Uint8Array.of(1, 2, 3, 4, 5, 6, 7, 8)] };
  for (const compression of ['none', 'deflate', 'lzw', 'packbits']) {
    const path = writeTiff(file('pad.tif'), {
      ...options,
      compression,
      tags: { 257: ['long', [2]] },
    });
    expect(await readBands(path)).toEqual([[1, 2, 3, 4]]);
  }
});

test('an uncompressed file without byte counts', async () => {
  const options = { width: 2, height: 1, bands: [Uint8Array.of(1, 2)], tags: { 279: null } };
  expect(await readBands(writeTiff(file('no-counts.tif'), options))).toEqual([[1, 2]]);
});

describe('what is read', () => {
  const random = seededRandom(9);
  const bands = [0, 1, 2].map(() => noise(Uint8Array, 128 * 128, random));
  const image = { width: 128, height: 128, bands };
  const inTile = { column: 40, row: 70, width: 10, height: 10 };

  async function bytesRead(options, reads) {
    const { tiff } = await open(writeTiff(file('count.tif'), options));
    return withReader(tiff, async (reader) => {
      const before = localBytesRead();
      for (const [band, window] of reads) await reader.read(band, window);
      return localBytesRead() - before;
    });
  }

  test('a chunky tile once for all bands', async () => {
    const reads = [0, 1, 2].map((band) => [band, inTile]);
    expect(await bytesRead({ ...image, tile: 32 }, reads)).toBe(32 * 32 * 3 + 16 * 8);
  });

  test('a run of chunky strips once for all bands', async () => {
    const reads = [0, 1, 2].map((band) => [band, { column: 0, row: 16, width: 128, height: 48 }]);
    expect(await bytesRead(image, reads)).toBe(128 * 48 * 3 + 8 * 8);
  });

  test('only the band asked of a planar file', async () => {
    expect(await bytesRead({ ...image, tile: 32, planar: true }, [[1, inTile]])).toBe(
      32 * 32 + 48 * 8,
    );
  });

  test('only a part of a large uncompressed strip', async () => {
    const band = Uint32Array.from({ length: 1024 * 1000 }, (_, i) => i);
    const options = { width: 1024, height: 1000, rowsPerStrip: 600, bands: [band] };
    const { tiff } = await open(writeTiff(file('large.tif'), options));
    expect(tiff.tileHeight).toBeLessThanOrEqual(256);
    expect(await bytesRead(options, [[0, inTile]])).toBe(4096 * tiff.tileHeight + 2 * 8);
    const window = { column: 5, row: 250, width: 3, height: 750 };
    const pixels = await withReader(tiff, (reader) => reader.read(0, window));
    expect(flatten(pixels, window)).toEqual(crop(band, 1024, window));
  });

  test('readers and bands may be read at the same time', async () => {
    const options = { ...image, tile: 32, compression: 'deflate', predictor: 2 };
    const a = await open(writeTiff(file('a.tif'), options));
    const b = await open(writeTiff(file('b.tif'), { ...options, tile: 512, planar: true }));
    const windows = bands.map(() => randomWindow(image, random));
    const readAll = (reader) =>
      Promise.all(windows.map((window, band) => reader.read(band, window)));
    for (const all of await Promise.all([a, b].map(({ tiff }) => withReader(tiff, readAll)))) {
      windows.forEach((window, i) =>
        expect(flatten(all[i], window)).toEqual(crop(bands[i], 128, window)),
      );
    }
  });

  test('a window outside the grid is refused', async () => {
    const { tiff } = await open(writeTiff(file('outside.tif'), image));
    await withReader(tiff, async (reader) => {
      await expect(reader.read(0, { ...inTile, column: 120 })).rejects.toThrow(/128 × 128 × 3/);
      await expect(reader.read(3, inTile)).rejects.toThrow(/band 4/);
      expect(flatten(await reader.read(0, inTile), inTile)).toEqual(crop(bands[0], 128, inTile));
    });
  });
});
