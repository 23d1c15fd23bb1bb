// AssemblyScript: the geometry of the Raptor join. In JavaScript each thread would spend longer
// compiling these loops than running them. See src/raster/raptor/kernel.ts for the other side.
import { startResults } from './raptor/results';

export { resultsAt } from './raptor/results';
export { useShapes } from './raptor/shapes';
export { toPixelSpace } from './raptor/pixel-space';
export { splitAmongBlocks } from './raptor/to-blocks';
export { scanShapes, startRuns } from './raptor/scanner';
export { putRuns } from './raptor/tiled-runs';

/** Frees everything. No object outlives a call from the other side. */
export function reset(): void {
  heap.reset();
  startResults();
}

export function allocate(bytes: usize): usize {
  return heap.alloc(bytes);
}
