// NDVI by month, from a catalog of made-up scenes. Cloudy scenes are never opened, and in the
// others bit 3 of the QA band marks the clouds.
import { Frame, RasterFrame } from 'geoframes';
import { inFolder, pattern, writeBand } from './support/made-up.js';

const scenes = [];
for (let i = 0; i < 10; i++) {
  const green = (x: number, y: number): number => Math.sin(0.3 + i / 4) * pattern(x, y, 1);
  scenes.push({
    date: new Date(Date.UTC(2024, 3, 5 + 16 * i)),
    cloudCover: (i * 17) % 40,
    red: await writeBand(`red_${i}.tif`, (x, y) => 1800 - 1300 * green(x, y)),
    nir: await writeBand(`nir_${i}.tif`, (x, y) => 1700 + 3000 * green(x, y)),
    qa: await writeBand(`qa_${i}.tif`, (x, y) => (pattern(x, y, i + 5) > 0.75 ? 0b1001 : 0b0001)),
  });
}
await Frame.fromRows(scenes).write(inFolder('catalog.csv'));

const monthly = await RasterFrame.fromCatalog(scenes, { bands: ['red', 'nir', 'qa'], time: 'date' })
  .filter('cloudCover < limit', { limit: 30 })
  .mask('bit(qa, 3)')
  .withBand('ndvi', 'normalizedDifference(nir, red)')
  .select('ndvi')
  .stats(['count', 'mean', 'median', 'std'], { period: 'month' })
  .cache();

await monthly.write(inFolder('monthly.csv'));
await monthly.show();
