// Crop yield: the 90th percentile of each pixel's NDVI over a season, then the mean for each farm.
// The scenes are made up, with gaps where clouds would be.
import { RasterFrame, VectorFrame } from 'geoframes';
import { inFolder, pattern, writeBand, writeParcels } from './support/made-up.js';

for (let week = 0; week < 16; week++) {
  const date = new Date(Date.UTC(2024, 3, 1 + 10 * week)).toISOString().slice(0, 10);
  const growth = Math.sin((Math.PI * week) / 15);
  await writeBand(`ndvi_${date}.tif`, (x, y) =>
    pattern(x, y, week + 10) > 0.7 ? 0 : 1500 + 7000 * growth * pattern(x, y, 1),
  );
}
const farms = VectorFrame.read<{ name: string }>(await writeParcels('farms.parquet', 'Farm'));

const peak = RasterFrame.read(inFolder('ndvi_*.tif'), {
  bands: ['ndvi'],
  scale: 0.0001,
  time: (path) => path.slice(-14, -4),
})
  .filter("time >= '2024-05-01' and time < '2024-09-01'")
  .composite('p90');

const yields = await farms
  .zonalStats(peak, { peakNdvi: ['ndvi', 'mean'] })
  .drop('geometry')
  .cache();

await yields.write(inFolder('yields.csv'));
await yields.show();
