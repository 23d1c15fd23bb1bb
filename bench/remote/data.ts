import { join } from 'node:path';
import { runPeer } from '../../scripts/peers.js';
import { dataSet } from '../harness/measure.js';
import { rasterFile, zonesFiles } from '../zonal/data.js';

const AS_COG = [
  '-q',
  '-of',
  'COG',
  '-co',
  'COMPRESS=DEFLATE',
  '-co',
  'PREDICTOR=YES',
  '-co',
  'NUM_THREADS=ALL_CPUS',
  '-co',
  'RESAMPLING=NEAREST',
];
const DATES = 12;
const [DATE_WIDTH, DATE_HEIGHT] = [4992, 2176];

/** The zonal suite's 19,968 × 8,704 int16 pixels. */
export function largeCog(): string {
  const source = rasterFile('int16');
  const folder = dataSet('remote-large', (draft) => {
    runPeer('gdal', 'gdal_translate', [...AS_COG, source, join(draft, 'large.tif')]);
  });
  return join(folder, 'large.tif');
}

/** Parts of the same raster, each stretched over the whole country, as the dates of a series. */
export function seriesCogs(): string[] {
  const source = rasterFile('int16');
  const names = Array.from({ length: DATES }, (_, date) => `date-${date + 10}.tif`);
  const folder = dataSet('remote-series', (draft) => {
    for (const [date, name] of names.entries()) {
      const window = [
        (date % 4) * DATE_WIDTH,
        Math.floor(date / 4) * DATE_HEIGHT,
        DATE_WIDTH,
        DATE_HEIGHT,
      ];
      const place = ['-srcwin', ...window, '-a_ullr', -125, 49.5, -66.5, 24].map(String);
      runPeer('gdal', 'gdal_translate', [...AS_COG, ...place, source, join(draft, name)]);
    }
  });
  return names.map((name) => join(folder, name));
}

/** 150 parcels, scattered over the country. */
export function fewParcels(): string {
  const { zones } = zonesFiles('parcels');
  const folder = dataSet('remote-parcels', (draft) => {
    runPeer('gdal', 'ogr2ogr', ['-limit', '150', join(draft, 'parcels.shp'), zones]);
  });
  return join(folder, 'parcels.shp');
}
