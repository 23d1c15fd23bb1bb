// What may be shown of a URL. Its user name, password and query string can all be secrets.

const URL_IN_TEXT = /\b([a-z][a-z0-9+.-]{1,15}:\/\/)([^\s/?#]*@)?([^\s?]*)(\?[^\s]*)?/gi;
const DATA_EXTENSION =
  /\.(tiff?|gtiff|nc4?|h5|shp|shx|dbf|prj|cpg|gpkg|fgb|(geo)?parquet|arrow|feather|[ct]sv|txt|(geo|nd)?jsonl?|zip|gz|xml|msk|tfw|wld|dcel)$/i;

export const isHttp = (location: string): boolean => /^https?:\/\//i.test(location);
export const isS3 = (location: string): boolean => /^s3:\/\//i.test(location);
export const isRemote = (location: string): boolean => isHttp(location) || isS3(location);

/** Takes the user, password and query string out of every URL in a message. */
export function withoutSecrets(text: string): string {
  if (!text.includes('://')) return text;
  return text.replace(URL_IN_TEXT, (_, scheme: string, _user, rest: string, query?: string) => {
    // In a bucket, a question mark is part of a glob.
    if (query === undefined || isS3(scheme)) return scheme + rest + (query ?? '');
    return scheme + rest + /['")\],.:;]{0,3}$/.exec(query)![0];
  });
}

/** An HTTP URL without its secrets; any other location as it is. */
export function bareUrl(location: string): string {
  return isHttp(location) ? location.split(/[?#]/, 1)[0].replace(/\/\/[^/]*@/, '//') : location;
}

/** Whether the path alone names the file, unlike that of `download?id=7`. */
export function isNamedByPath(location: string): boolean {
  return !isHttp(location) || !location.includes('?') || DATA_EXTENSION.test(bareUrl(location));
}

/**
 * A location as it is shown in rows and messages. Where only the query string tells files apart, a
 * digest stands in for it.
 */
export function publicName(location: string): string {
  if (isNamedByPath(location)) return bareUrl(location);
  let digest = 0x811c9dc5;
  for (const character of /\?[^#]*/.exec(location)![0]) {
    digest = Math.imul(digest ^ character.charCodeAt(0), 0x01000193);
  }
  return `${bareUrl(location)}#${(digest >>> 0).toString(16).padStart(8, '0')}`;
}
