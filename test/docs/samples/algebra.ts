//   scenes/red_<date>.tif, nir_<date>.tif, qa_<date>.tif   four made-up dates over Colorado
//   scenes.csv                                             their catalog, with `date` and `cloud`
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeTiff } from '../../support/write-tiff.js';

const DATES = ['2024-06-03', '2024-06-19', '2024-07-05', '2024-07-21'];
const [width, height] = [180, 110];

export default function writeScenes(folder: string) {
  mkdirSync(join(folder, 'scenes'));
  const lines = DATES.map((date, i) => {
    const green = (pixel) => 0.5 + 0.4 * Math.sin((pixel % width) / 20 + i / 2);
    const bands = {
      red: (pixel) => 1800 - 1300 * green(pixel),
      nir: (pixel) => 1700 + 3000 * green(pixel),
      qa: (pixel) => (Math.floor(pixel / (10 * width)) === i ? 9 : 1),
    };
    const paths = Object.entries(bands).map(([band, valueAt]) => {
      const values = Uint16Array.from({ length: width * height }, (_, pixel) => valueAt(pixel));
      const transform = [-109.1, 0.04, 0, 41.2, 0, -0.04];
      const path = `scenes/${band}_${date}.tif`;
      writeTiff(join(folder, path), {
        width,
        height,
        bands: [values],
        transform,
        epsg: 4326,
        tile: 64,
        nodata: 0,
      });
      return path;
    });
    return [date, 10 * i, ...paths].join();
  });
  writeFileSync(join(folder, 'scenes.csv'), ['date,cloud,red,nir,qa', ...lines, ''].join('\n'));
}
