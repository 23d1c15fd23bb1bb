// A small web server on loopback that misbehaves on request, and the settings that go with it.
import { createHash } from 'node:crypto';
import { mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { configure } from 'geoframes';
import { afterAll, afterEach, beforeAll, beforeEach, vi } from 'vitest';

const tags = new WeakMap();

/** Answers as a good static server does. `how` takes away one good habit or another. */
export function sendFile(request, response, body: Uint8Array, how = {}) {
  if (!tags.has(body)) tags.set(body, `"${createHash('md5').update(body).digest('hex')}"`);
  const headers = { ...(how.validator ?? { etag: tags.get(body) }), ...how.headers };
  const { 'if-none-match': tag, 'if-modified-since': since } = request.headers;
  if ((tag && tag === headers.etag) || (since && since === headers['last-modified'])) {
    return response.writeHead(304, headers).end();
  }
  const range = !how.ignoreRange && /^bytes=(\d+)-(\d+)$/.exec(request.headers.range ?? '');
  let part = body;
  if (range) {
    const [start, last] = [Number(range[1]), Number(range[2])];
    if ((how.strict ? last : start) >= body.length) {
      return response.writeHead(416, { 'content-range': `bytes */${body.length}` }).end();
    }
    part = body.subarray(start, Math.min(last + 1, start + (how.most ?? Infinity)));
    headers['content-range'] = `bytes ${start}-${start + part.length - 1}/${body.length}`;
  }
  if (!how.chunked) headers['content-length'] = part.length;
  response.writeHead(range ? 206 : 200, headers);
  if (how.cut) part = part.subarray(0, part.length >> 1);
  request.entry.bytes = part.length;
  request.entry.start = range ? Number(range[1]) : 0;
  if (how.cut) response.write(part, () => how.cut === 'stall' || response.destroy());
  else response.end(part);
}

/** A server for a test file. `intercept` answers a request itself by returning something true. */
export function testServer() {
  const server = {
    origin: '',
    files: new Map<string, Uint8Array>(),
    log: [],
    how: {},
    delay: 0,
    mostAtOnce: 0,
    intercept: undefined,
    /** Serves `content`, which may be JSON, and returns its URL. */
    put(path: string, content) {
      const isJson = typeof content === 'object' && !ArrayBuffer.isView(content);
      server.files.set(path, Buffer.from(isJson ? JSON.stringify(content) : content));
      return server.origin + path;
    },
    get bytes() {
      return server.log.reduce((sum, { bytes }) => sum + bytes, 0);
    },
  };
  let atOnce = 0;
  const http = createServer(async (request, response) => {
    const url = new URL(request.url, server.origin);
    const { method, headers } = request;
    const entry = { method, headers, path: decodeURIComponent(url.pathname), url, bytes: 0 };
    server.log.push((request.entry = entry));
    server.mostAtOnce = Math.max(server.mostAtOnce, ++atOnce);
    entry.body = Buffer.concat(await request.toArray().catch(() => []));
    if (server.delay) await new Promise((resolve) => setTimeout(resolve, server.delay));
    atOnce--;
    if (await server.intercept?.(entry, response, request)) return;
    const body = server.files.get(entry.path);
    if (method !== 'GET') response.writeHead(403).end();
    else if (body) sendFile(request, response, body, server.how);
    else response.writeHead(404).end();
  });
  beforeAll(async () => {
    await new Promise<void>((resolve) => http.listen(0, '127.0.0.1', resolve));
    server.origin = `http://127.0.0.1:${http.address().port}`;
  });
  beforeEach(() => {
    Object.assign(server, { log: [], how: {}, delay: 0, mostAtOnce: 0, intercept: undefined });
    server.files.clear();
  });
  afterAll(() => {
    http.closeAllConnections();
    http.close();
  });
  return server;
}

/** Gives each test an empty cache of its own, and hides the machine's AWS settings. */
export function isolatedRemote() {
  const cache = {
    dir: '',
    /** Every file in it. */
    files: () =>
      readdirSync(cache.dir, { recursive: true })
        .map((name) => join(cache.dir, String(name)))
        .filter((path) => statSync(path, { throwIfNoEntry: false })?.isFile()),
    entries: () => cache.files().filter((path) => /\/\d+-\d+$/.test(path)),
  };
  beforeEach(() => {
    cache.dir = mkdtempSync(join(tmpdir(), 'geoframes-cache-'));
    for (const name of Object.keys(process.env)) {
      if (name.startsWith('AWS_')) vi.stubEnv(name, undefined);
    }
    vi.stubEnv('AWS_EC2_METADATA_DISABLED', 'true');
    vi.stubEnv('AWS_CONFIG_FILE', join(cache.dir, 'none'));
    vi.stubEnv('AWS_SHARED_CREDENTIALS_FILE', join(cache.dir, 'none'));
    configure({ cache: { dir: cache.dir } });
  });
  afterEach(() => {
    configure({ http: undefined, s3: undefined, threads: undefined });
    vi.unstubAllEnvs();
    rmSync(cache.dir, { recursive: true, force: true, maxRetries: 3 });
  });
  return cache;
}
