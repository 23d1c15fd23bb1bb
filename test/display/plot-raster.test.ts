import { statSync } from 'node:fs';
import { RasterFrame } from 'geoframes';
import { expect, test } from 'vitest';
import { box, features, smallRaster, strictQueries } from '../support/frames.js';
import { colorAt, plotting } from './support.js';

const warnings = strictQueries();
const { file, svgOf, mapOf } = plotting();
const GREY = { ramp: ['black', 'white'], stretch: [0, 256] };
const grey = (level) => `#${level.toString(16).padStart(2, '0').repeat(3)}`;

function raster(width, height, valueAt, more = {}) {
  const b1 = Float32Array.from({ length: width * height }, (_, i) =>
    valueAt(i % width, Math.floor(i / width)),
  );
  return RasterFrame.fromArray({
    width,
    height,
    transform: [0, 1, 0, height, 0, -1],
    bands: { b1 },
    ...more,
  });
}

test('each pixel is in its place with its colour, and a missing one is clear', async () => {
  const { at } = await mapOf(smallRaster({ nodata: 6 }), { ...GREY, width: 300 });
  for (let i = 0; i < 16; i++) {
    expect(at(((i % 4) + 0.5) / 4, ((i >> 2) + 0.5) / 4)).toBe(i === 5 ? '#ffffff' : grey(i + 1));
  }
});

test('a south-up raster is drawn with north at the top', async () => {
  const { at } = await mapOf(smallRaster({ transform: [0, 1, 0, 0, 0, 1] }), {
    ...GREY,
    width: 300,
  });
  expect([at(0.1, 0.1), at(0.1, 0.9)]).toEqual([grey(13), grey(1)]);
});

test('the default is viridis, over a stretch that an outlier does not spoil', async () => {
  const spiked = raster(10, 10, (x, y) => (x + y === 18 ? 1e9 : 10 * y + x));
  const { at, texts } = await mapOf(spiked, { width: 300 });
  expect([at(0.05, 0.05), at(0.95, 0.95), at(0.85, 0.95)]).toEqual([
    '#440154',
    '#fde725',
    '#fde725',
  ]);
  expect(texts).toEqual(expect.arrayContaining(['b1', '20', '80']));
  expect((await mapOf(spiked, { stretch: 'minmax', width: 300 })).at(0.85, 0.95)).toBe('#440154');
});

test('bytes as RGB are drawn as they are', async () => {
  const bands = { r: Uint8Array.of(10, 200), g: Uint8Array.of(20, 100), b: Uint8Array.of(30, 0) };
  const photo = RasterFrame.fromArray({
    width: 2,
    height: 1,
    transform: [0, 1, 0, 1, 0, -1],
    bands,
  });
  const { at } = await mapOf(photo, { rgb: ['b', 'g', 'r'], width: 300 });
  expect([at(0.2, 0.5), at(0.8, 0.5)]).toEqual(['#1e140a', '#0064c8']);
  expect(
    (await mapOf(photo, { rgb: ['r', 'r', 'b'], stretch: 'minmax', width: 300 })).at(0.8, 0.5),
  ).toBe('#ffff00');
});

test('named categories have their labels and colours', async () => {
  const categories = { 1: { label: 'water', color: '#00f' }, 2: 'forest' };
  const { at, texts } = await mapOf(smallRaster(), { categories, width: 300 });
  expect([at(0.1, 0.1), at(0.3, 0.1), at(0.6, 0.1)]).toEqual(['#0000ff', '#e69f00', '#8c8c8c']);
  expect(texts.slice(-3)).toEqual(['water', 'forest', '14 more']);
});

