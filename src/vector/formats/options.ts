import { CSV_OPTIONS, type CsvOptions } from '../../table/csv/options.js';
import type { TableReadOptions } from '../../table/table-source.js';
import type { CrsInput } from '../crs/crs.js';

/** The options of `VectorFrame.read`. */
export interface VectorReadOptions extends TableReadOptions, CsvOptions {
  /** The CRS that the coordinates are in, in place of what the file says. Nothing is reprojected. */
  readonly crs?: CrsInput;
  /** The layer to read from a GeoPackage or a zip that holds several. */
  readonly layer?: string;
  /** The CSV column of eastings or longitudes. */
  readonly x?: string;
  /** The CSV column of northings or latitudes. */
  readonly y?: string;
  /** The CSV column of well-known text. */
  readonly wkt?: string;
}

export const CSV_ONLY_OPTIONS: readonly string[] = ['x', 'y', 'wkt', ...CSV_OPTIONS];

export const VECTOR_READ_OPTIONS: readonly string[] = [
  'crs',
  'layer',
  'encoding',
  'types',
  'int64',
  ...CSV_ONLY_OPTIONS,
];
