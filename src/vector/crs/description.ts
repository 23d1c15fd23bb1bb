import type { Ellipsoid, Projection } from './crs.js';

/** A datum as a definition states it, before it is looked up. */
export interface StatedDatum {
  readonly id?: string;
  /** The datum's name, then that of its geographic CRS. */
  readonly names: readonly string[];
  /** May be left out where `id` is given. */
  readonly ellipsoid?: Ellipsoid;
  readonly meridian?: number;
  readonly toWgs84?: readonly number[];
  readonly grids?: string;
}

/** What the reader of each notation makes of a definition. */
export interface Description {
  readonly name: string;
  /** The code that the definition claims for itself. */
  readonly id?: string;
  readonly datum: StatedDatum;
  readonly projection: Projection;
  /** One coordinate unit: in degrees for 'longlat', else in metres. */
  readonly unit: number;
}

/** What is wrong with a definition. `describingErrors` adds where it came from. */
export class DefinitionError extends Error {}

export function finiteNumber(value: unknown, what: string): number {
  const number = typeof value === 'string' && value.trim() !== '' ? Number(value) : value;
  if (typeof number === 'number' && Number.isFinite(number)) return number;
  throw new DefinitionError(`${what} is ${value === undefined ? 'missing' : 'not a number'}`);
}

/** A name without case, spaces or punctuation, which is all that dialects agree on. */
export function nameKey(name: string): string {
  return name.toLowerCase().replace(/[^a-z0-9]/g, '');
}

/** An engineering CRS: a plane that is not tied to the Earth, known by its name alone. */
export function localDescription(name: string, unit: number): Description {
  const projection = { method: 'local', parameters: { name: nameKey(name) || 'unnamed' } };
  return { name, datum: { names: [] }, projection, unit };
}
