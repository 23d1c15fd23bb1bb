// Walks a static catalog, in the order of its links.
import { GeoframesError } from '../../engine/errors.js';
import {
  linksOf,
  listIn,
  objectIn,
  readDocument,
  resolveHref,
  textIn,
  type Document,
  type Json,
} from './documents.js';
import { boxesMeet, boxIn } from './extent.js';
import type { RawItem } from './items.js';
import type { StacQuery } from './query.js';

const DOCUMENTS_AHEAD = 32;
const DEEPEST_CATALOG = 64;

/** Collections of STAC before 1.0 have no `type`. */
const isCollection = (json: Json): boolean => json.type === 'Collection' || 'extent' in json;

/** A collection's span of time is not used: in a catalog that grows, it is often out of date. */
function liesElsewhere(json: Json, { bbox }: StacQuery): boolean {
  const boxes = listIn(objectIn(objectIn(json.extent).spatial).bbox).map(boxIn);
  return !!bbox && boxes.length > 0 && boxes.every((box) => box && !boxesMeet(box, bbox));
}

export async function crawl(
  start: Document,
  query: StacQuery,
  root: string,
  visit: (item: RawItem) => void,
): Promise<void> {
  const seen = new Set([start.location]);

  async function walk(
    { json, location }: Document,
    parent: string | undefined,
    depth: number,
  ): Promise<void> {
    if (json.type === 'Feature')
      return visit({ json, location, isListed: false, collection: parent });
    if (depth > DEEPEST_CATALOG) {
      const message = `fromStac: ${location} lies more than ${DEEPEST_CATALOG} catalogs deep.`;
      throw new GeoframesError('LIMIT_EXCEEDED', message);
    }
    if (liesElsewhere(json, query)) return;
    const collection = isCollection(json) ? textIn(json.id) : parent;
    const hasWanted = collection === undefined || (query.collections?.includes(collection) ?? true);
    const targets = linksOf(json, 'child', ...(hasWanted ? ['item'] : []))
      .map(({ href }) => resolveHref(href, location))
      .filter((target) => !seen.has(target) && seen.add(target));
    const ahead: Promise<Document>[] = [];
    for (let next = 0; next < targets.length || ahead.length > 0;) {
      for (; next < targets.length && ahead.length < DOCUMENTS_AHEAD; next++) {
        const document = readDocument({ location: targets[next] }, root);
        document.catch(() => undefined);
        ahead.push(document);
      }
      await walk(await ahead.shift()!, collection, depth + 1);
    }
  }

  await walk(start, undefined, 0);
}
