// Searches a STAC API, and follows its pages.
import { GeoframesError, type Warn } from '../../engine/errors.js';
import { Refusal } from '../../engine/remote/request.js';
import { isHttp } from '../../engine/urls.js';
import {
  isJson,
  linksOf,
  listIn,
  objectIn,
  readDocument,
  resolveHref,
  type Document,
  type DocumentRequest,
  type Json,
} from './documents.js';
import { keyOf, type RawItem } from './items.js';
import { CLOUD_COVER, type StacQuery } from './query.js';

export interface Endpoint {
  readonly location: string;
  /** In the order in which to try them. */
  readonly methods: readonly ('GET' | 'POST')[];
  /** The URIs of what the API says it can do. */
  readonly conformsTo: readonly string[];
  /** The only collection that it has, if it lists one's items. */
  readonly collection?: string;
}

export interface Page {
  readonly items: readonly RawItem[];
  readonly next: DocumentRequest | undefined;
}

const PAGE_ITEMS = 100;
const MOST_IDLE_PAGES = 50;
/** What servers answer to a method or a parameter that they do not know. */
const NOT_UNDERSTOOD = [400, 403, 404, 405, 415, 422];

function timeParameter([from, to]: StacQuery['time']): string | undefined {
  if (!Number.isFinite(from) && !Number.isFinite(to)) return undefined;
  // Items have microseconds, which `time` drops.
  return [from, to + 1]
    .map((end) => (Number.isFinite(end) ? new Date(end).toISOString() : '..'))
    .join('/');
}

function cloudParameters(
  { cloudCover }: StacQuery,
  { conformsTo }: Endpoint,
  isPost: boolean,
): Json {
  const limits = [
    { name: 'gte', op: '>=', value: cloudCover[0] },
    { name: 'lte', op: '<=', value: cloudCover[1] },
  ].filter(({ value }) => Number.isFinite(value));
  const can = (ending: RegExp): boolean =>
    limits.length > 0 && conformsTo.some((uri) => ending.test(uri));
  if (can(/item-search#query$/)) {
    return {
      query: { [CLOUD_COVER]: Object.fromEntries(limits.map(({ name, value }) => [name, value])) },
    };
  }
  if (!can(/item-search#filter$/)) return {};
  if (!isPost && can(/cql2-text$/)) {
    const filter = limits.map(({ op, value }) => `"${CLOUD_COVER}" ${op} ${value}`).join(' AND ');
    return { 'filter-lang': 'cql2-text', filter };
  }
  const args = limits.map(({ op, value }) => ({ op, args: [{ property: CLOUD_COVER }, value] }));
  return { 'filter-lang': 'cql2-json', filter: args.length === 1 ? args[0] : { op: 'and', args } };
}

/** What the URL itself asks for stays as it is. */
function asGet(location: string, parameters: Json): DocumentRequest {
  const url = new URL(location);
  for (const [name, value] of Object.entries(parameters)) {
    const clashes = name === 'bbox' && url.searchParams.has('intersects');
    const own = url.searchParams.has(name === 'filter-lang' ? 'filter' : name);
    if (value === undefined || own || clashes) continue;
    url.searchParams.append(
      name,
      isJson(value) ? JSON.stringify(value) : [value].flat().map(String).join(),
    );
  }
  return { location: url.href };
}

/** The ways to ask, from the most exact to the plainest. */
function firstRequests(endpoint: Endpoint, query: StacQuery): DocumentRequest[] {
  const { location, methods, collection } = endpoint;
  const { collections, ids, bbox } = query;
  const core = {
    bbox,
    datetime: timeParameter(query.time),
    ...(!collection && { collections, ids }),
  };
  return [true, false].flatMap((isExact) =>
    methods.map((method) => {
      const more = isExact && {
        limit: PAGE_ITEMS,
        ...cloudParameters(query, endpoint, method === 'POST'),
      };
      const body = { ...core, ...more };
      return method === 'POST' ? { location, body } : asGet(location, body);
    }),
  );
}

export function pageOf(
  { json, location }: Document,
  asked: DocumentRequest,
  collection?: string,
): Page {
  if (!Array.isArray(json.features)) {
    throw new GeoframesError(
      'CORRUPT_FILE',
      `fromStac: ${location} did not answer with a list of items.`,
    );
  }
  const items = listIn(json.features)
    .filter(isJson)
    .map((item) => ({ json: item, location, isListed: true, collection }));
  const link = linksOf(json, 'next').at(0);
  if (!link) return { items, next: undefined };
  const target = resolveHref(link.href, location);
  const isPost = link.method === 'POST' || link.method === 'post';
  const inherits = link.merge === true || link.body === undefined;
  const staysOnHost =
    isHttp(target) &&
    URL.canParse(target) &&
    isHttp(asked.location) &&
    new URL(target).origin === new URL(asked.location).origin;
  const ownHeaders = Object.entries(objectIn(link.headers)).map(
    ([name, value]) => [name, [value].flat().join(', ')] as const,
  );
  const next = {
    location: target,
    body: isPost ? { ...(inherits && asked.body), ...objectIn(link.body) } : undefined,
    headers: {
      ...(link.merge === true && staysOnHost && asked.headers),
      ...Object.fromEntries(ownHeaders),
    },
  };
  return { items, next };
}

export async function firstPage(endpoint: Endpoint, query: StacQuery, root: string): Promise<Page> {
  let refusal: Refusal | undefined;
  for (const asked of firstRequests(endpoint, query)) {
    try {
      return pageOf(await readDocument(asked, root), asked, endpoint.collection);
    } catch (thrown) {
      if (!(thrown instanceof Refusal && NOT_UNDERSTOOD.includes(thrown.status))) throw thrown;
      refusal ??= thrown;
    }
  }
  throw refusal!;
}

/** A page and those after it, until a link repeats itself or pages keep bringing nothing new. */
export async function* pagesFrom(
  first: Page,
  root: string,
  warn: Warn,
): AsyncGenerator<Page, void> {
  const [links, keys] = [new Set<string>(), new Set<string>()];
  const collection = first.items.at(0)?.collection;
  for (let [page, idle] = [first, 0]; ;) {
    const known = keys.size;
    for (const item of page.items) keys.add(keyOf(item));
    idle = keys.size > known ? 0 : idle + 1;
    const { next } = page;
    const link = JSON.stringify(next);
    if (next && (links.has(link) || idle >= MOST_IDLE_PAGES)) {
      warn(
        'GUESSED_INPUT',
        `fromStac: the pages of ${next.location} go round in a circle, so the listing ends there.`,
      );
      yield { ...page, next: undefined };
      return;
    }
    yield page;
    if (!next) return;
    links.add(link);
    page = pageOf(await readDocument(next, root), next, collection);
  }
}
