import { RasterFrame } from 'geoframes';
import { expect, test } from 'vitest';
import { askPython, runPeer } from '../../scripts/peers.js';
import { readScenes } from '../netcdf/support.js';
import { dataFile, temporaryFiles } from '../support/files.js';
import { features, point } from '../support/frames.js';

const file = temporaryFiles();
const real = (name) => dataFile('imagery/netcdf', name);
const differences = (ours, theirs) =>
  ours.filter((value, i) =>
    value === null || theirs[i] === null
      ? value !== theirs[i]
      : Math.abs(value - theirs[i]) > 1e-12 * Math.abs(value),
  );

test.for([
  ['bcsd_obs_1999.nc', 'pr', '1999-01-31'],
  ['bcsd_obs_1999_nc4.nc', 'tas', '1999-01-31'],
  ['lcc_km.nc', 'prcp', '1980-07-01'],
  ['reduced.nc', 'sst', '1981-12-31'],
  ['tmmx_20190121.nc', 'air_temperature', '2019-01-21'],
])('%s, %s has the values and the place that GDAL gives it', async ([name, variable, firstDay]) => {
  const path = real(name);
  const gdal = askPython('rasterstats', new URL('netcdf.py', import.meta.url), { path, variable });
  const scenes = await readScenes(path, { variable });
  const ours = scenes.flatMap(({ bands }) => bands).flat();
  expect(ours.length).toBe(gdal.bands.flat().length);
  expect(differences(ours, gdal.bands.flat())).toEqual([]);
  expect(scenes[0].time.slice(0, 10)).toBe(firstDay);

  const [match] = await features([point(...gdal.place)], 4326)
    .raptorJoin(RasterFrame.read(path, { variable }))
    .toRows();
  expect([match.pixelCol, match.pixelRow]).toEqual(gdal.pixel);
});

test.for([
  ['nccopy', '-k', 'nc5'],
  ['nccopy', '-k', 'nc6'],
  ['nccopy', '-k', 'nc4', '-d', '1', '-c', 'time/12,latitude/5,longitude/7'],
  ['h5repack', '-L', '-f', 'pr:FLET'],
  ['h5repack', '-L', '-f', 'pr:SHUF', '-f', 'pr:GZIP=6', '-l', 'pr:CHUNK=5x10x10'],
  ['h5repack', '-f', 'latitude:NONE', '-l', 'latitude:COMPA'],
])('a file rewritten by %s %s %s %s %s reads the same', async (command) => {
  const [program, ...options] = command;
  const [source, copy] = [
    real('bcsd_obs_1999_nc4.nc'),
    file(`${command.join('').replace(/\W/g, '')}.nc`),
  ];
  runPeer('rasterstats', program, [...options, source, copy]);
  const content = async (path) =>
    (await readScenes(path, { variable: 'pr' })).map(({ grid, time, bands }) => ({
      grid,
      time,
      bands,
    }));
  expect(await content(copy)).toEqual(await content(source));
});

test('a filter that is not supported is named before any pixel is read', async () => {
  const copy = file('szip.nc');
  runPeer('rasterstats', 'h5repack', ['-f', 'pr:SZIP=8,NN', real('bcsd_obs_1999_nc4.nc'), copy]);
  await expect(RasterFrame.read(copy, { variable: 'pr' }).count()).rejects.toThrow(/SZIP.*nccopy/);
});
