import { isKnownMethod, isKnownParameter, NAMED_UNITS, utmProjection } from './canonical.js';
import { WGS84, type Ellipsoid, type Projection } from './crs.js';
import {
  DefinitionError,
  finiteNumber,
  type Description,
  type StatedDatum,
} from './description.js';
import { ellipsoidFromAxes, RADIANS_PER_DEGREE } from './ellipsoid.js';
import { findEllipsoid, findMeridian, findUnit } from './table.js';

type Words = ReadonlyMap<string, string | true>;

const DATUM_IDS: ReadonlyMap<string, string> = new Map([
  ['wgs84', 'EPSG:6326'],
  ['nad83', 'EPSG:6269'],
  ['nad27', 'EPSG:6267'],
  ['ggrs87', 'EPSG:6121'],
  ['potsdam', 'EPSG:6314'],
  ['carthage', 'EPSG:6223'],
  ['hermannskogel', 'EPSG:6312'],
  ['ire65', 'EPSG:6299'],
  ['nzgd49', 'EPSG:6272'],
  ['osgb36', 'EPSG:6277'],
]);
const SYNONYMS: ReadonlyMap<string, string> = new Map([
  ['k_0', 'k'],
  ['no_off', 'no_uoff'],
  ['etmerc', 'tmerc'],
  ['latlong', 'longlat'],
  ['latlon', 'longlat'],
  ['lonlat', 'longlat'],
]);
const NOT_OF_THE_PROJECTION =
  /^(proj|datum|ellps|a|b|rf|f|es?|R|pm|towgs84|nadgrids|units|to_meter|to_degree|no_defs|wktext|type|title|approx|algo|vunits|vto_meter|geoidgrids|geoid_crs)$/;

export function readProjString(text: string): Description {
  const words = new Map<string, string | true>();
  for (const word of text.replace(/ ?= ?/g, '=').split(/\s+/)) {
    const [name, value] = word.replace(/^\+/, '').split('=') as [string, string?];
    const key = SYNONYMS.get(name) ?? name;
    // As in PROJ, the first of two values counts.
    if (key !== '' && !words.has(key)) words.set(key, value ?? true);
  }
  const projection = projectionOf(words);
  return { name: 'unknown', datum: datumOf(words), projection, unit: unitOf(words, projection) };
}

function projectionOf(words: Words): Projection {
  const stated = words.get('proj');
  if (typeof stated !== 'string') throw new DefinitionError('it has no +proj=');
  if (stated === 'pipeline' || stated === 'geocent') {
    throw new DefinitionError(`+proj=${stated} is not a horizontal CRS`);
  }
  const method = SYNONYMS.get(stated) ?? stated;
  const checked = isKnownMethod(method) || ['utm', 'ups', 'longlat'].includes(method);
  const entries = [...words].filter(([name]) => !NOT_OF_THE_PROJECTION.test(name));
  const { zone, south, czech, ...parameters } = Object.fromEntries(
    entries.map(([name, value]) => [name, valueOf(name, value, checked)]),
  ) as Projection['parameters'];
  if (method === 'utm') {
    if (typeof zone !== 'number' || !Number.isInteger(zone) || zone < 1 || zone > 60) {
      throw new DefinitionError('+proj=utm needs a +zone from 1 to 60');
    }
    const utm = utmProjection(zone, south !== undefined);
    return { ...utm, parameters: { ...parameters, lat_0: 0, y_0: 0, ...utm.parameters } };
  }
  if (method === 'ups') {
    const polar = { lat_0: south ? -90 : 90, k: 0.994, x_0: 2e6, y_0: 2e6 };
    return { method: 'stere', parameters: polar };
  }
  if (method.endsWith('krovak')) {
    const axis = czech ? 'wsu' : 'enu';
    return {
      method,
      parameters: { lat_0: 49.5, lon_0: 24 + 5 / 6, k: 0.9999, axis, ...parameters },
    };
  }
  if (parameters.axis === 'neu') return { method, parameters: { ...parameters, axis: 'enu' } };
  return { method, parameters };
}

