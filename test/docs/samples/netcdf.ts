import { join } from 'node:path';
import { writeHdf5 } from '../../netcdf/support.js';

/** climate.nc: made-up monthly rain `pr` over Colorado, in half degrees. */
export default function writeClimate(folder: string) {
  const counting = (length, value) => Float32Array.from({ length }, (_, i) => value(i));
  writeHdf5(join(folder, 'climate.nc'), (add) => {
    add(
      'time',
      counting(3, (i) => i),
      { attributes: { units: 'months since 2024-01-01' } },
    );
    add(
      'lat',
      counting(10, (i) => 36.75 + i / 2),
    );
    add(
      'lon',
      counting(16, (i) => -109.25 + i / 2),
    );
    add(
      'pr',
      counting(480, (i) => 20 + (i % 37)),
      { shape: [3, 10, 16] },
    );
  });
}
