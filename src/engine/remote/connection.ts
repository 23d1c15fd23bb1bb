// One request on the wire. `fetch` would take longer to load than a header takes to arrive, and it
// decodes bodies and follows redirects by rules of its own.
import { setMaxListeners } from 'node:events';
import type { Agent, IncomingMessage, request as httpRequest } from 'node:http';
import { GeoframesError } from '../errors.js';
import type { HttpHeaders } from './settings.js';

export interface WireRequest {
  readonly method: string;
  readonly url: URL;
  readonly headers: HttpHeaders;
  readonly body?: Uint8Array | string;
}

interface Client {
  readonly request: typeof httpRequest;
  readonly agent: Agent;
}

const clients = new Map<string, Promise<Client>>();

async function loadClient(protocol: string): Promise<Client> {
  const { Agent, request } = await (protocol === 'https:'
    ? import('node:https')
    : import('node:http'));
  return { request, agent: new Agent({ keepAlive: true, timeout: 15_000 }) };
}

/** Gives the response once its headers are in. Silence for `timeout` ms fails it, or its body. */
export async function exchange(
  wire: WireRequest,
  timeout: number,
  signal: AbortSignal,
): Promise<IncomingMessage> {
  const { method, url, headers, body } = wire;
  if (!clients.has(url.protocol)) clients.set(url.protocol, loadClient(url.protocol));
  const { request, agent } = await clients.get(url.protocol)!;
  signal.throwIfAborted();
  setMaxListeners(0, signal);
  return new Promise((resolve, reject) => {
    let response: IncomingMessage | undefined;
    const outgoing = request(url, { method, headers, agent, timeout, signal });
    outgoing.on('response', (incoming) => {
      // Whoever reads the body gets the error from there.
      incoming.on('error', () => undefined);
      resolve((response = incoming));
    });
    outgoing.on('timeout', () => {
      // The thread may have been computing while bytes arrived, so they get one turn to show.
      const before = outgoing.socket?.bytesRead;
      setImmediate(() => {
        if (outgoing.socket?.bytesRead !== before || response?.complete) return;
        (response ?? outgoing).destroy(new Error(`timed out after ${timeout} ms of silence`));
      });
    });
    outgoing.on('error', (error: NodeJS.ErrnoException) => {
      // Servers drop idle connections at will, which says nothing about the request.
      const wasIdle = !response && outgoing.reusedSocket && error.code === 'ECONNRESET';
      if (wasIdle) resolve(exchange(wire, timeout, signal));
      else reject(error);
    });
    outgoing.end(body);
  });
}

let requestsUnderWay = 0;
const waiting: (() => void)[] = [];

/** Runs `use` once fewer than `most` of this thread's requests are under way. */
export async function withConnection<Result>(
  most: number,
  use: () => Promise<Result>,
): Promise<Result> {
  if (requestsUnderWay >= most) await new Promise<void>((resolve) => waiting.push(resolve));
  else requestsUnderWay++;
  try {
    return await use();
  } finally {
    const next = waiting.shift();
    if (next) next();
    else requestsUnderWay--;
  }
}

export function isEncoded({ headers }: IncomingMessage): boolean {
  return /^(x-gzip|gzip|deflate|br)$/i.test(headers['content-encoding'] ?? '');
}

/** The body without its `Content-Encoding`. */
export async function decodedBody(response: IncomingMessage): Promise<AsyncIterable<Uint8Array>> {
  if (!isEncoded(response)) return response;
  const [zlib, { pipeline }] = await Promise.all([import('node:zlib'), import('node:stream')]);
  const isBrotli = /^br$/i.test(response.headers['content-encoding']!);
  return pipeline(response, isBrotli ? zlib.createBrotliDecompress() : zlib.createUnzip(), () => 0);
}

/** A body as text. One of over `most` bytes is an error that names `name`. */
export async function bodyText(
  response: IncomingMessage,
  most: number,
  name: string,
): Promise<string> {
  const chunks: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of await decodedBody(response)) {
    chunks.push(chunk);
    if ((length += chunk.length) <= most) continue;
    throw new GeoframesError('LIMIT_EXCEEDED', `${name} is longer than the limit, ${most} bytes.`);
  }
  return new TextDecoder().decode(Buffer.concat(chunks));
}
