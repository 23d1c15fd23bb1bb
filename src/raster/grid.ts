import type { Crs } from '../vector/crs/crs.js';

/** GDAL's six numbers: x = t[0] + column·t[1] + row·t[2], y = t[3] + column·t[4] + row·t[5]. */
export type Transform = readonly [number, number, number, number, number, number];

/** Where the pixels of a raster lie. The transform gives the outer corner of a pixel. */
export interface Grid {
  readonly width: number;
  readonly height: number;
  readonly transform: Transform;
  readonly crs: Crs | null;
}

/** A rectangle of pixels inside a grid. */
export interface Window {
  readonly column: number;
  readonly row: number;
  readonly width: number;
  readonly height: number;
}
