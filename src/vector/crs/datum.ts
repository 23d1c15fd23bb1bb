import { canonicalShape, ellipsoidText, roundTo } from './canonical.js';
import { WGS84, type Datum } from './crs.js';
import { DefinitionError, type StatedDatum } from './description.js';
import { similarEllipsoids } from './ellipsoid.js';
import { datumKey, findDatum, findDatumsNamed, type DatumRow, type Shift } from './table.js';

const WGS84_NAMES = ['wgs84', 'wgs1984', 'worldgeodeticsystem1984'];
const NO_SHIFT: Shift = { area: [-180, -90, 180, 90], accuracy: 0, helmert: [0, 0, 0, 0, 0, 0, 0] };
const WGS84_ROW: DatumRow = {
  datum: WGS84.datum,
  shifts: [NO_SHIFT],
  main: NO_SHIFT,
  needsGrid: false,
};

/** The datums that a PROJ string can name without losing anything. */
const PROJ_NAMES: ReadonlyMap<string | null, string> = new Map([
  ['EPSG:6326', 'WGS84'],
  ['EPSG:6269', 'NAD83'],
  ['EPSG:6267', 'NAD27'],
]);

export function datumRow(id: string): DatumRow | undefined {
  return id === WGS84.datum.id ? WGS84_ROW : findDatum(id);
}

/** How a datum is shifted to WGS 84: as its definition says, else as the table does. */
export function shiftsOf(datum: Datum): Omit<DatumRow, 'datum'> {
  const needsGrid = datum.grids !== undefined;
  if (datum.toWgs84) {
    const main = { ...NO_SHIFT, accuracy: -1, helmert: datum.toWgs84 };
    return { shifts: [main], main, needsGrid };
  }
  const row = datum.id === null ? undefined : datumRow(datum.id);
  return { shifts: row?.shifts ?? [], main: row?.main, needsGrid: needsGrid || !!row?.needsGrid };
}

export function sameMeridian(a: number, b: number): boolean {
  return Math.abs(a - b) < 1e-6;
}

/** The datum of the table that a definition means, or else one made of what it states. */
export function identifyDatum(stated: StatedDatum): Datum {
  const row = findStated(stated);
  const toWgs84 = stated.toWgs84 && canonicalHelmert(stated.toWgs84);
  const overrides = toWgs84 && String(toWgs84) !== String(row?.main?.helmert);
  const ellipsoid = row?.datum ?? stated.ellipsoid;
  if (!ellipsoid) throw new DefinitionError(`its datum ${stated.id ?? ''} is not known`);
  const meridian = stated.meridian ?? row?.datum.meridian ?? 0;
  const isUsual = row && sameMeridian(meridian, row.datum.meridian);
  const datum: Datum = {
    id: row?.datum.id ?? null,
    name: row?.datum.name ?? stated.names.at(0) ?? 'unknown',
    ...canonicalShape(ellipsoid, isUsual ? row.datum.meridian : meridian),
    ...(overrides && { toWgs84 }),
    ...(stated.grids !== undefined && { grids: stated.grids.replace(/\s/g, '_') }),
  };
  const isWgs84 =
    datumText(datum) === `${ellipsoidText(WGS84.datum)} +towgs84=${String(NO_SHIFT.helmert)}`;
  return isWgs84 && !row ? WGS84.datum : datum;
}

function canonicalHelmert(values: readonly number[]): number[] {
  if (values.length !== 3 && values.length !== 7) {
    throw new DefinitionError(`its shift to WGS 84 has ${values.length} numbers, not 3 or 7`);
  }
  return NO_SHIFT.helmert.map((_, index) => roundTo(values[index] ?? 0, 6));
}

function* candidateIds({ id, names }: StatedDatum): Generator<string, void> {
  if (id !== undefined) yield id;
  for (const name of names) {
    if (WGS84_NAMES.includes(datumKey(name))) yield 'EPSG:6326';
    else yield* findDatumsNamed(name);
  }
}

/** A name counts only if the ellipsoid bears it out. ESRI names one datum for several meridians. */
function findStated(stated: StatedDatum): DatumRow | undefined {
  let onAnotherMeridian: DatumRow | undefined;
  for (const id of candidateIds(stated)) {
    const row = datumRow(id);
    if (!row || !similarEllipsoids(row.datum, stated.ellipsoid ?? row.datum)) continue;
    if (sameMeridian(row.datum.meridian, stated.meridian ?? row.datum.meridian)) return row;
    onAnotherMeridian ??= row;
  }
  return onAnotherMeridian;
}

/** The datum's share of a canonical PROJ string. */
export function datumText(datum: Datum): string {
  const name = datum.toWgs84 ? undefined : PROJ_NAMES.get(datum.id);
  const helmert = name ? undefined : shiftsOf(datum).main?.helmert;
  return [
    name ? `+datum=${name}` : ellipsoidText(datum),
    datum.meridian !== 0 && `+pm=${datum.meridian}`,
    helmert && `+towgs84=${String(helmert)}`,
    datum.grids !== undefined && `+nadgrids=${datum.grids}`,
  ]
    .filter(Boolean)
    .join(' ');
}