test('dates get a panel each, in order and on one scale; the scenes of a day share one', async () => {
  const day = (date, value, west = 0) =>
    raster(2, 2, () => value, { time: new Date(date), transform: [west, 1, 0, 2, 0, -1] });
  const series = day('2024-02-01', 9).concat(
    day('2024-01-01T10:00Z', 1),
    day('2024-01-01T10:05Z', 5, 2),
  );
  const { images, texts } = await svgOf(series, { ramp: ['black', 'white'], stretch: 'minmax' });
  expect(texts.slice(0, 2)).toEqual(['2024-01-01', '2024-02-01']);
  const [first, second] = images;
  expect([colorAt(first, 0, 0), colorAt(first, first.width - 1, 0), colorAt(second, 0, 0)]).toEqual(
    [grey(0), grey(128), grey(255)],
  );
  const many = series.concat(...Array.from({ length: 11 }, (_, i) => day(`${2030 + i}`, i)));
  expect((await svgOf(many, { width: 300 })).images).toHaveLength(12);
  expect(warnings.map(({ message }) => message)).toEqual([expect.stringContaining('has 13 dates')]);
});

test('overviews are read, also below map algebra and a composite', async () => {
  const path = file('large.tif');
  await raster(2048, 2048, (x, y) => 100 * (x >> 10) + 20 * (y >> 10) + ((x * y * 0.618) % 1), {
    crs: 32610,
  }).write(path);
  const source = RasterFrame.read(path);
  const derived = source.withBand('b1', 'b1 + 7').concat(source).composite('max');
  for (const [frame, added] of [
    [source, 0],
    [derived, 7],
  ]) {
    const bytes = [];
    for (const overviews of [undefined, false]) {
      let read = 0;
      const onProgress = ({ bytesRead }) => (read = bytesRead);
      const [image] = (await svgOf(frame, { ...GREY, width: 300, overviews, onProgress })).images;
      const corners = [
        [0.48, 0.48],
        [0.52, 0.48],
        [0.48, 0.52],
        [0.99, 0.99],
      ];
      expect(corners.map(([x, y]) => colorAt(image, x * image.width, y * image.height))).toEqual(
        [0, 100, 20, 120].map((level) => grey(level + added)),
      );
      bytes.push(read);
    }
    expect(bytes[0]).toBeLessThan(statSync(path).size / 5);
    expect(bytes[1]).toBeGreaterThan(statSync(path).size / 2);
  }
});

test('a formula that fills gaps stays on its own ground in a shrunken mosaic', async () => {
  const part = (west, value) =>
    raster(500, 500, () => value, { transform: [west, 1, 0, 500, 0, -1] });
  const mosaic = part(0, NaN).concat(part(1000, 50)).withBand('b1', 'coalesce(b1, 200)').mosaic();
  const { at } = await mapOf(mosaic, { ...GREY, width: 300 });
  expect([0.02, 0.31, 0.36, 0.64, 0.69, 0.98].map((x) => at(x, 0.5))).toEqual(
    [200, 200, 255, 255, 50, 50].map(grey),
  );
});

test('a raster is warped under features, and across the antimeridian', async () => {
  // Zone 60 has 180° at about 705,900 m east, at this latitude.
  const utm = raster(2, 1, (x) => 100 * x, {
    crs: 32660,
    transform: [655_900, 50_000, 0, 5_810_000, 0, -50_000],
  });
  const alone = await mapOf(utm, { ...GREY, crs: 4326, width: 400 });
  expect([alone.at(0.3, 0.5), alone.at(0.7, 0.5)]).toEqual([grey(0), grey(100)]);
  expect(alone.width / alone.height).toBeCloseTo(2, 0);
  const over = await mapOf(features([box(-179.9, 52.1, -179.5, 52.3)], 4326), {
    layers: [{ frame: utm, ...GREY }],
    width: 300,
  });
  expect(over.at(0.5, 0.5)).toBe(grey(100));
});

test('constant, missing and empty rasters are drawn', async () => {
  expect((await svgOf(raster(2, 2, () => 7.5))).texts.at(-1)).toBe('7.5');
  expect((await svgOf(raster(2, 2, () => NaN))).images[0].data.every((byte) => byte === 0)).toBe(
    true,
  );
  expect((await svgOf(smallRaster().limit(0))).texts).toEqual(['nothing to draw']);
  await expect(smallRaster().plot({ band: 'red' })).rejects.toThrow(
    "no band 'red'. The bands are 'b1'",
  );
});
