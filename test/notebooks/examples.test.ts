import { readdirSync, readFileSync } from 'node:fs';
import { decode } from 'fast-png';
import { expect, test } from 'vitest';
import { execute, project } from './jupyter.js';

const file = project();

const EXPECTED = {
  'flocks.ipynb': { pictures: 1, tables: 2, maps: 1, text: /pilot 1.*pilot 2/ },
  'ndvi-series.ipynb': { pictures: 3, tables: 1, maps: 0, text: /2024-03-15/ },
  'overlay.ipynb': { pictures: 2, tables: 1, maps: 1, text: /EPSG:26913/ },
  'zonal-statistics.ipynb': { pictures: 2, tables: 2, maps: 1, text: /Papua New Guinea/ },
};

test.concurrent.for(readdirSync('examples').filter((name) => name.endsWith('.ipynb')))(
  '%s runs in tslab',
  async (name) => {
    const source = readFileSync(`examples/${name}`, 'utf8');
    expect(JSON.parse(source).cells.flatMap(({ outputs = [] }) => outputs)).toEqual([]);
    const cells = await execute(file(name, source));
    const html = cells.flatMap((cell) => cell.html);
    const pictures = cells.flatMap((cell) => cell.pngs).map((png) => decode(png));
    const tables = html.filter((text) => text.startsWith('<div class="geoframes'));
    const { text, ...counts } = EXPECTED[name];
    expect({
      pictures: pictures.length,
      tables: tables.length,
      maps: html.filter((each) => each.startsWith('<iframe')).length,
    }).toEqual(counts);
    expect(tables.join('')).toMatch(text);
    for (const { data } of pictures) {
      const coloured = data.filter((red, i) => i % 4 === 0 && Math.abs(red - data[i + 2]) > 40);
      expect(coloured.length).toBeGreaterThan(1000);
    }
  },
);
