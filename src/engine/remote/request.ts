// A request that is seen through: redirects, retries, and an error that says what went wrong.
import type { IncomingMessage } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { GeoframesError, messageOf } from '../errors.js';
import { bodyText, exchange, withConnection, type WireRequest } from './connection.js';
import type { Session } from './session.js';
import type { HttpHeaders } from './settings.js';
import { headersForOrigin, type Target } from './target.js';

export interface Ask {
  readonly method?: string;
  /** Added to the target's URL. */
  readonly query?: Readonly<Record<string, string>>;
  /** These follow a redirect to any host, so they must hold no secret. */
  readonly headers?: HttpHeaders;
  readonly body?: Uint8Array | string;
  /** Statuses besides 2xx that the caller handles. */
  readonly accepts?: readonly number[];
}

/** The server said no, and would say so again. */
export class Refusal extends GeoframesError {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(status === 404 || status === 410 ? 'FILE_NOT_FOUND' : 'IO_ERROR', message);
  }
}

class PassingFailure extends Error {
  constructor(
    message: string,
    readonly pause: number,
  ) {
    super(message);
  }
}

const REDIRECTS = [301, 302, 303, 307, 308];
const MOST_REDIRECTS = 10;
const FIRST_PAUSE = 50;
const LONGEST_PAUSE = 3000;
const LONGEST_RETRY_AFTER = 120_000;
const LONGEST_ERROR_BODY = 2 ** 16;
/** Faults of certificates and of the request itself, which another try would meet again. */
const LASTING_FAULT = /CERT|^ERR_(TLS|INVALID)|^UNABLE_TO|^EPROTO$/;
const UNKNOWN_ISSUER = /SELF_SIGNED|^UNABLE_TO/;
const TRUST_ADVICE =
  ' If you trust its issuer, start Node with that certificate in NODE_EXTRA_CA_CERTS.';

function retryAfter({ headers }: IncomingMessage): number {
  const given = headers['retry-after'] ?? '';
  const now = Date.parse(headers.date ?? '') || Date.now();
  return (/^[\d.]+$/.test(given) ? 1000 * Number(given) : Date.parse(given) - now) || 0;
}

function causeOf(thrown: unknown): string {
  const { code } = thrown as NodeJS.ErrnoException;
  const text = messageOf(thrown).trim();
  if (text === 'aborted') return `the response was cut short (${code})`;
  return code && !text.includes(code) ? `${text} (${code})`.trim() : text;
}

function redirected(
  session: Session,
  wire: WireRequest,
  ask: Ask,
  { statusCode, headers: { location } }: IncomingMessage,
): WireRequest | undefined {
  if (!URL.canParse(location!, wire.url.href)) return undefined;
  const url = new URL(location!, wire.url);
  if (url.protocol !== 'http:' && url.protocol !== 'https:') return undefined;
  const headers =
    url.origin === wire.url.origin
      ? wire.headers
      : { ...headersForOrigin(session, url.origin), ...ask.headers };
  return statusCode === 303 ? { method: 'GET', url, headers } : { ...wire, url, headers };
}

async function attempt<Result>(
  session: Session,
  target: Target,
  ask: Ask,
  use: (response: IncomingMessage, url: URL) => Promise<Result>,
): Promise<Result> {
  const cannot = `Cannot ${target.action} ${target.name}`;
  let wire = await target.prepare(ask);
  for (let hops = 0; hops <= MOST_REDIRECTS; hops++) {
    const response = await exchange(wire, session.timeout, session.signal);
    const status = response.statusCode!;
    try {
      if ((status >= 200 && status < 300) || ask.accepts?.includes(status)) {
        return await use(response, wire.url);
      }
      const text = await bodyText(response, LONGEST_ERROR_BODY, '').catch(() => '');
      // The rest of an error page is left out: it may repeat the request, secrets and all.
      const reason = /<Code>(\w{1,64})<\/Code>/.exec(text)?.[1];
      const { STATUS_CODES } = await import('node:http');
      const said = `HTTP ${status} ${reason ?? STATUS_CODES[status] ?? ''}`.trim();
      if (target.reconsider?.(response.headers, text, wire)) {
        wire = await target.prepare(ask);
      } else if (REDIRECTS.includes(status) && response.headers.location) {
        const next = redirected(session, wire, ask, response);
        if (!next) throw new Refusal(status, `${cannot}: it redirects to what is no HTTP URL.`);
        wire = next;
      } else if (status === 408 || status === 429 || status >= 500 || reason === 'RequestTimeout') {
        throw new PassingFailure(said, retryAfter(response));
      } else throw new Refusal(status, `${cannot}: ${said}.${target.advice(status)}`);
    } finally {
      if (response.complete) response.resume();
      else response.destroy();
    }
  }
  throw new GeoframesError('IO_ERROR', `${cannot}: it redirects over ${MOST_REDIRECTS} times.`);
}

/**
 * Asks until `use` has dealt with a response. Whatever it throws but a GeoframesError counts as a
 * passing failure. `ask` is called for each try, so that one can go on where the last broke off.
 */
export async function request<Result>(
  session: Session,
  target: Target,
  ask: () => Ask,
  use: (response: IncomingMessage, url: URL) => Promise<Result>,
): Promise<Result> {
  const { signal } = session;
  for (let tries = 1; ; tries++) {
    try {
      return await withConnection(session.connections, () => attempt(session, target, ask(), use));
    } catch (thrown) {
      signal.throwIfAborted();
      if (thrown instanceof GeoframesError) throw thrown;
      const asked = thrown instanceof PassingFailure ? thrown.pause : 0;
      const code = (thrown as NodeJS.ErrnoException).code ?? '';
      if (tries > session.retries || LASTING_FAULT.test(code) || asked > LONGEST_RETRY_AFTER) {
        const after = tries > 1 ? ` after ${tries} tries` : '';
        const wait = asked > 0 ? `; the server asks to wait ${Math.ceil(asked / 1000)} s` : '';
        const advice = UNKNOWN_ISSUER.test(code) ? TRUST_ADVICE : '';
        const message = `Cannot ${target.action} ${target.name}${after}: ${causeOf(thrown)}${wait}.${advice}`;
        throw new GeoframesError('IO_ERROR', message);
      }
      const longest = Math.min(LONGEST_PAUSE, FIRST_PAUSE * 2 ** (tries - 1));
      const pause = Math.max(asked, longest * (0.5 + Math.random() / 2));
      await sleep(pause, undefined, { signal }).catch(() => signal.throwIfAborted());
    }
  }
}
