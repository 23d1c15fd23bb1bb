import { GeoframesError } from '../../errors.js';
import type { WireRequest } from '../connection.js';
import type { Ask } from '../request.js';
import type { Session } from '../session.js';
import type { Target } from '../target.js';
import { accessTo, credentialsOf, type BucketAccess } from './environment.js';

export interface S3Location {
  readonly bucket: string;
  readonly key: string;
}

/** As in the AWS tools, the key is taken as it is written: `%20` is three characters. */
export function parseS3(location: string): S3Location {
  const [, bucket, key] = /^s3:\/\/([^/]*)\/?(.*)$/is.exec(location)!;
  const isSound = /^[a-z0-9][\w.-]*$/i.test(bucket) && !/(^|\/)\.\.?(\/|$)/.test(key);
  if (isSound) return { bucket, key };
  const message = `${location} must have the form s3://bucket/key, with no '.' or '..' as a folder.`;
  throw new GeoframesError('INVALID_ARGUMENT', message);
}

const escape = (text: string): string =>
  encodeURIComponent(text).replace(
    /[!'()*]/g,
    (c) => `%${c.charCodeAt(0).toString(16).toUpperCase()}`,
  );

export function s3Url({ bucket, key }: S3Location, access: BucketAccess): URL {
  const { region, endpoint } = access;
  const domain = region.startsWith('cn-') ? 'amazonaws.com.cn' : 'amazonaws.com';
  const base = new URL(endpoint ?? `https://s3.${region}.${domain}`);
  // Dots would not match the certificate's wildcard.
  const inPath = access.forcePathStyle ?? (endpoint !== undefined || !/^[a-z0-9-]+$/.test(bucket));
  const host = inPath ? base.host : `${bucket}.${base.host}`;
  const folder = base.pathname.replace(/\/$/, '') + (inPath ? `/${bucket}` : '');
  return new URL(`${base.protocol}//${host}${folder}/${key.split('/').map(escape).join('/')}`);
}

/** Where buckets have said that they are. */
const learnedRegions = new Map<string, string>();
const signingKeys = new Map<string, ArrayBuffer>();
const accesses = new WeakMap<Session, Map<string, BucketAccess>>();

function accessOf(session: Session, bucket: string): BucketAccess {
  const known = accesses.get(session) ?? new Map<string, BucketAccess>();
  const access = known.get(bucket) ?? accessTo(bucket, session.context.s3);
  accesses.set(session, known.set(bucket, access));
  return access;
}

export function s3Target(session: Session, location: string, action: string): Target {
  const place = parseS3(location);
  const access = accessOf(session, place.bucket);
  const home = `${access.endpoint ?? 'aws'} ${place.bucket}`;
  const regionsUsed = new WeakMap<WireRequest, string>();
  let isSigned = false;

  async function prepare({ method = 'GET', query = {}, body, ...ask }: Ask): Promise<WireRequest> {
    const region = learnedRegions.get(home) ?? access.region;
    const url = s3Url(place, { ...access, region });
    url.search = Object.entries(query)
      .map((pair) => pair.map(escape).join('='))
      .join('&');
    const headers: Record<string, string> = { 'user-agent': 'geoframes', ...ask.headers };
    const own: Record<string, string> = {};
    if (access.requesterPays) own['x-amz-request-payer'] = 'requester';
    const credentials = await credentialsOf(access);
    isSigned = credentials !== undefined;
    if (credentials) {
      if (headers['content-md5']) own['content-md5'] = headers['content-md5'];
      const { AwsV4Signer } = await import('aws4fetch');
      const { accessKeyId, secretAccessKey, sessionToken } = credentials;
      const keys = { accessKeyId, secretAccessKey, sessionToken, cache: signingKeys };
      const signer = new AwsV4Signer({
        ...keys,
        method,
        url: url.href,
        headers: own,
        region,
        service: 's3',
      });
      (await signer.sign()).headers.forEach((value, name) => (own[name] = value));
    }
    const wire = { method, url, headers: { ...headers, ...own }, body };
    regionsUsed.set(wire, region);
    return wire;
  }

  return {
    name: location,
    action,
    identity: `${home} ${place.key}`,
    prepare,
    reconsider(headers, text, sent) {
      const region = headers['x-amz-bucket-region'] ?? /<Region>(.*?)<\/Region>/.exec(text)?.[1];
      if (typeof region !== 'string' || !/^[\w-]+$/.test(region)) return false;
      if (region === (regionsUsed.get(sent) ?? region)) return false;
      learnedRegions.set(home, region);
      return true;
    },
    advice(status) {
      if (status !== 401 && status !== 403) return '';
      if (access.anonymous) return ' The request was anonymous, as the setting `s3` asks.';
      if (!isSigned) return ' No AWS credentials were found, so the request was anonymous.';
      const pays = access.requesterPays ? '' : ' A requester-pays bucket needs `s3.requesterPays`.';
      return ` Check the credentials, and that the key exists.${pays}`;
    },
  };
}
