import { listNames } from '../../../engine/errors.js';
import { publicName } from '../../../engine/urls.js';
import { boxInCrs } from '../../../raster/footprints.js';
import { SOURCE, TIME } from '../../../raster/scene-set.js';
import { propertyColumn, propertyFields } from '../../../raster/stac/columns.js';
import { resolveHref, toOpen, type Signer } from '../../../raster/stac/documents.js';
import type { Item, StacAsset } from '../../../raster/stac/items.js';
import { listItems } from '../../../raster/stac/listing.js';
import {
  CLOUD_COVER,
  comparisonOf,
  conjunctsOf,
  narrowQuery,
  type Comparison,
  type StacQuery,
} from '../../../raster/stac/query.js';
import { textColumn, type ColumnType } from '../../../table/column.js';
import { faultsOf, type Syntax } from '../../../table/expression/tree.js';
import { makeTable } from '../../../table/table.js';
import { WGS84, type Crs } from '../../../vector/crs/crs.js';
import type { Bounds } from '../../../vector/geometry/bounds.js';
import { RASTER_COLUMNS, type BandFileOptions } from '../../raster-options.js';
import {
  catalogOperator,
  type Catalog,
  type CatalogArgs,
  type CatalogRows,
  type Region,
} from './catalog.js';
import { resolved } from './source.js';

export interface StacArgs extends CatalogArgs {
  readonly url: string;
  readonly assets: ReadonlyMap<string, StacAsset>;
  readonly query: StacQuery;
  readonly options: BandFileOptions;
  readonly sign: Signer | undefined;
}

const VERB = 'fromStac';
/** The most rows whose files are chosen at once. */
const PART_ITEMS = 4096;

async function parseFilters({
  filters,
}: StacArgs): Promise<{ names: string[]; comparisons: Comparison[] }> {
  if (filters.length === 0) return { names: [], comparisons: [] };
  const { namesIn, parseExpression } = await import('../../../table/expression/parse.js');
  const trees: Syntax[] = filters.map(({ text, params }) =>
    parseExpression(text, params, faultsOf(text, 'filter')),
  );
  return {
    names: trees.flatMap(namesIn),
    comparisons: trees.flatMap(conjunctsOf).flatMap(comparisonOf),
  };
}

/** A search that finds nothing cannot show its properties, yet a filter on them is no mistake. */
function comparedTypes(
  names: readonly string[],
  comparisons: readonly Comparison[],
): [string, ColumnType][] {
  return names.map((name) => {
    const compared = comparisons.find(({ column }) => column === name);
    if (compared?.isYear || compared?.value instanceof Date) return [name, 'date'];
    const type = typeof compared?.value;
    return [name, type === 'number' || type === 'boolean' ? type : 'string'];
  });
}

/** A box in degrees that holds the first region whose CRS is known. */
async function searchBox(
  regions: readonly Region[],
  given: Crs | undefined,
): Promise<Bounds | undefined> {
  for (const { bounds, crs = given } of regions) {
    const box = crs && (await boxInCrs(bounds, crs, WGS84).catch(() => null));
    if (box?.every((value, i) => Math.abs(value) <= (i % 2 ? 90 : 180))) return box;
  }
  return undefined;
}

export const operator = catalogOperator<StacArgs>(async (args, job): Promise<Catalog> => {
  const { url, assets, query, options, sign } = args;
  const bands = [...assets.keys()];
  const taken = [...RASTER_COLUMNS, 'id', 'collection', ...bands];
  const { names, comparisons } = await parseFilters(args);
  const properties = names.filter((name) => !taken.includes(name));
  const hinted = narrowQuery(query, comparisons);
  const listing = await listItems({ url, query, hinted, assets, properties }, job);
  const expected = listing.first.length === 0 ? comparedTypes(properties, comparisons) : [];
  const fields = propertyFields(
    listing.first,
    new Map([...expected, [CLOUD_COVER, 'number']]),
    taken,
  );
  const crs = await resolved(options.crs);

  function rowsOf(items: readonly Item[], wanted: readonly string[]): CatalogRows {
    const sources = items.map(({ assets: own, base }) => {
      const first = [...own.values()].at(0);
      return first ? publicName(resolveHref(first.href, base)) : null;
    });
    return {
      table: makeTable(items.length, [
        [SOURCE, textColumn(sources)],
        [TIME, { type: 'date', values: Float64Array.from(items, ({ time }) => time) }],
        ['id', textColumn(items.map(({ id }) => id))],
        ['collection', textColumn(items.map(({ collection }) => collection))],
        ...fields
          .filter(({ name }) => wanted.includes(name))
          .map((field) => [field.name, propertyColumn(items, field, job.warn)] as const),
      ]),
      asset(row, band) {
        const asset = items[row].assets.get(band);
        if (!asset) return null;
        const { href, ...values } = asset;
        return { ...values, location: resolveHref(href, items[row].base) };
      },
      footprint: (row) => (items[row].bbox ? { bounds: items[row].bbox, crs: WGS84 } : null),
      crs: (row) => items[row].crs,
    };
  }

  function warnOfLateProperties(items: readonly Item[]): void {
    const late = new Set(items.flatMap((item) => Object.keys(item.properties)));
    for (const property of ['collection', ...fields.map((field) => field.property)])
      late.delete(property);
    if (late.size === 0) return;
    job.warn(
      'DROPPED_DATA',
      `${VERB}: the first items fix the columns, and only later ones have ${listNames(late, 10)}. To keep those, narrow the search.`,
    );
  }

  return {
    verb: VERB,
    bands,
    method: options.method,
    options: { raw: options.raw, crs },
    columns: [
      { name: SOURCE, type: 'string' },
      { name: TIME, type: 'date' },
      { name: 'id', type: 'string' },
      { name: 'collection', type: 'string' },
      ...fields.map(({ name, type }) => ({ name, type })),
    ],
    locate: (location) => toOpen(location, url, sign),
    async *rows(_, wanted, regions) {
      for (let start = 0; start < listing.first.length; start += PART_ITEMS) {
        yield rowsOf(listing.first.slice(start, start + PART_ITEMS), wanted);
      }
      const wantsAll = fields.every(({ name }) => wanted.includes(name));
      for await (const items of listing.rest(await searchBox(regions, crs))) {
        if (wantsAll) warnOfLateProperties(items);
        yield rowsOf(items, wanted);
      }
    },
  };
});
