// Where the AWS tools look for a region, an endpoint and credentials.
import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { GeoframesError, messageOf } from '../../errors.js';
import type { S3BucketSettings, S3Credentials, S3Settings } from '../settings.js';

export interface BucketAccess extends S3BucketSettings {
  readonly region: string;
}

/** The plain keys of a profile in the shared config file. */
function profileKeys(profile: string): Map<string, string> {
  const keys = new Map<string, string>();
  let text: string;
  try {
    text = readFileSync(process.env.AWS_CONFIG_FILE || join(homedir(), '.aws', 'config'), 'utf8');
  } catch {
    return keys;
  }
  let inside = false;
  for (const line of text.split(/\r?\n/)) {
    const section = /^\s*\[\s*(?:profile\s+)?"?([^\]"]*?)"?\s*\]/.exec(line);
    const pair = /^\s*(\w+)\s*=\s*(\S+)/.exec(line);
    if (section) inside = section[1] === profile;
    else if (inside && pair) keys.set(pair[1], pair[2]);
  }
  return keys;
}

/** The bucket's own settings, then those for all, then the environment, then the profile. */
export function accessTo(bucket: string, { buckets, ...common }: S3Settings = {}): BucketAccess {
  const own = buckets && Object.hasOwn(buckets, bucket) ? buckets[bucket] : {};
  const ownIdentity = own.credentials ?? own.profile;
  const noIdentity = { credentials: undefined, profile: undefined, anonymous: undefined };
  const given = { ...common, ...(ownIdentity !== undefined && noIdentity), ...own };
  const { env } = process;
  const keys = profileKeys(given.profile ?? (env.AWS_PROFILE || 'default'));
  return {
    ...given,
    region:
      given.region ??
      (env.AWS_REGION || env.AWS_DEFAULT_REGION || keys.get('region') || 'us-east-1'),
    endpoint:
      given.endpoint ??
      (env.AWS_ENDPOINT_URL_S3 || env.AWS_ENDPOINT_URL || keys.get('endpoint_url')),
  };
}

type Provider = () => Promise<S3Credentials | undefined>;

const providers = new Map<string, Promise<Provider>>();
/** The search for credentials is slow where there are none, so its failure is believed this long. */
const ABSENCE_MILLISECONDS = 60_000;

async function chainFor(profile: string | undefined): Promise<Provider> {
  const { defaultProvider } = await import('@aws-sdk/credential-provider-node');
  const chain = defaultProvider({ profile, ignoreCache: true });
  let absentUntil = 0;
  return async () => {
    if (Date.now() < absentUntil) return undefined;
    try {
      return await chain();
    } catch (thrown) {
      if (profile === undefined && /from any providers/.test(messageOf(thrown))) {
        absentUntil = Date.now() + ABSENCE_MILLISECONDS;
        return undefined;
      }
      const of = profile === undefined ? '' : ` of the profile '${profile}'`;
      const message = `Cannot load the AWS credentials${of}: ${messageOf(thrown)}. For a public bucket, use configure({ s3: { anonymous: true } }).`;
      throw new GeoframesError('IO_ERROR', message);
    }
  };
}

/** Nothing, if there are none: a public bucket can still be read. */
export async function credentialsOf(access: BucketAccess): Promise<S3Credentials | undefined> {
  if (access.anonymous) return undefined;
  if (access.credentials) return access.credentials;
  const { env } = process;
  const profile = access.profile ?? (env.AWS_PROFILE || undefined);
  const { AWS_ACCESS_KEY_ID: accessKeyId, AWS_SECRET_ACCESS_KEY: secretAccessKey } = env;
  if (profile === undefined && accessKeyId && secretAccessKey) {
    return { accessKeyId, secretAccessKey, sessionToken: env.AWS_SESSION_TOKEN || undefined };
  }
  const key = JSON.stringify([profile, env.AWS_CONFIG_FILE, env.AWS_SHARED_CREDENTIALS_FILE]);
  if (!providers.has(key)) providers.set(key, chainFor(profile));
  return (await providers.get(key)!)();
}
