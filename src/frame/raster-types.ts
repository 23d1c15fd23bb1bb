// How bands and columns flow through the raster verbs. Nothing here exists at run time.
import type { RasterColumns } from './raster-options.js';
import type { Flat, Without } from './row-types.js';

/** A catalog's own `source` becomes `source_2`; its geometry and paths are used up. */
export type CatalogRow<Listed, Band> = Flat<
  RasterColumns &
    Without<Listed, Band | keyof RasterColumns | 'geometry'> &
    (Listed extends { source: infer Value } ? { source_2: Value } : unknown)
>;
