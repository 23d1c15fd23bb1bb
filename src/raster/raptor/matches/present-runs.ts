import { MISSING, MOMENTS } from '../../../table/stats/accumulator.js';
import type { Band } from '../../scene.js';
import type { Runs } from '../runs/tiled-runs.js';
import type { BandTile } from '../scan/run-values.js';
import type { BlockScene, ReadBand } from '../scan/block.js';
import { keepPixels, valuesOfRuns } from '../scan/run-values.js';
import { scanKernel } from '../scan/scan-kernel.js';

function isComplete({ pixels, tile }: BandTile, runs: Runs): boolean {
  const kernel = scanKernel(pixels, tile);
  kernel.loadRuns(runs);
  const moments = kernel.summarize(false);
  for (let at = MISSING; at < moments.length; at += MOMENTS) if (moments[at] > 0) return false;
  return true;
}

/** The scene's bands, those in `wanted` first. */
export function bandsByNeed({ bands }: BlockScene, wanted: readonly string[]): Band[] {
  return [...new Set([...wanted, ...bands.keys()])].map((name) => bands.get(name)!);
}

/**
 * Leaves out the pixels that are missing in every band. A further band is read only while some
 * pixel is missing in all before it, so a band that no one wants is seldom read.
 */
export async function presentRuns(
  runs: Runs,
  bands: readonly Band[],
  read: ReadBand,
): Promise<Runs> {
  const first = await read(bands[0]);
  if (isComplete(first, runs)) return runs;
  const present = valuesOfRuns(first, runs).slice();
  for (const band of bands.slice(1)) {
    const values = valuesOfRuns(await read(band), runs);
    for (let i = 0; i < present.length; i++) if (Number.isNaN(present[i])) present[i] = values[i];
    if (!present.includes(NaN)) return runs;
  }
  return keepPixels(runs, present);
}
