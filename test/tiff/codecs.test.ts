import { deflateSync } from 'node:zlib';
import { expect, test, vi } from 'vitest';
import { CODEC_FIXTURES, fixture, readBands } from './support.js';

test.each(CODEC_FIXTURES)('%s, as GDAL writes it', async (name) => {
  const bands = await readBands(fixture(name));
  const errors = bands.flatMap((values, band) =>
    values.map((value, i) => value - (40 + 3 * (i % 24) + 2 * Math.floor(i / 24) + 20 * band)),
  );
  expect(errors).toHaveLength(24 * 20 * bands.length);
  expect(Math.max(...errors.map(Math.abs))).toBeLessThanOrEqual(name.startsWith('jpeg') ? 3 : 0);
});

async function inflateWith(changes) {
  vi.resetModules();
  vi.doMock('node:zlib', async (original) => ({ ...(await original()), ...changes }));
  const { inflateInto } = await import('../../src/raster/tiff/codecs/inflate.js');
  vi.doUnmock('node:zlib');
  const output = new Uint8Array(4);
  return [...output.subarray(0, inflateInto(deflateSync(Uint8Array.of(1, 2, 3)), output))];
}

test('inflate writes straight to its output on this version of Node', async () => {
  const inflateSync = () => expect.unreachable('the slower way was taken');
  expect(await inflateWith({ inflateSync })).toEqual([1, 2, 3]);
});

test.each([
  ['are gone', {}],
  [
    'do something else',
    { _writeState: new Uint32Array(2), _handle: { reset() {}, writeSync() {} } },
  ],
])("inflate still works if zlib's internals %s", async (_, stream) => {
  expect(await inflateWith({ createInflate: () => stream })).toEqual([1, 2, 3]);
});
