import { messageOf } from '../../engine/errors.js';
import type { Crs, CrsInput } from './crs.js';
import { DefinitionError } from './description.js';
import { describingErrors, identifyCrs, requireCrs } from './identify.js';
import { readProjString } from './proj-string.js';
import { readProjJson } from './projjson.js';
import { readWkt } from './wkt.js';

const MAX_LENGTH = 100_000;
const MAX_REMEMBERED = 256;

/** Each captures an authority and a code. What follows a horizontal code is a vertical one. */
const CODE_PATTERNS: readonly RegExp[] = [
  /^([a-z]\w*) ?::? ?(\w+)(?:\+(?:epsg:)?\d+)?$/i,
  /^urn:(?:x-)?(?:ogc|opengis):(?:def:)?crs(?:,crs)?:(\w+):(?:[\d.]*:)?(\w+)(?:,crs:.*)?$/i,
  /^https?:\/\/(?:www\.)?opengis\.net\/def\/crs\/(\w+)\/[\d.]+\/(\w+)\/?$/i,
  /^https?:\/\/(?:www\.)?opengis\.net\/gml\/srs\/(epsg)\.xml#(\d+)$/i,
  /^\+?init=(\w+):(\d+)(?: +\+(?:no_defs|wktext|type=crs))*$/i,
];
const WELL_KNOWN: readonly (readonly [RegExp, string])[] = [
  [/^(wgs[ _-]?(19)?84|crs:?84)$/i, 'EPSG:4326'],
  [/^(nad|crs:?)83$/i, 'EPSG:4269'],
  [/^(nad|crs:?)27$/i, 'EPSG:4267'],
];

// The files of a collection mostly repeat one definition.
const remembered = new Map<string, Crs>();

/** `origin` names the file or option that gave the CRS, for messages. */
export function resolveCrs(input: CrsInput, origin: string): Promise<Crs> {
  return describingErrors(origin, () => {
    if (typeof input === 'object') return identifyCrs(readProjJson(input));
    const text = String(input);
    let crs = remembered.get(text);
    if (!crs) {
      if (remembered.size >= MAX_REMEMBERED) remembered.clear();
      remembered.set(
        text,
        (crs = readText(
          text
            .replace(/^[\s\0]+/, '')
            .split('\0')[0]
            .trim(),
        )),
      );
    }
    return crs;
  });
}

function readText(text: string): Crs {
  if (text.length > MAX_LENGTH)
    throw new DefinitionError(`it is over ${MAX_LENGTH} characters long`);
  const id = idIn(text);
  if (id !== undefined) return requireCrs(id);
  if (text.startsWith('{')) return identifyCrs(readProjJson(parseJson(text)));
  if (/^\w+\s*[[(]/.test(text)) return identifyCrs(readWkt(text));
  if (/^\+?init=/.test(text))
    throw new DefinitionError('+init= cannot be mixed with other parameters');
  if (/^\+|\bproj ?=/.test(text)) return identifyCrs(readProjString(text));
  const shown = text.length > 60 ? `${text.slice(0, 60)}…` : text;
  throw new DefinitionError(text === '' ? 'it is empty' : `'${shown}' is in no known notation`);
}

function idIn(text: string): string | undefined {
  if (/^\d+$/.test(text)) return `EPSG:${Number(text)}`;
  const known = WELL_KNOWN.find(([pattern]) => pattern.test(text));
  if (known) return known[1];
  const match = CODE_PATTERNS.map((pattern) => pattern.exec(text)).find(Boolean);
  return match ? `${match[1]}:${match[2]}`.toUpperCase() : undefined;
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new DefinitionError(`it is not valid JSON (${messageOf(error)})`);
  }
}
