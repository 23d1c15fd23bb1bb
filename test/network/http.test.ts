import { createServer } from 'node:net';
import { inspect } from 'node:util';
import { gzipSync } from 'node:zlib';
import { configure, Frame, RasterFrame, VectorFrame } from 'geoframes';
import { describe, expect, test } from 'vitest';
import { openBytes } from '../../src/engine/byte-source.js';
import { beginQuery, endQuery } from '../../src/engine/remote/context.js';
import { withoutSecrets } from '../../src/engine/urls.js';
import { strictQueries } from '../support/frames.js';
import { seededRandom } from '../support/random.js';
import { ALL, failureOf, noiseScene, sumOf, TILE_BYTES } from './scene.js';
import { isolatedRemote, sendFile, testServer } from './server.js';

const server = testServer();
const other = testServer();
const cache = isolatedRemote();
const { bytes, sumIn } = noiseScene();
const READ_AHEAD = 65_536;

describe('requests and bytes', () => {
  strictQueries();

  test('metadata takes at most two requests, even with the header at the end', async () => {
    await RasterFrame.read(server.put('/a.tif', bytes)).schema();
    expect(server.log.map(({ method, path }) => method + path)).toEqual(['GET/a.tif', 'GET/a.tif']);
  });

  test('a small zone fetches its tiles and the read-ahead, and a second run nothing', async () => {
    const [url, zone] = [server.put('/a.tif', bytes), [250, 200, 260, 210]];
    await RasterFrame.read(url).schema();
    expect(server.bytes).toBeLessThanOrEqual(2 * READ_AHEAD);
    server.log = [];
    expect(await sumOf(url, zone)).toBe(sumIn(zone));
    expect(server.bytes).toBe(2 * TILE_BYTES);
    server.log = [];
    expect(await sumOf(url, zone)).toBe(sumIn(zone));
    expect(server.log.map((entry) => entry.bytes)).toEqual([0]);
  });

  test('neighbouring tiles share a request, and no byte comes twice', async () => {
    expect(await sumOf(server.put('/a.tif', bytes))).toBe(sumIn(ALL));
    expect(server.bytes).toBe(bytes.length);
    expect(server.log.length).toBeLessThanOrEqual(2 + 64 / 2);
  });

  test('a file that is signed anew is still in the cache; another query is another file', async () => {
    const url = server.put('/a.tif', bytes);
    await sumOf(`${url}?sv=1&se=monday&sig=one`);
    server.log = [];
    await sumOf(`${url}?sv=1&se=tuesday&sig=two`);
    expect(server.bytes).toBe(0);
    const second = noiseScene(2);
    server.intercept = ({ url }, response, request) => {
      const body = url.searchParams.get('id') === '2' ? second.bytes : bytes;
      sendFile(request, response, body, { validator: { etag: '"same"' } });
      return true;
    };
    const urls = [1, 2].map((id) => `${server.origin}/download?id=${id}`);
    expect([await sumOf(urls[0]), await sumOf(urls[1])]).toEqual([sumIn(ALL), second.sumIn(ALL)]);
    const rows = await RasterFrame.read(urls).select('source').toRows();
    expect(new Set(rows.map(({ source }) => source)).size).toBe(2);
  });

  test('any sequence of reads and prefetches gives the bytes of the file', async () => {
    const random = seededRandom(5);
    const url = server.put('/a.bin', bytes);
    for (const maxBytes of [0, 50_000, 1e9]) {
      beginQuery({ cache: { dir: cache.dir, maxBytes }, http: { readAhead: 1000 } }, 1);
      const source = await openBytes(url);
      const pick = () => {
        const offset = Math.floor(random() * bytes.length);
        return { offset, length: Math.floor(random() ** 4 * (bytes.length - offset) * 0.3) };
      };
      for (let round = 0; round < 20; round++) {
        source.prefetch([pick(), pick()]);
        const reads = [pick(), pick(), pick()].map(async ({ offset, length }) => {
          const read = await source.read(offset, length);
          expect(bytes.subarray(offset, offset + length).equals(read)).toBe(true);
        });
        await Promise.all(reads);
      }
      endQuery();
    }
  });
});

