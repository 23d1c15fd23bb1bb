import { GeoframesError } from '../../errors.js';
import { bodyText } from '../connection.js';
import { request } from '../request.js';
import { currentSession } from '../session.js';
import { parseS3, s3Target } from './target.js';
import { elementTexts, LONGEST_XML } from './xml.js';

const GLOB_PART = /(?<=^|\/)\*\*(?:\/|$)|\*+|\?|\[[!^]?[^\]/]+\]|\{[^{}]*,[^{}]*\}|[^]/g;

function expressionOf(glob: string): string {
  return glob.replace(GLOB_PART, (part: string, at: number) => {
    const startsName = at === 0 || glob[at - 1] === '/';
    if (part === '**/') return '(?:[^/]*/)*';
    if (part === '**' && startsName && at + 2 === glob.length) return '.*';
    // As on disk, a wildcard passes over hidden files.
    if (part[0] === '*') return `${startsName ? '(?!\\.)' : ''}[^/]*`;
    if (part === '?') return '[^/]';
    if (part.length === 1) return part.replace(/[$()+.[\\\]^{|}]/, '\\$&');
    if (part[0] === '[') return part.replace(/^\[[!^]/, '[^/').replaceAll('\\', '\\\\');
    return `(?:${part.slice(1, -1).split(',').map(expressionOf).join('|')})`;
  });
}

function matcherOf(glob: string, pattern: string): RegExp {
  try {
    return new RegExp(`^${expressionOf(glob)}$`, 's');
  } catch {
    throw new GeoframesError('INVALID_ARGUMENT', `${pattern} is not a valid glob.`);
  }
}

/** The objects whose keys match, by listing all that start as the glob does. */
export async function globS3(pattern: string): Promise<string[]> {
  const session = currentSession();
  const { bucket, key: glob } = parseS3(pattern);
  const matcher = matcherOf(glob, pattern);
  const prefix = glob.slice(0, glob.search(/[*?[{]/));
  const staysInFolder = !/\/|\*\*/.test(glob.slice(prefix.length));
  const target = { ...s3Target(session, `s3://${bucket}`, 'list'), name: pattern };
  const query = { 'list-type': '2', prefix, ...(staysInFolder && { delimiter: '/' }) };
  const matches: string[] = [];
  const tokens = new Set<string>();
  for (let page: Record<string, string> = query; ;) {
    const xml = await request(
      session,
      target,
      () => ({ query: page }),
      async (response) => {
        const text = await bodyText(response, LONGEST_XML, `The listing of ${pattern}`);
        if (/<\/ListBucketResult>\s*$/.test(text)) return text;
        throw new Error('the answer is not a whole listing of a bucket');
      },
    );
    for (const key of elementTexts(xml, 'Key')) {
      if (key === glob) return [pattern];
      if (!key.endsWith('/') && matcher.test(key)) matches.push(`s3://${bucket}/${key}`);
    }
    if (elementTexts(xml, 'IsTruncated')[0] !== 'true') return matches;
    const token = elementTexts(xml, 'NextContinuationToken').at(0);
    if (!token || tokens.has(token)) {
      const message = `Cannot list ${pattern}: the server gives no way to the next page.`;
      throw new GeoframesError('IO_ERROR', message);
    }
    tokens.add(token);
    page = { ...query, 'continuation-token': token };
  }
}
