// Checks the arguments of RasterFrame's methods, and makes their plan nodes.
import { invalidArgument } from '../engine/arguments.js';
import { toPatterns, type Source } from '../engine/locations.js';
import { tableFromRows } from '../table/from-rows.js';
import { Frame } from './frame.js';
import * as nodes from './operators/raster/nodes.js';
import { memoryNode } from './operators/table/nodes.js';
import type { Plan } from './plan.js';
import {
  checkBandFileOptions,
  checkBandNames,
  checkCatalogOptions,
  checkRasterOptions,
  type CatalogOptions,
} from './raster-options.js';

function isSource(given: unknown): given is Source {
  return typeof given !== 'object' || given === null || Array.isArray(given) || 'href' in given;
}

export function readPlan(source: Source | Record<string, Source>, options: object): Plan {
  const verb = 'RasterFrame.read';
  if (isSource(source)) {
    const from = { patterns: toPatterns(source) };
    const checked = checkRasterOptions(verb, options);
    return nodes.rasterSourceNode.plan({ from, options: checked, filters: [] });
  }
  checkBandNames(verb, Object.keys(source));
  return nodes.bandFilesNode.plan({
    patterns: new Map(Object.entries(source).map(([band, files]) => [band, toPatterns(files)])),
    options: checkBandFileOptions(verb, options),
    filters: [],
  });
}

export function catalogPlan(catalog: unknown, given: CatalogOptions): Plan {
  const options = checkCatalogOptions(given);
  if (catalog instanceof Frame) {
    return nodes.catalogNode.plan({ table: catalog.plan, options, filters: [] });
  }
  if (!Array.isArray(catalog)) {
    throw invalidArgument('fromCatalog: the catalog', 'an array of rows or a Frame', catalog);
  }
  const { schema, table } = tableFromRows(catalog as object[], 'fromCatalog');
  const rows = memoryNode.plan({ origin: 'fromCatalog', schema, chunks: [table] });
  return nodes.catalogNode.plan({ table: rows, options, filters: [] });
}
