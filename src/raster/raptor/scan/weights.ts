import { GeoframesError, type Warn } from '../../../engine/errors.js';
import type { Grid } from '../../grid.js';
import { RUN, type NeededTile, type Runs } from '../runs/tiled-runs.js';
import { keepPixels, valuesOfRuns, weightsOfRuns, type BandTile } from './run-values.js';

/** Runs, and the weight of each of their pixels: its coverage times what the option adds. */
export interface WeightedRuns {
  readonly runs: Runs;
  readonly weights: Float64Array;
}

export function weighByCoverage(runs: Runs): WeightedRuns {
  return { runs, weights: weightsOfRuns(runs) };
}

/** Pixels whose weight is missing are dropped. */
export function weighByRaster(all: Runs, raster: BandTile): WeightedRuns {
  let runs = all;
  let factors = valuesOfRuns(raster, runs);
  if (factors.includes(NaN)) factors = valuesOfRuns(raster, (runs = keepPixels(all, factors)));
  const weights = weightsOfRuns(runs);
  for (let i = 0; i < weights.length; i++) {
    if (factors[i] < 0 || factors[i] === Infinity) {
      throw new GeoframesError(
        'INVALID_ARGUMENT',
        `The raster given as \`weights\` holds ${factors[i]}, but weights must be finite and not ` +
          'negative. If that value marks missing data, read the raster with the option `nodata`.',
      );
    }
    weights[i] *= factors[i];
  }
  return { runs, weights };
}

export async function createAreaWeigher(
  grid: Grid,
  warn: Warn,
): Promise<(runs: Runs, tile: NeededTile) => WeightedRuns> {
  const { createCellAreas } = await import('../../../vector/measure/cell-area.js');
  const areas = await createCellAreas(grid.transform, grid.crs, warn);
  const rowAreas = new Map<number, number>();
  return (all, { window }) => {
    const { runs } = all;
    const weights = weightsOfRuns(all);
    for (let run = 0, at = 0; run < runs.length; run += RUN) {
      const row = window.row + runs[run];
      if (areas.byRowOnly && !rowAreas.has(row)) rowAreas.set(row, areas.at(0, row));
      const rowArea = rowAreas.get(row);
      const start = window.column + runs[run + 1];
      for (let column = start; column < start + runs[run + 2]; column++) {
        weights[at++] *= rowArea ?? areas.at(column, row);
      }
    }
    return { runs: all, weights };
  };
}