describe('odd servers', () => {
  strictQueries();

  test.each([
    ['ignores Range', { ignoreRange: true }],
    ['ignores Range and gives no length', { ignoreRange: true, chunked: true }],
    ['ignores Range and has no validator', { ignoreRange: true, validator: {} }],
  ])('one that %s is asked once', async (_, how) => {
    server.how = how;
    expect(await sumOf(server.put('/a.tif', bytes))).toBe(sumIn(ALL));
    expect(server.log.length).toBe(1);
  });

  test.each([
    ['sends less than was asked for', { most: 5000 }],
    ['has no validator', { validator: {} }],
    ['has only a date', { validator: { 'last-modified': 'Mon, 01 Jan 2024 00:00:00 GMT' } }],
  ])('one that %s', async (_, how) => {
    server.how = how;
    expect(await sumOf(server.put('/a.tif', bytes))).toBe(sumIn(ALL));
  });

  test('a read-ahead past the end of a small file, with and without a 416', async () => {
    for (const strict of [false, true]) {
      server.how = { strict };
      const url = server.put(`/${strict}.csv`, 'a\n1\n2\n');
      expect(await Frame.read(url).toRows()).toEqual([{ a: 1 }, { a: 2 }]);
    }
    const empty = await failureOf(RasterFrame.read(server.put('/empty.tif', '')).schema());
    expect(empty.message).toMatch(/only 0 bytes/);
  });

  test('a body that comes compressed all the same', async () => {
    server.how = { headers: { 'content-encoding': 'gzip' } };
    expect(await sumOf(server.put('/a.tif', gzipSync(bytes)))).toBe(sumIn(ALL));
  });

  test('sidecars are found beside strips, or on request, with the query string', async () => {
    const aux = '<PAMDataset><PAMRasterBand band="1"><Scale>2</Scale></PAMRasterBand></PAMDataset>';
    server.intercept = ({ url }, response) =>
      url.search !== '?t=1' && response.writeHead(403).end();
    const strips = `${server.put('/s.tif', noiseScene(1, { tile: undefined }).bytes)}?t=1`;
    const tiles = `${server.put('/t.tif', bytes)}?t=1`;
    for (const name of ['s', 't']) server.put(`/${name}.tif.aux.xml`, aux);
    expect([await sumOf(strips), await sumOf(tiles)]).toEqual([2 * sumIn(ALL), sumIn(ALL)]);
    configure({ http: { sidecars: true } });
    expect(await sumOf(tiles)).toBe(2 * sumIn(ALL));
  });
});

