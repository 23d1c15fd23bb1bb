// ships.csv: made-up fixes with `ship`, `time`, `lon` and `lat`, about a minute apart. Three ships
// sail together, three lie moored, and one passes alone.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

export default async (folder: string) => {
  const lines = ['ship,time,lon,lat'];
  ['Alba', 'Brisa', 'Cora', 'Dana', 'Eider', 'Fulmar', 'Gannet'].forEach((ship, i) => {
    const speed = [1, 1, 1, 0, 0, 0, -2][i] * 5e-5;
    for (let second = 7 * i; second < 1800; second += 55 + 2 * i) {
      const time = new Date(Date.UTC(2024, 4, 1, 8, 0, second)).toISOString();
      const lat = 54 + 0.02 * Math.floor(i / 3) + 0.0004 * i;
      lines.push([ship, time, (7.5 + speed * second).toFixed(5), lat.toFixed(5)].join());
    }
  });
  writeFileSync(join(folder, 'ships.csv'), lines.join('\n'));
};
