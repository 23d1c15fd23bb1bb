import type { IncomingHttpHeaders } from 'node:http';
import { isS3, publicName } from '../urls.js';
import type { WireRequest } from './connection.js';
import type { Ask } from './request.js';
import type { Session } from './session.js';
import type { HttpHeaders } from './settings.js';

/** A location, as the way to address it. */
export interface Target {
  /** Without secrets. */
  readonly name: string;
  /** Completes "Cannot …". */
  readonly action: string;
  /** The same for every URL of one file, however it is signed. Only its digest may be kept. */
  readonly identity: string;
  prepare(ask: Ask): WireRequest | Promise<WireRequest>;
  /** Learns from a refusal, and says whether to ask again at once. */
  reconsider?(headers: IncomingHttpHeaders, text: string, sent: WireRequest): boolean;
  /** A sentence on how to mend a refusal, after a space; or nothing. */
  advice(status: number): string;
}

/** Ends a URL that another host's catalog gave: the headers meant for all hosts do not go there. */
export const FOREIGN = '#foreign';

/** The parameter that marks each way of signing a URL, and all the parameters of that way. */
const SIGNATURES: readonly (readonly [mark: string, parameters: RegExp])[] = [
  ['X-Amz-Signature', /^x-amz-/i],
  ['X-Goog-Signature', /^x-goog-/i],
  ['Signature', /^(Signature|Expires|Policy|Key-Pair-Id|AWSAccessKeyId|GoogleAccessId|x-amz-.*)$/],
  ['sig', /^(sig|s[eprstv]|sip|spr|srt|sdd|sk[a-z]+)$/],
];

function identityOf(url: URL): string {
  const signing = SIGNATURES.find(([mark]) => url.searchParams.has(mark))?.[1];
  const others = [...url.searchParams].filter(([name]) => !signing?.test(name));
  return JSON.stringify([url.origin, url.pathname, url.username, others]);
}

export function headersForOrigin({ context }: Session, origin: string): HttpHeaders {
  const entries = Object.entries(context.http?.headers ?? {});
  const own = entries.find(
    ([key, value]) => typeof value === 'object' && new URL(key).origin === origin,
  );
  return (own?.[1] as HttpHeaders | undefined) ?? {};
}

/** `ownHeaders` go to the location's origin alone. */
export function httpTarget(session: Session, location: string, ownHeaders?: HttpHeaders): Target {
  const url = new URL(location);
  const identity = identityOf(url);
  const headers: Record<string, string> = { 'user-agent': 'geoframes' };
  for (const [name, value] of Object.entries(session.context.http?.headers ?? {})) {
    if (typeof value === 'string' && url.hash !== FOREIGN) headers[name] = value;
  }
  Object.assign(headers, headersForOrigin(session, url.origin), ownHeaders);
  return {
    name: publicName(location),
    action: 'read',
    identity,
    prepare(ask) {
      const asked = new URL(url);
      for (const [name, value] of Object.entries(ask.query ?? {}))
        asked.searchParams.set(name, value);
      const { method = 'GET', body } = ask;
      return { method, url: asked, headers: { ...headers, ...ask.headers }, body };
    },
    advice(status) {
      if (status === 404 && url.pathname.includes('*')) {
        return ' A web server cannot be searched by a glob: give a list of URLs.';
      }
      if (status !== 401 && status !== 403) return '';
      return ' If it needs a token, give it in the setting `http.headers`; if it is signed, the signature may have expired.';
    },
  };
}

export async function targetOf(session: Session, location: string): Promise<Target> {
  if (!isS3(location)) return httpTarget(session, location);
  return (await import('./s3/target.js')).s3Target(session, location, 'read');
}
