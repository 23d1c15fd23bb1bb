// Finds out what a URL is: an API, a list of items, a static catalog or one item.
import { GeoframesError } from '../../engine/errors.js';
import { Refusal } from '../../engine/remote/request.js';
import { bareUrl, isHttp } from '../../engine/urls.js';
import { linksOf, listIn, readDocument, resolveHref, textIn, type Document } from './documents.js';
import { pageOf, type Endpoint, type Page } from './search.js';

export type StacSource =
  /** `only` is the collection that the URL stands for. */
  | { readonly kind: 'search'; readonly endpoint: Endpoint; readonly only?: string }
  | { readonly kind: 'list'; readonly page: Page }
  | { readonly kind: 'static'; readonly start: Document };

function searchOf({ json, location }: Document): Endpoint | undefined {
  const links = linksOf(json, 'search').filter(({ type }) => /json/.test(textIn(type) ?? 'json'));
  const byPost = links.find(({ method }) => method === 'POST');
  const link = byPost ?? links.at(0);
  const target = link && resolveHref(link.href, location);
  if (!target || !isHttp(target)) return undefined;
  const conformsTo = listIn(json.conformsTo).map(String);
  return { location: target, methods: byPost ? ['POST', 'GET'] : ['GET', 'POST'], conformsTo };
}

/** What an API's front page says of its search. It only makes a search cheaper, so it may fail. */
async function searchAt(location: string, root: string): Promise<Endpoint | undefined> {
  try {
    return searchOf(await readDocument({ location }, root));
  } catch (thrown) {
    if (thrown instanceof Refusal || (thrown as GeoframesError).code === 'CORRUPT_FILE')
      return undefined;
    throw thrown;
  }
}

export async function findSource(root: string): Promise<StacSource> {
  const path = isHttp(root) ? bareUrl(root) : '';
  if (/\/search\/?$/.test(path)) {
    const front = await searchAt(new URL(path.endsWith('/') ? '..' : '.', root).href, root);
    // Parameters in the URL would be lost on a POST.
    const methods = root.includes('?') ? (['GET'] as const) : (front?.methods ?? ['POST', 'GET']);
    return {
      kind: 'search',
      endpoint: { location: root, methods, conformsTo: front?.conformsTo ?? [] },
    };
  }
  const listed = /\/collections\/([^/]+)\/items\/?$/.exec(path)?.[1];
  if (listed) {
    return {
      kind: 'search',
      endpoint: { location: root, methods: ['GET'], conformsTo: [], collection: listed },
    };
  }

  const start = await readDocument({ location: root }, root);
  const { json, location } = start;
  if (json.type === 'Feature') return { kind: 'static', start };
  if (Array.isArray(json.features))
    return { kind: 'list', page: pageOf(start, { location: root }) };
  const itemsLink = linksOf(json, 'items').at(0);
  const only = textIn(json.id);
  if (itemsLink && only && isHttp(location)) {
    const frontLink = linksOf(json, 'root').at(0);
    const front = frontLink && (await searchAt(resolveHref(frontLink.href, location), root));
    const items = resolveHref(itemsLink.href, location);
    return {
      kind: 'search',
      only,
      endpoint: front ?? { location: items, methods: ['GET'], conformsTo: [], collection: only },
    };
  }
  const endpoint = searchOf(start);
  if (endpoint)
    return { kind: 'search', endpoint, only: json.type === 'Collection' ? only : undefined };
  const isCatalog = json.type === 'Catalog' || json.type === 'Collection' || 'stac_version' in json;
  if (isCatalog && !('conformsTo' in json && linksOf(json, 'child', 'item').length === 0)) {
    return { kind: 'static', start };
  }
  const cause = isCatalog
    ? 'an API with no search. Give the URL of one of its collections'
    : 'not a STAC API, catalog, collection, item or list of items';
  throw new GeoframesError('UNSUPPORTED', `fromStac: ${root} is ${cause}.`);
}
