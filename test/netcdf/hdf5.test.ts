// Files that the HDF5 library wrote, in each of its layouts.
import { statSync } from 'node:fs';
import { RasterFrame } from 'geoframes';
import { describe, expect, test } from 'vitest';
import { openFile } from '../../src/raster/open-scene.js';
import { temporaryFiles } from '../support/files.js';
import { features, point } from '../support/frames.js';
import { seededRandom } from '../support/random.js';
import { readScenes, readWindow, writeHdf5 } from './support.js';

const file = temporaryFiles();
const SHAPE = [3, 83, 61];
const COUNTING = Int32Array.from({ length: 3 * 83 * 61 }, (_, i) => i + 1);

describe.for(['earliest', 'v108', 'v110', 'latest'])('format %s', (oldest) => {
  const libver = [oldest, 'latest'];

  test.for([
    ['contiguous', {}],
    ['one chunk', { chunks: SHAPE }],
    ['one packed chunk', { chunks: SHAPE, compression: 'gzip' }],
    ['a few chunks', { chunks: [2, 32, 16], compression: 'gzip' }],
    ['thousands of chunks', { chunks: [1, 2, 2] }],
    ['room to grow', { chunks: [1, 2, 3], maxshape: [5, 100, 70], compression: 'gzip' }],
    ['growing in time', { chunks: [1, 2, 2], maxshape: [null, 83, 61], compression: 'gzip' }],
    ['growing in y', { chunks: [2, 5, 7], maxshape: [3, null, 61] }],
    ['growing every way', { chunks: [1, 1, 2], maxshape: [null, null, null] }],
    [
      'growing every way, packed',
      { chunks: [1, 9, 9], maxshape: [null, null, null], compression: 'gzip' },
    ],
  ])('%s', async ([name, layout]) => {
    const path = writeHdf5(
      file(`${libver} ${name}.h5`),
      (add) => add('z', COUNTING, { shape: SHAPE, ...layout }),
      { libver },
    );
    const [scene] = await openFile(path, {}, () => undefined);
    const random = seededRandom(3);
    const upTo = (limit) => Math.floor(random() * limit);
    for (const [level, band] of [...scene.bands.values()].entries()) {
      const [column, row] = [upTo(50), upTo(70)];
      const corner = { column: 55, row: 77, width: 6, height: 6 };
      for (const window of [corner, { column, row, width: 1 + upTo(11), height: 1 + upTo(13) }]) {
        const expected = Float64Array.from({ length: window.width * window.height }, (_, i) => {
          const [x, y] = [
            window.column + (i % window.width),
            window.row + Math.floor(i / window.width),
          ];
          return (level * 83 + y) * 61 + x + 1;
        });
        expect(await readWindow(band, window)).toEqual(expected);
      }
    }
  });

  test.for([[[null, 600, 300]], [[2, 600, 300]], [[null, null, 300]]])(
    'chunks that were never written are empty (%j)',
    async ([maxshape]) => {
      const path = writeHdf5(
        file(`${libver} sparse ${maxshape}.h5`),
        (add) => {
          const dataset = add('z', Int16Array.of(5), {
            shape: [1, 1, 1],
            chunks: [1, 1, 1],
            maxshape,
          });
          dataset.resize([2, 600, 300]);
          dataset.write_slice(
            [
              [1, 2],
              [598, 599],
              [298, 299],
            ],
            Int16Array.of(7),
          );
        },
        { libver },
      );
      const [{ bands }] = await openFile(path, {}, () => undefined);
      const read = async (band, column, row) => [
        ...(await readWindow(bands.get(band), { column, row, width: 2, height: 1 })),
      ];
      expect(await read('b1', 0, 0)).toEqual([5, 0]);
      expect(await read('b2', 298, 598)).toEqual([7, 0]);
      for (const row of [10, 300, 590]) expect(await read('b2', 0, row)).toEqual([0, 0]);
    },
  );

  test('many datasets, and many and long attributes', async () => {
    const attributes = Object.fromEntries(
      Array.from({ length: 300 }, (_, i) => [
        `note${i}`,
        Float64Array.from({ length: i === 7 ? 3000 : 250 }, () => i),
      ]),
    );
    const path = writeHdf5(
      file(`${libver} crowd.h5`),
      (add) => {
        for (let i = 0; i < 700; i++) add(`grid${i}`, Uint8Array.of(i, i + 1), { shape: [1, 2] });
        add('z', Uint8Array.of(1, 2), {
          shape: [1, 2],
          attributes: { ...attributes, scale_factor: 2.5 },
        });
      },
      { libver },
    );
    const [{ bands }] = await readScenes(path, { variable: ['grid0', 'grid250', 'grid699', 'z'] });
    expect(bands).toEqual([
      [0, 1],
      [250, 251],
      [699 % 256, 700 % 256],
      [2.5, 5],
    ]);
  });
});

test('a point costs its own chunk, not the file', async () => {
  const random = seededRandom(1);
  const values = Float32Array.from({ length: 2048 * 1024 }, random);
  const path = writeHdf5(file('large.h5'), (add) => {
    add(
      'x',
      Float64Array.from({ length: 2048 }, (_, i) => i + 0.5),
    );
    add(
      'y',
      Float64Array.from({ length: 1024 }, (_, i) => 1023.5 - i),
    );
    add('z', values, { shape: [1024, 2048], chunks: [512, 512] });
  });
  let bytesRead = 0;
  const [row] = await features([point(1500.5, 23.5)])
    .extract(RasterFrame.read(path))
    .toRows({ onProgress: (progress) => (bytesRead = progress.bytesRead) });
  expect(row.b1).toBe(values[1000 * 2048 + 1500]);
  expect(bytesRead).toBeGreaterThan(2 ** 20);
  expect(bytesRead).toBeLessThan(statSync(path).size / 7);
});
