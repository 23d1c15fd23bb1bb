import { GeoframesError } from '../../engine/errors.js';

/** Decoders state only the cause of a fault. This puts the file and the row before it. */
export function placed(thrown: unknown, place: string): unknown {
  if (!(thrown instanceof GeoframesError)) return thrown;
  return new GeoframesError(thrown.code, `${place}: ${thrown.message}`, { cause: thrown.cause });
}

/** A fault in a file's structure, to be `placed`. */
export function damaged(cause: string): GeoframesError {
  return new GeoframesError('CORRUPT_FILE', `${cause}. The file is damaged.`);
}
