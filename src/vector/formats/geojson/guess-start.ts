import { GeoframesError } from '../../../engine/errors.js';
import { Byte, type JsonCursor } from './json-cursor.js';

/** A place between features. */
export interface Boundary {
  readonly offset: number;
  readonly inList: boolean;
}

const MOST_TRIES = 1000;

function previousToken(bytes: Uint8Array, from: number): number {
  let at = from - 1;
  while (at > 0 && bytes[at] <= 0x20) at--;
  return at;
}

function looksLikeFeature(json: JsonCursor): boolean {
  try {
    for (let more = json.enter(Byte.OpenObject); more; more = json.more(Byte.CloseObject)) {
      const key = json.key();
      if (key === 'type') return json.word() === 'Feature';
      if (key === 'geometry' || key === 'properties') return true;
      json.skipValue();
    }
  } catch (thrown) {
    if (!(thrown instanceof GeoframesError)) throw thrown;
  }
  return false;
}

/**
 * Where the first feature from the cursor on seems to start. It could be inside a string or a
 * property, which only the piece before can tell: the driver checks each guess against that one.
 */
export function guessStart(json: JsonCursor, end: number): Boundary | undefined {
  const { bytes } = json;
  let tries = 0;
  let offset = bytes.indexOf(Byte.OpenObject, json.at);
  for (; offset >= 0 && offset < end; offset = bytes.indexOf(Byte.OpenObject, offset + 1)) {
    const before = previousToken(bytes, offset);
    const inList = bytes[before] === Byte.Comma;
    if (bytes[inList ? previousToken(bytes, before) : before] !== Byte.CloseObject) continue;
    json.at = offset;
    if (!inList || looksLikeFeature(json)) return { offset, inList };
    if (++tries > MOST_TRIES || json.at >= end) break;
  }
  return undefined;
}