describe('faults', () => {
  strictQueries();

  test('503 twice, then success', async () => {
    server.intercept = (_, response) => server.log.length <= 2 && response.writeHead(503).end();
    expect(await sumOf(server.put('/a.tif', bytes))).toBe(sumIn(ALL));
  });

  test('Retry-After is obeyed, unless it is too long to wait for', async () => {
    const times = [];
    const url = server.put('/a.csv', 'a\n1\n');
    server.intercept = (_, response) =>
      times.push(Date.now()) === 1 && response.writeHead(429, { 'retry-after': '1' }).end();
    await Frame.read(url).count();
    expect(times[1] - times[0]).toBeGreaterThanOrEqual(990);
    server.intercept = (_, response) => response.writeHead(429, { 'retry-after': '3600' }).end();
    await expect(Frame.read(url).count()).rejects.toThrow(/429.*asks to wait 3600 s/);
  });

  test.each([false, true])('one request in five fails (Range ignored: %s)', async (ignoreRange) => {
    server.how = { ignoreRange };
    const faults = [
      (request, response) => sendFile(request, response, bytes, { cut: true, ignoreRange }),
      (_, response) => response.writeHead(500).end(),
      (_, response) => response.destroy(),
      (request, response) => sendFile(request, response, bytes, { cut: true, chunked: true }),
    ];
    let count = 0;
    server.intercept = (_, response, request) => {
      if (count++ % 5 !== 0) return false;
      faults[Math.floor(count / 5) % faults.length](request, response);
      return true;
    };
    expect(await sumOf(server.put('/a.tif', bytes))).toBe(sumIn(ALL));
    expect(count).toBeGreaterThan(ignoreRange ? 1 : 20);
  });

  test('silence before the headers or inside the body times out', async () => {
    configure({ http: { timeout: 100 } });
    server.intercept = (_, response, request) => {
      if (server.log.length === 2) sendFile(request, response, bytes, { cut: 'stall' });
      return server.log.length <= 2;
    };
    const url = server.put('/a.tif', bytes);
    expect(await sumOf(url)).toBe(sumIn(ALL));
    configure({ http: { timeout: 50, retries: 1 } });
    server.intercept = () => true;
    await expect(sumOf(url)).rejects.toThrow(`${url} after 2 tries: timed out after 50 ms`);
  });

  test.each([
    [403, 'IO_ERROR'],
    [404, 'FILE_NOT_FOUND'],
  ])('%i is not retried, and the error has no secret', async (status, code) => {
    server.intercept = ({ url }, response) => response.writeHead(status).end(url.href);
    const url = `${server.origin.replace('//', '//me:hunter2@')}/a.tif?sig=hunter2`;
    const error = await failureOf(sumOf(url));
    expect(error.code).toBe(code);
    expect(error.message).toContain(`${server.origin}/a.tif: HTTP ${status}`);
    expect(inspect(error)).not.toContain('hunter2');
    expect(server.log.length).toBe(1);
    expect(server.log[0].headers.authorization).toBe(`Basic ${btoa('me:hunter2')}`);
  });

  test('with the server gone, the error names the URL and the last cause', async () => {
    const closed = createServer();
    await new Promise<void>((resolve) => closed.listen(0, '127.0.0.1', resolve));
    const url = `http://127.0.0.1:${closed.address().port}/a.tif`;
    await new Promise((resolve) => closed.close(resolve));
    configure({ http: { retries: 2 } });
    await expect(sumOf(url)).rejects.toThrow(
      `Cannot read ${url} after 3 tries: connect ECONNREFUSED`,
    );
  });

  test.each([
    ['tag', () => ({})],
    ['date', (year) => ({ validator: { 'last-modified': `Mon, 01 Jan ${year} 00:00:00 GMT` } })],
  ])('a file that changes mid-read is noticed by its %s, then read anew', async (_, how) => {
    const next = noiseScene(2);
    const url = server.put('/a.tif', bytes);
    server.how = how(2020);
    server.intercept = () => {
      if (server.log.length !== 5) return;
      server.put('/a.tif', next.bytes);
      server.how = how(2021);
    };
    expect((await failureOf(sumOf(url))).code).toBe('FILE_CHANGED');
    expect(await sumOf(url)).toBe(next.sumIn(ALL));
  });

  test('with only dates to go by, a file that an older one replaces is read anew', async () => {
    const serve = (content, year) => {
      const modified = `01 Jan ${year} 00:00:00 GMT`;
      server.how = { validator: { 'last-modified': modified } };
      server.intercept = ({ headers }, response) =>
        Date.parse(headers['if-modified-since']) >= Date.parse(modified) &&
        response.writeHead(304).end();
      server.log = [];
      return server.put('/a.tif', content);
    };
    await sumOf(serve(bytes, 2021));
    expect(await sumOf(serve(bytes, 2021))).toBe(sumIn(ALL));
    expect(server.bytes).toBe(16);
    const older = noiseScene(2);
    expect(await sumOf(serve(older.bytes, 2020))).toBe(older.sumIn(ALL));
  });

  test.each([
    ['no validator', () => ({})],
    ['a date of this second', (now) => ({ 'last-modified': now, date: now })],
  ])('with %s, a later query does not trust the cache', async (_, validator) => {
    server.how = { validator: validator(new Date().toUTCString()) };
    await sumOf(server.put('/a.tif', bytes));
    const next = noiseScene(2);
    expect(await sumOf(server.put('/a.tif', next.bytes))).toBe(next.sumIn(ALL));
  });
});

