import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** wells.csv: three made-up points in Colorado. */
export default function writeWells(folder: string) {
  const lines = [
    'well,lon,lat,depth',
    'A,-105.1,39.7,120',
    'B,-104.8,38.8,85',
    'C,-108.5,39.1,240',
  ];
  writeFileSync(join(folder, 'wells.csv'), `${lines.join('\n')}\n`);
}
