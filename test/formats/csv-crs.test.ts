import { VectorFrame } from 'geoframes';
import { expect, test } from 'vitest';
import { temporaryFiles } from '../support/files.js';
import { features, point, strictQueries } from '../support/frames.js';

const warnings = strictQueries();
const file = temporaryFiles();
const wells = features([point(500_000, 5_000_000)], 32632);

test('writing CSV warns that a projected CRS is lost', async () => {
  await wells.write(file('projected.csv'));
  expect(warnings.map(({ message }) => message)).toEqual([expect.stringContaining('EPSG:32632')]);
});

test('a CSV file does not take the CRS of a Shapefile of its name', async () => {
  await wells.write(file('wells.shp'));
  await wells.toCrs(4326).write(file('wells.csv'));
  expect((await VectorFrame.read(file('wells.csv')).schema()).crs).toBeNull();
});

test('of two columns of shapes, the one named geometry is the geometry', async () => {
  const path = file('joined.csv');
  await features([point(1, 2)])
    .join(features([point(3, 4)]), { on: 'id' })
    .write(path);
  expect(await VectorFrame.read(path).toRows()).toMatchObject([{ geometry: point(1, 2) }]);
});
