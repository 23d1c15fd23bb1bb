// The requests that bring a file's bytes. None is a HEAD, which many servers refuse.
import type { IncomingMessage } from 'node:http';
import type { FileRef } from '../byte-source.js';
import { fileChanged } from '../file-errors.js';
import { digestOf } from './cache/disk-cache.js';
import { decodedBody, isEncoded } from './connection.js';
import { MOST_BYTES_IN_MEMORY, type RangeStore } from './range-store.js';
import { request, type Ask } from './request.js';
import type { Session } from './session.js';
import type { HttpHeaders } from './settings.js';
import { copyShared, lengthOf, LONGEST_REQUEST, pieceAt, type Piece, type Span } from './spans.js';
import type { Target } from './target.js';

/** What a server said of a file. */
interface Description {
  readonly size: number;
  /** A digest of which file it is and of its validator. It names the file's bytes in the cache. */
  readonly version: string;
  readonly etag?: string;
  readonly modified?: string;
  readonly servesRanges: boolean;
  readonly isWebPage: boolean;
}

export interface RemoteRef extends FileRef, Description {
  readonly url: string;
}

const SHORTEST_HEAD = 16;
const AS_STORED = { 'accept-encoding': 'identity' };

const askFor = ({ start, end }: Span): Ask => ({
  headers: { ...AS_STORED, range: `bytes=${start}-${end - 1}` },
  accepts: [416],
});

function contentRange({ headers }: IncomingMessage): (Span & { size: number }) | undefined {
  const match = /^bytes[ =](\d+)-(\d+)\/(\d+)$/.exec(headers['content-range'] ?? '');
  if (!match) return undefined;
  return { start: Number(match[1]), end: Number(match[2]) + 1, size: Number(match[3]) };
}

/** A file that is named as packed is left packed, whatever the server calls its encoding. */
const mustDecode = (response: IncomingMessage, { name }: Target): boolean =>
  isEncoded(response) && !/\.gz$/i.test(name);

/** A date shows every later change only if its second was over when the server gave it. */
function lastingValidator({ headers }: IncomingMessage): string | undefined {
  const modified = headers['last-modified'] ?? '';
  const now = Date.parse(headers.date ?? '') || Date.now() - 60_000;
  return headers.etag ?? (Date.parse(modified) < now ? modified : undefined);
}

/** `size` is NaN until a body of unknown length has been counted. */
function describe(
  session: Session,
  target: Target,
  response: IncomingMessage,
  size: number,
): Description {
  const { headers } = response;
  const { driver, query } = session.context;
  const validator = lastingValidator(response) ?? `for ${driver} ${query}`;
  return {
    size,
    version: digestOf(`${target.identity}\n${size} ${validator}`),
    etag: headers.etag,
    modified: headers['last-modified'],
    servesRanges: response.statusCode === 206,
    isWebPage: /^text\/html/i.test(headers['content-type'] ?? ''),
  };
}