describe('redirects and secrets', () => {
  strictQueries();
  const redirect = (to) => (entry, response) =>
    entry.path === '/moved.tif' && response.writeHead(302, { location: to }).end();

  test('credentials follow within a host, but not to another', async () => {
    const forOther = { [other.origin]: { 'x-own': 'yes' } };
    configure({ http: { headers: { Authorization: 'Bearer t', 'X-Api-Key': 'k', ...forOther } } });
    server.put('/a.tif', bytes);
    server.intercept = redirect('/a.tif');
    expect(await sumOf(`${server.origin}/moved.tif`)).toBe(sumIn(ALL));
    for (const { headers } of server.log) expect(headers.authorization).toBe('Bearer t');
    for (const { headers } of server.log) expect(headers['x-own']).toBeUndefined();

    const next = noiseScene(2);
    server.intercept = redirect(other.put('/a.tif', next.bytes));
    expect(await sumOf(`${server.origin.replace('//', '//u:p@')}/moved.tif`)).toBe(next.sumIn(ALL));
    for (const { headers } of other.log) {
      expect([headers.authorization, headers['x-api-key'], headers['x-own']]).toEqual([
        undefined,
        undefined,
        'yes',
      ]);
    }
  });

  test('a redirect to a file, or in a circle, is an error', async () => {
    server.intercept = redirect('file:///a.tif');
    await expect(sumOf(`${server.origin}/moved.tif`)).rejects.toThrow(/no HTTP URL/);
    server.intercept = redirect('/moved.tif');
    await expect(sumOf(`${server.origin}/moved.tif`)).rejects.toThrow(/over 10 times/);
  });

  test('plans, rows, messages and the cache show no query string', async () => {
    const signed = (path, content) => `${server.put(path, content)}?token=hunter2 and more`;
    const raster = RasterFrame.read(signed('/a.tif', bytes));
    const points = VectorFrame.read(signed('/p.csv', 'lon,lat\n1,2\n'));
    const shown = [
      await raster.explain(),
      await raster.select('source').toRows(),
      await points.explain(),
      await failureOf(RasterFrame.read(signed('/bad.tif', 'not a TIFF file')).schema()),
      await failureOf(VectorFrame.read(signed('/bad.geojson', '{"type":')).count()),
      cache.files(),
    ];
    expect(await points.count()).toBe(1);
    expect(inspect(shown, { depth: 9 })).not.toMatch(/hunter2|and more/);
  });

  test('only the secrets are taken out of a message', () => {
    expect(withoutSecrets("read 'https://u:p@h/a.tif?s=1', s3://b/a?.tif and http://h/b?x.")).toBe(
      "read 'https://h/a.tif', s3://b/a?.tif and http://h/b.",
    );
  });

  test('other schemes say how to reach the file', () => {
    expect(() => RasterFrame.read('gs://bucket/a.tif')).toThrow(/https:.*s3:.*mount/);
    expect(() => RasterFrame.read('hdfs://node/a.tif')).toThrow(/HTTP.*S3.*mount/);
    expect(() => Frame.read('ftp://host/a.csv')).toThrow(/HTTP or S3, or mount/);
  });

  test('bad settings are refused without showing them', () => {
    expect(() => configure({ http: { retry: 1 } })).toThrow(/no option 'retry'/);
    expect(() => configure({ cache: { maxBytes: -1 } })).toThrow(/cache.maxBytes/);
    expect(() => configure({ http: { headers: { a: 'secret\r\nb: c' } } })).toThrow(
      /^http.headers.a must be one line of Latin-1 text.$/,
    );
  });
});

describe('on the thread pool', () => {
  test.each([1, 3])('%i threads overlap their downloads, within the limit', async (threads) => {
    configure({ threads, http: { maxConnections: 6 } });
    server.delay = 20;
    expect(await sumOf(server.put('/a.tif', bytes))).toBe(sumIn(ALL));
    expect(server.mostAtOnce).toBeLessThanOrEqual(6);
    expect(server.mostAtOnce).toBeGreaterThanOrEqual(threads === 1 ? 5 : 2);
    expect(server.bytes).toBe(bytes.length);
  });

  test('workers get the settings', async () => {
    configure({ threads: 3, http: { headers: { 'x-key': 'k' } } });
    server.delay = 100;
    server.intercept = ({ headers }, response) =>
      !headers['x-key'] && response.writeHead(401).end();
    const urls = Array.from({ length: 100 }, (_, i) => server.put(`/${i}.tif`, noiseHead));
    expect(await RasterFrame.read(urls).count()).toBe(100);
  });
  const noiseHead = noiseScene(1, { width: 16, height: 16, tile: 16 }).bytes;

  test('cancelling ends a download that hangs, and the next query runs', async () => {
    configure({ threads: 1 });
    const stopper = new AbortController();
    server.intercept = () => (stopper.abort(), true);
    const url = server.put('/a.csv', 'a\n1\n');
    const error = await failureOf(Frame.read(url).count({ signal: stopper.signal }));
    expect(error.code).toBe('CANCELLED');
    server.intercept = undefined;
    expect(await Frame.read(url).count()).toBe(1);
  });
});