function valueOf(name: string, value: string | true, checked: boolean): number | string | true {
  if (checked && !isKnownParameter(name) && !/^(zone|south|north|czech|lon_wrap)$/.test(name)) {
    throw new DefinitionError(`+${name} is not a parameter that geoframes knows`);
  }
  if (value === true) return true;
  const number = /^(lat|lon|alpha|gamma|azi)/.test(name) ? parseAngle(value) : parseRatio(value);
  return Number.isFinite(number) ? number : value;
}

/** Degrees from 12.5, 12d30'0"E or 0.218r. */
function parseAngle(text: string): number {
  const [, sign, degrees, minutes = 0, seconds = 0, side = ''] =
    /^([-+]?)([\d.]+)(?:[d°](?:([\d.]+)'?)?(?:([\d.]+)")?)?([nsewr])?$/i.exec(text) ?? [];
  if (degrees === undefined) return parseRatio(text);
  const size = Number(degrees) + Number(minutes) / 60 + Number(seconds) / 3600;
  return (
    (sign === '-' || /[sw]/i.test(side) ? -size : size) / (/r/i.test(side) ? RADIANS_PER_DEGREE : 1)
  );
}

function parseRatio(text: string): number {
  const [numerator, denominator = 1] = text.split('/');
  return numerator === '' ? NaN : Number(numerator) / Number(denominator);
}

function named<Found>(
  words: Words,
  key: string,
  find: (name: string) => Found | undefined,
): Found | undefined {
  const name = words.get(key);
  if (name === undefined) return undefined;
  const found = find(String(name));
  if (found === undefined) throw new DefinitionError(`+${key}=${name} is not known`);
  return found;
}

function unitOf(words: Words, { method }: Projection): number {
  if (method === 'longlat') return finiteNumber(words.get('to_degree') ?? 1, '+to_degree');
  const metres = words.get('to_meter');
  if (metres !== undefined) return finiteNumber(parseRatio(String(metres)), '+to_meter');
  return named(words, 'units', (name) => NAMED_UNITS.get(name) ?? findUnit(name)) ?? 1;
}

function datumOf(words: Words): StatedDatum {
  const ellipsoid = ellipsoidOf(words);
  const shift = words.get('towgs84');
  const grids = words.get('nadgrids');
  const id = named(words, 'datum', (name) => DATUM_IDS.get(name.toLowerCase()));
  return {
    id: id ?? (ellipsoid ? undefined : 'EPSG:6326'),
    names: [],
    ellipsoid,
    meridian: named(words, 'pm', (name) =>
      Number.isFinite(parseAngle(name)) ? parseAngle(name) : findMeridian(name.toLowerCase()),
    ),
    toWgs84:
      shift === undefined
        ? undefined
        : String(shift)
            .split(',')
            .map((value) => finiteNumber(value, 'a value of +towgs84')),
    grids: typeof grids === 'string' && grids !== '@null' ? grids : undefined,
  };
}

function ellipsoidOf(words: Words): Ellipsoid | undefined {
  const value = (name: string): number => finiteNumber(words.get(name), `+${name}`);
  if (words.has('R')) return { semiMajor: value('R'), inverseFlattening: 0 };
  const base = named<Ellipsoid>(words, 'ellps', (name) =>
    name === 'WGS84' ? WGS84.datum : findEllipsoid(name),
  );
  const semiMajor = words.has('a') ? value('a') : base?.semiMajor;
  if (semiMajor === undefined) return undefined;
  if (words.has('rf')) return { semiMajor, inverseFlattening: value('rf') };
  if (words.has('b')) return ellipsoidFromAxes(semiMajor, value('b'));
  if (words.has('f')) return ellipsoidFromAxes(semiMajor, semiMajor * (1 - value('f')));
  if (words.has('es') || words.has('e')) {
    const e2 = words.has('es') ? value('es') : value('e') ** 2;
    return ellipsoidFromAxes(semiMajor, semiMajor * Math.sqrt(1 - e2));
  }
  return { semiMajor, inverseFlattening: base?.inverseFlattening ?? 0 };
}
