// Look-ups in data/, which scripts/crs-table.ts generates. The files are searched as bytes, never
// parsed whole.
import { readFileSync } from 'node:fs';
import { packageFile } from '../../engine/package-files.js';
import type { Bounds } from '../geometry/bounds.js';
import type { Datum, Ellipsoid } from './crs.js';
import { nameKey } from './description.js';

export interface SystemRow {
  readonly id: string;
  readonly name: string;
  readonly datumId: string;
  /** The canonical PROJ string, without the datum. */
  readonly plane: string;
  /** ESRI's names as keys, where they tell this row from another with the same definition. */
  readonly aliases: readonly string[];
}

/** A Helmert shift to WGS 84. */
export interface Shift {
  /** Where it holds, in degrees from Greenwich. West is above east across the antimeridian. */
  readonly area: Bounds;
  /** In metres; -1 if unknown. */
  readonly accuracy: number;
  /** The seven numbers of `+towgs84`. */
  readonly helmert: readonly number[];
}

export interface DatumRow {
  readonly datum: Datum;
  /** Best first. */
  readonly shifts: readonly Shift[];
  /** The shift that holds most widely. */
  readonly main: Shift | undefined;
  /** Whether PROJ has a better shift that needs a grid. */
  readonly needsGrid: boolean;
}

type TableName = 'systems' | 'datums' | 'parts';

const tables = new Map<TableName, Buffer>();

/** The fields of each line in which `text` is found. */
function* linesWith(name: TableName, text: string): Generator<string[], void> {
  let bytes = tables.get(name);
  if (!bytes) tables.set(name, (bytes = readFileSync(packageFile(`data/${name}.tsv`))));
  for (let at = bytes.indexOf(text); at >= 0; at = bytes.indexOf(text, at + 1)) {
    const start = bytes.lastIndexOf('\n', at) + 1;
    yield bytes.toString('utf8', start, bytes.indexOf('\n', at + 1)).split('\t');
  }
}

function findLine(name: TableName, key: string): string[] | undefined {
  if (/\s/.test(key)) return undefined;
  return linesWith(name, `\n${key}\t`).next().value ?? undefined;
}

function systemRow([id, name, datumId, plane, aliases]: readonly string[]): SystemRow {
  return { id, name, datumId, plane, aliases: aliases.split(' ') };
}

export function findSystem(id: string): SystemRow | undefined {
  const line = findLine('systems', id);
  return line && systemRow(line);
}

/** Every code with this definition: current before deprecated, EPSG before ESRI, low before high. */
export function findSystemsDefinedAs(datumId: string, plane: string): SystemRow[] {
  return [...linesWith('systems', `\t${datumId}\t${plane}\t`)].map(systemRow);
}

export function findDatum(id: string): DatumRow | undefined {
  const line = findLine('datums', id);
  if (!line) return undefined;
  const [, name, shape, grid, main, ...shiftTexts] = line;
  const [semiMajor, inverseFlattening, meridian] = shape.split(' ').map(Number);
  const shifts = shiftTexts.map((text): Shift => {
    const [west, south, east, north, accuracy, ...helmert] = text.split(' ').map(Number);
    return { area: [west, south, east, north], accuracy, helmert };
  });
  return {
    datum: { id, name, semiMajor, inverseFlattening, meridian },
    shifts,
    main: shifts.at(Number(main)),
    needsGrid: grid === 'grid',
  };
}

/** The key of a datum's name or its geographic CRS's, whichever dialect spelt it. */
export function datumKey(name: string): string {
  return nameKey(name.replace(/^(D|GCS)_| ensemble$/g, ''));
}

export function findDatumsNamed(name: string): string[] {
  return findLine('parts', `datum:${datumKey(name)}`)?.slice(1) ?? [];
}

/** By EPSG code or PROJ's name, as are the next two. */
export function findEllipsoid(key: string | number): Ellipsoid | undefined {
  const line = findLine('parts', `ellipsoid:${key}`);
  return line && { semiMajor: Number(line[1]), inverseFlattening: Number(line[2]) };
}

/** In degrees. */
export function findMeridian(key: string | number): number | undefined {
  const line = findLine('parts', `meridian:${key}`);
  return line && Number(line[1]);
}

/** In metres or radians. */
export function findUnit(key: string | number): number | undefined {
  const line = findLine('parts', `unit:${key}`);
  return line && Number(line[1]);
}

/** The PROJ string of a projection that has an EPSG code of its own, such as a UTM zone. */
export function findConversion(code: number): string | undefined {
  return findLine('parts', `conversion:${code}`)?.[1];
}
