import { checkOptions } from '../engine/arguments.js';
import { bareUrl } from '../engine/urls.js';
import { storedNode } from './operators/raster/nodes.js';
import type { Plan } from './plan.js';
import { checkBandNames } from './raster-options.js';
import { checkSigner, type StacOptions } from './stac-options.js';

/** The options of `RasterFrame.read` for a table that `write` has stored as Parquet. */
export interface StoredRasterOptions<Band extends string = string> extends Pick<
  StacOptions,
  'sign'
> {
  /** The stored bands to read, by name. Default: all. */
  readonly bands?: readonly Band[];
}

export const isStoredTable = (pattern: string): boolean =>
  /\.(geo)?parquet$/i.test(bareUrl(pattern));

export function storedPlan(patterns: readonly string[], options: StoredRasterOptions): Plan {
  const verb = 'RasterFrame.read of Parquet';
  checkOptions(verb, options, ['bands', 'sign']);
  const { bands, sign } = options;
  if (bands !== undefined) checkBandNames(verb, bands);
  return storedNode.plan({
    patterns,
    bands: bands?.slice(),
    sign: checkSigner(verb, sign),
    filters: [],
  });
}
