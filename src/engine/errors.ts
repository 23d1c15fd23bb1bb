import { withoutSecrets } from './urls.js';

/** Stable codes: programs may branch on them. */
export type ErrorCode =
  | 'INVALID_ARGUMENT'
  | 'UNKNOWN_COLUMN'
  | 'NAME_CLASH'
  | 'INVALID_EXPRESSION'
  | 'TYPE_MISMATCH'
  | 'FILE_NOT_FOUND'
  | 'FILE_CHANGED'
  | 'IO_ERROR'
  | 'CORRUPT_FILE'
  | 'UNSUPPORTED'
  | 'MISSING_PACKAGE'
  | 'AMBIGUOUS_INPUT'
  | 'INVALID_GEOMETRY'
  | 'INT64_OVERFLOW'
  | 'MISSING_CRS'
  | 'INVALID_CRS'
  | 'GRID_MISMATCH'
  | 'LIMIT_EXCEEDED'
  | 'CANCELLED'
  | 'WORKER_DIED'
  | 'CLUSTER_UNAVAILABLE'
  | 'INTERNAL';

export type WarningCode =
  | 'NO_OVERLAP'
  | 'OVERLAPPING_FILES'
  | 'ANTIMERIDIAN'
  | 'APPROXIMATE_TRANSFORM'
  | 'OUTSIDE_CRS'
  | 'DISTORTED_MEASURE'
  | 'NO_GEOREFERENCING'
  | 'REPAIRED_GEOMETRY'
  | 'REPAIRED_INPUT'
  | 'GUESSED_INPUT'
  | 'CACHE_UNUSABLE'
  | 'DROPPED_DATA';

/** Every error that geoframes raises. */
export class GeoframesError extends Error {
  override readonly name: string = 'GeoframesError';
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: { cause?: unknown }) {
    super(withoutSecrets(message), options);
    this.code = code;
  }
}

/** What `onWarning` receives. */
export class GeoframesWarning extends Error {
  override readonly name: string = 'GeoframesWarning';
  readonly code: WarningCode;

  constructor(code: WarningCode, message: string) {
    super(withoutSecrets(message));
    this.code = code;
  }
}

export type Warn = (code: WarningCode, message: string) => void;

export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}

/** Quotes names for a message, cutting a long list short. */
export function listNames(names: Iterable<string | number>, most: number = 40): string {
  const all = [...names].map((name) => (typeof name === 'string' ? `'${name}'` : String(name)));
  const rest = all.length > most ? ` and ${all.length - most} more` : '';
  return all.slice(0, most).join(', ') + rest;
}

/** An error on its way between threads or machines. */
export interface PlainError {
  readonly code: ErrorCode;
  readonly message: string;
  readonly stack?: string;
}

export function toPlainError(thrown: unknown): PlainError {
  const { code, message, stack } = asGeoframesError(thrown);
  return { code, message, stack };
}

export function fromPlainError({ code, message, stack }: PlainError): GeoframesError {
  return Object.assign(new GeoframesError(code, message), { stack });
}

export function asGeoframesError(thrown: unknown): GeoframesError {
  if (thrown instanceof GeoframesError) return thrown;
  const error = /allocation failed|Invalid typed array length/.test(messageOf(thrown))
    ? new GeoframesError('LIMIT_EXCEEDED', `Out of memory: ${messageOf(thrown)}`, { cause: thrown })
    : new GeoframesError('INTERNAL', `Unexpected failure: ${messageOf(thrown)}`, { cause: thrown });
  if (thrown instanceof Error) error.stack = thrown.stack && withoutSecrets(thrown.stack);
  return error;
}
