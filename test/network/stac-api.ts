/**
 * Makes a test server a STAC API. It heeds `collections` and `bbox` and ignores all else, as the
 * client must be ready for. A POST's next link holds only the token, to be merged.
 */
export function stacApi(
  server,
  items,
  { method = 'POST', page = 2, extension = '', refuses = '' } = {},
) {
  const { origin } = server;
  server.put('/', {
    type: 'Catalog',
    conformsTo: [`https://api.stacspec.org/v1.0.0/item-search#${extension}`],
    links: [{ rel: 'search', href: `${origin}/search`, type: 'application/geo+json', method }],
  });
  for (const { collection: id } of items) {
    const links = [
      { rel: 'items', href: `${origin}/collections/${id}/items` },
      { rel: 'root', href: `${origin}/` },
    ];
    server.put(`/collections/${id}`, { type: 'Collection', id, links });
  }
  server.intercept = ({ path, url, body, method: used }, response) => {
    const route = /^\/(?:search|collections\/(.+)\/items)$/.exec(path);
    if (!route) return false;
    const asked = used === 'POST' ? JSON.parse(body) : Object.fromEntries(url.searchParams);
    if (refuses in asked) return response.writeHead(400).end();
    const collections = route[1] ?? asked.collections;
    const [west, , east] = String(asked.bbox ?? '-180,,180')
      .split(',')
      .map(Number);
    const found = items
      .filter(
        ({ collection }) => !collections || String(collections).split(',').includes(collection),
      )
      .filter(({ bbox }) => bbox[0] > bbox[2] || (bbox[0] <= east && bbox[2] >= west));
    const start = Number(asked.token ?? 0);
    const next = new URL(url);
    next.searchParams.set('token', String(start + page));
    const link =
      used === 'POST'
        ? { href: url.href, method: used, merge: true, body: { token: start + page } }
        : { href: next.href };
    const links = start + page < found.length ? [{ rel: 'next', ...link }] : [];
    return response.end(
      JSON.stringify({
        type: 'FeatureCollection',
        features: found.slice(start, start + page),
        links,
      }),
    );
  };
}