function checkUnchanged(ref: RemoteRef, { headers }: IncomingMessage, size: number): void {
  const [was, is] =
    ref.etag && headers.etag
      ? [ref.etag, headers.etag].map((tag) => tag.replace(/^W\//, ''))
      : [ref.modified, headers['last-modified']];
  if ((was && is && was !== is) || (size >= 0 && size !== ref.size))
    throw fileChanged(ref.location);
}

function wholeSize(response: IncomingMessage, target: Target): number {
  return mustDecode(response, target) ? NaN : Number(response.headers['content-length']);
}

/** Copies a body into `into`, telling how far it has come. */
function receive(
  response: IncomingMessage,
  into: Uint8Array,
  onBytes?: (count: number) => void,
): Promise<void> {
  let done = 0;
  // Iterating over the stream would join its chunks, which is one more copy of every byte.
  return new Promise((resolve, reject) => {
    const take = (chunk: Uint8Array): void => {
      const count = Math.min(chunk.length, into.length - done);
      into.set(chunk.subarray(0, count), done);
      done += count;
      onBytes?.(count);
      if (count < chunk.length) finish();
    };
    const finish = (): void => {
      response.off('data', take);
      if (done === into.length) return resolve();
      const short = `the response ended after ${done} of ${into.length} bytes`;
      reject(response.errored ?? new Error(short));
    };
    if (response.destroyed) finish();
    else response.on('data', take).on('end', finish).on('close', finish);
  });
}

/**
 * Keeps the body of a whole file, piece by piece, and returns its length. Where the cache cannot
 * hold `size` bytes, it stops some way past `wanted`.
 */
async function receiveWhole(
  body: AsyncIterable<Uint8Array>,
  size: number,
  session: Session,
  store: RangeStore,
  wanted: Piece,
): Promise<number> {
  const fits = !(size > MOST_BYTES_IN_MEMORY) || session.disk.canHold(size);
  let chunks: Uint8Array[] = [];
  let [kept, received] = [0, 0];
  const keep = (): void => {
    const piece = pieceAt(kept, Buffer.concat(chunks));
    copyShared(piece, wanted);
    if (fits) store.keep(piece);
    else store.hold(piece);
    [chunks, kept] = [[], received];
  };
  for await (const chunk of body) {
    chunks.push(chunk);
    if ((received += chunk.length) - kept >= LONGEST_REQUEST) keep();
    if (!fits && kept > wanted.end + MOST_BYTES_IN_MEMORY / 2) return size;
  }
  if (received < size) throw new Error(`the response ended after ${received} of ${size} bytes`);
  if (received > kept) keep();
  return received;
}

const bodyOf = (response: IncomingMessage, target: Target): Promise<AsyncIterable<Uint8Array>> =>
  mustDecode(response, target) ? decodedBody(response) : Promise.resolve(response);

/** Learns a file's size and version from a request for its first bytes, which it keeps. */
export async function describeFile(session: Session, target: Target): Promise<Description> {
  const known = session.disk.readNote<Description>(target.identity);
  // If-Modified-Since would pass a file that an older one has replaced, so dates are compared here.
  const wanted = known && !known.etag ? 0 : Math.min(session.readAhead, LONGEST_REQUEST * 16);
  const headLength = Math.max(SHORTEST_HEAD, wanted);
  const condition: HttpHeaders = known?.etag ? { 'if-none-match': known.etag } : {};

  async function use(response: IncomingMessage): Promise<Description | undefined> {
    let described: Description;
    if (response.statusCode === 304) return known;
    if (response.statusCode === 416) return undefined;
    if (response.statusCode === 206) {
      const range = contentRange(response);
      if (range?.start !== 0 || mustDecode(response, target)) return undefined;
      described = describe(session, target, response, range.size);
      const head = new Uint8Array(Math.min(range.end, headLength));
      await receive(response, head);
      session.store(described.version).keep(pieceAt(0, head));
    } else {
      described = describe(session, target, response, wholeSize(response, target));
      // The server ignored the condition, but the cache has this version.
      if (described.version === known?.version) return known;
      const store = session.store(described.version);
      const body = await bodyOf(response, target);
      const nothing = pieceAt(0, new Uint8Array(0));
      const size = await receiveWhole(body, described.size, session, store, nothing);
      described = { ...described, size };
    }
    if (lastingValidator(response)) session.disk.writeNote(target.identity, described);
    return described;
  }

  const first = askFor({ start: 0, end: headLength });
  const ranged: Ask = { headers: { ...first.headers, ...condition }, accepts: [304, 416] };
  // Strict servers refuse a range past the end of a small file, and some give no size with a range.
  return (
    (await request(session, target, () => ranged, use)) ??
    (await request(
      session,
      target,
      () => ({ headers: AS_STORED }),
      async (response) => (await use(response)) ?? Promise.reject(new Error('an unasked range')),
    ))
  );
}

/** Fetches a span of the version that `ref` names. A broken response is resumed, not repeated. */
export async function downloadSpan(
  session: Session,
  target: Target,
  ref: RemoteRef,
  span: Span,
): Promise<Piece> {
  const piece = pieceAt(span.start, new Uint8Array(lengthOf(span)));
  let at = span.start;
  async function use(response: IncomingMessage): Promise<void> {
    if (response.statusCode === 416) throw fileChanged(ref.location);
    if (response.statusCode !== 206) {
      checkUnchanged(ref, response, wholeSize(response, target));
      const store = session.store(ref.version);
      const size = await receiveWhole(
        await bodyOf(response, target),
        ref.size,
        session,
        store,
        piece,
      );
      checkUnchanged(ref, response, size);
      at = span.end;
      return;
    }
    const range = contentRange(response);
    checkUnchanged(ref, response, range?.size ?? NaN);
    if (range?.start !== at || range.end <= at || mustDecode(response, target)) {
      throw new Error('the server sent other bytes than were asked for');
    }
    const rest = piece.bytes.subarray(at - span.start, range.end - span.start);
    await receive(response, rest, (count) => (at += count));
  }
  function ask(): Ask {
    // A response can break off after its last byte, and an empty range cannot be asked for.
    at = Math.min(at, span.end - 1);
    return ref.servesRanges ? askFor({ start: at, end: span.end }) : { headers: AS_STORED };
  }
  // A server may send less than it was asked for.
  while (at < span.end) await request(session, target, ask, use);
  return piece;
}
