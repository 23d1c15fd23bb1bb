import { RasterFrame } from 'geoframes';
import { expect, test } from 'vitest';
import { runPeer } from '../../scripts/peers.js';
import { temporaryFiles } from '../support/files.js';
import { strictQueries } from '../support/frames.js';
import { seededRandom } from '../support/random.js';
import { writeTiff } from '../support/write-tiff.js';

strictQueries();
const file = temporaryFiles();
const random = seededRandom(7);
const SIZE = 32;

const image = {
  width: SIZE,
  height: SIZE,
  transform: [0, 1, 0, SIZE, 0, -1],
  bands: [
    Int16Array.from({ length: SIZE ** 2 }, (_, i) => (i % SIZE < 10 ? 0 : 1 + 999 * random())),
  ],
};
const mask = Uint8Array.from(image.bands[0], (value) => Number(value !== 0));

const valuesOf = async (raster) => (await raster.pixels().toRows()).map(({ b1 }) => b1);

test.each([
  ['in an .ovr, with nodata', { nodata: 0 }, ['-ro']],
  ['in the file, with a mask', { mask }, []],
])('reads the overviews of gdaladdo %s', async (name, missing, flags) => {
  const path = writeTiff(file(`${name}.tif`), { ...image, ...missing });
  runPeer('gdal', 'gdaladdo', ['-q', '-r', 'average', ...flags, path, '2', '4']);
  runPeer('gdal', 'gdal_translate', ['-q', '-ovr', '1', path, file('level.tif')]);
  const expected = await valuesOf(RasterFrame.read(file('level.tif')));
  expect(expected.filter((value) => value === null)).toHaveLength(16);
  // The pixel under each centre is not the average, unless it comes from the overview.
  const shrunk = (overviews) => RasterFrame.read(path).resample({ resolution: 4, overviews });
  expect(await valuesOf(shrunk(true))).toEqual(expected);
  expect(await valuesOf(shrunk(false))).not.toEqual(expected);
});
