// The items of a catalog: all at once where it is static, or a search's first pages and the rest
// on demand, so that a look at a search of millions costs a few requests.
import { GeoframesError, listNames } from '../../engine/errors.js';
import type { Job } from '../../engine/job.js';
import type { Bounds } from '../../vector/geometry/bounds.js';
import { crawl } from './crawl.js';
import { objectIn } from './documents.js';
import { keyOf, matches, toItem, type Item, type RawItem, type StacAsset } from './items.js';
import type { StacQuery } from './query.js';
import { firstPage, pagesFrom, type Endpoint, type Page } from './search.js';
import { findSource } from './source.js';

export interface ListingRequest {
  readonly url: string;
  /** What the user asked for, which is checked here. */
  readonly query: StacQuery;
  /** The same, narrowed by filters that are applied later in any case. */
  readonly hinted: StacQuery;
  readonly assets: ReadonlyMap<string, StacAsset>;
  /** Properties that the first items should show, if any item has them. */
  readonly properties: readonly string[];
}

export interface Listing {
  /** These fix the columns. */
  readonly first: readonly Item[];
  /** The others, or at least those that meet `near`. */
  rest(near: Bounds | undefined): AsyncIterable<Item[]> | Iterable<Item[]>;
}

const FIRST_ITEMS = 200;
/** The search for a property or an asset that the first items lack ends here. */
const MOST_FIRST_ITEMS = 2000;

/** Keeps each matching item once. */
class Collector {
  readonly assetNames = new Set<string>();

  constructor(
    private readonly asked: ListingRequest,
    readonly keys = new Set<string>(),
  ) {}

  take(raws: readonly RawItem[]): Item[] {
    return raws.flatMap((raw) => {
      const key = keyOf(raw);
      if (this.keys.has(key) || !matches(raw, this.asked.query)) return [];
      if (this.keys.add(key).size <= FIRST_ITEMS) {
        for (const name of Object.keys(objectIn(raw.json.assets))) this.assetNames.add(name);
      }
      return [toItem(raw, this.asked.assets)];
    });
  }
}

function absentAsset(items: readonly Item[], { assets }: ListingRequest): string | undefined {
  return [...assets].find(([band]) => !items.some((item) => item.assets.has(band)))?.[1].asset;
}

function isEnough(items: readonly Item[], asked: ListingRequest): boolean {
  if (items.length < FIRST_ITEMS) return false;
  const isSeen = (name: string): boolean => items.some(({ properties }) => name in properties);
  return (
    items.length >= MOST_FIRST_ITEMS ||
    (asked.properties.every(isSeen) && !absentAsset(items, asked))
  );
}

export async function listItems(asked: ListingRequest, job: Job): Promise<Listing> {
  const { url } = asked;
  const source = await findSource(url);
  const collector = new Collector(asked);
  const first: Item[] = [];
  const add = (raws: readonly RawItem[]): void => {
    job.throwIfCancelled();
    for (const item of collector.take(raws)) first.push(item);
  };
  let [endpoint, last]: [Endpoint?, Page?] = [];
  let { hinted } = asked;
  if (source.kind === 'static') await crawl(source.start, asked.query, url, (raw) => add([raw]));
  else {
    if (source.kind === 'search') {
      endpoint = source.endpoint;
      if (source.only) hinted = { ...hinted, collections: [source.only] };
    }
    const start = source.kind === 'list' ? source.page : await firstPage(endpoint!, hinted, url);
    for await (last of pagesFrom(start, url, job.warn)) {
      add(last.items);
      if (isEnough(first, asked)) break;
    }
  }

  const absent = first.length > 0 ? absentAsset(first, asked) : undefined;
  if (absent !== undefined) {
    const message = `fromStac: no item of ${url} has the asset '${absent}'. Their assets are ${listNames(collector.assetNames, 100)}.`;
    throw new GeoframesError('UNKNOWN_COLUMN', message);
  }

  async function* rest(near: Bounds | undefined): AsyncGenerator<Item[], void> {
    if (!last?.next) return;
    const later = new Collector(asked, new Set(collector.keys));
    const isNarrower = near && (!hinted.bbox || holds(hinted.bbox, near));
    const start =
      endpoint && isNarrower ? await firstPage(endpoint, { ...hinted, bbox: near }, url) : last;
    for await (const page of pagesFrom(start, url, job.warn)) {
      job.throwIfCancelled();
      yield later.take(page.items);
    }
  }
  return { first, rest };
}

function holds(outer: Bounds, inner: Bounds): boolean {
  return (
    outer[0] <= inner[0] && outer[1] <= inner[1] && outer[2] >= inner[2] && outer[3] >= inner[3]
  );
}
