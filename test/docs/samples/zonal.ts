// rain/2024-06-01.tif and two later days: made-up millimetres over Colorado, in WGS 84.
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { writeTiff } from '../../support/write-tiff.js';

export default async function writeRain(folder: string) {
  mkdirSync(join(folder, 'rain'), { recursive: true });
  const grid = { width: 72, height: 44, transform: [-109.1, 0.1, 0, 41.2, 0, -0.1], epsg: 4326 };
  for (const [i, day] of ['2024-06-01', '2024-06-16', '2024-07-01'].entries()) {
    const rain = Float32Array.from({ length: 72 * 44 }, (_, at) => 9 + 8 * Math.sin(i + at / 500));
    writeTiff(join(folder, 'rain', `${day}.tif`), { ...grid, bands: [rain] });
  }
}
