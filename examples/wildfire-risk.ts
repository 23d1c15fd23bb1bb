// Wildfire risk: the mean, median and standard deviation of each of a stack of rasters, for each
// district. The rasters are made up.
import { RasterFrame, VectorFrame } from 'geoframes';
import { inFolder, pattern, writeBand, writeParcels } from './support/made-up.js';

const districts = VectorFrame.read<{ name: string }>(
  await writeParcels('districts.parquet', 'District'),
);
const layers = RasterFrame.read({
  fuel: await writeBand('fuel.tif', (x, y) => 1 + 99 * pattern(x, y, 1)),
  dryness: await writeBand('dryness.tif', (x, y) =>
    pattern(y, x, 7) > 0.9 ? 0 : 1 + 99 * pattern(x, y, 2),
  ),
  wind: await writeBand('wind.tif', (x, y) => 5 + 40 * pattern(x / 3, y / 3, 3)),
}).withBand('risk', 'fuel / 100 * dryness / 100 * sqrt(wind)');

const risks = await districts
  .zonalStats(layers, ['mean', 'median', 'std'])
  .drop('geometry')
  .cache();

await risks.write(inFolder('risks.csv'));
await risks.select('name', 'fuel_mean', 'risk_mean', 'risk_median', 'risk_std').show();
