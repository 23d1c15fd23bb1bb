// One spelling for each CRS, so that equal definitions are equal strings.
import type { Crs, Datum, Ellipsoid, Projection } from './crs.js';
import { DefinitionError, finiteNumber } from './description.js';
import { eccentricitySquared, parallelRadius, RADIANS_PER_DEGREE } from './ellipsoid.js';

type Parameters = Record<string, number | string | true>;

/** The methods that can be transformed, and what each takes beside `COMMON_PARAMETERS`. */
const METHOD_PARAMETERS: ReadonlyMap<string, readonly string[]> = new Map(
  Object.entries({
    aea: ['lat_0', 'lat_1', 'lat_2'],
    aeqd: ['lat_0', 'guam'],
    bonne: ['lat_1'],
    cass: ['lat_0', 'hyperbolic'],
    cea: ['lat_ts'],
    col_urban: ['lat_0', 'h_0'],
    eck4: [],
    eck6: [],
    eqc: ['lat_0', 'lat_ts'],
    eqdc: ['lat_0', 'lat_1', 'lat_2'],
    eqearth: [],
    geos: ['h', 'sweep'],
    gnom: ['lat_0'],
    krovak: ['lat_0', 'k'],
    labrd: ['lat_0', 'azi', 'k'],
    laea: ['lat_0'],
    lcc: ['lat_0', 'lat_1', 'lat_2', 'k'],
    merc: ['k'],
    mill: [],
    mod_krovak: ['lat_0', 'k'],
    moll: [],
    nzmg: ['lat_0'],
    omerc: [
      'lat_0',
      'lonc',
      'alpha',
      'gamma',
      'k',
      'no_uoff',
      'no_rot',
      'lat_1',
      'lon_1',
      'lat_2',
      'lon_2',
    ],
    ortho: ['lat_0', 'alpha', 'k'],
    poly: ['lat_0'],
    robin: [],
    sinu: [],
    somerc: ['lat_0', 'k'],
    stere: ['lat_0', 'lat_ts', 'k'],
    sterea: ['lat_0', 'k'],
    tmerc: ['lat_0', 'k'],
    vandg: [],
    webmerc: [],
  }),
);
const COMMON_PARAMETERS = ['lon_0', 'x_0', 'y_0', 'R_A', 'over', 'axis'];
const FLAGS = new Set(['R_A', 'over', 'no_uoff', 'no_rot', 'guam', 'hyperbolic']);
const CHOICES: Readonly<Record<string, RegExp>> = {
  sweep: /^[xy]$/,
  axis: /^([ew][ns]|[ns][ew])[ud]$/,
};
const DEFAULTS: Parameters = { k: 1, axis: 'enu', sweep: 'y' };
/** For these a zero is not the same as no value. */
const WITHOUT_DEFAULT = new Set(['stere lat_ts', 'omerc alpha', 'omerc gamma', 'lcc lat_0']);

export const NAMED_UNITS: ReadonlyMap<string, number> = new Map([
  ['m', 1],
  ['km', 1000],
  ['ft', 0.3048],
  ['us-ft', 1200 / 3937],
]);

export function isKnownMethod(method: string): boolean {
  return METHOD_PARAMETERS.has(method);
}

export function isKnownParameter(name: string): boolean {
  return [COMMON_PARAMETERS, ...METHOD_PARAMETERS.values()].some((names) => names.includes(name));
}

export function numberOf({ parameters }: Projection, name: string): number {
  return Number(parameters[name] ?? DEFAULTS[name] ?? 0);
}

export function roundTo(value: number, decimals: number): number {
  return Number(value.toFixed(decimals)) + 0;
}

export function canonicalUnit(unit: number): number {
  if (!(unit > 0)) throw new DefinitionError('its unit is not above 0');
  const named = [...NAMED_UNITS.values(), 0.9].find((size) => Math.abs(unit / size - 1) < 1e-7);
  return named ?? Number(unit.toPrecision(12));
}

/** Picks one of each set of equivalent forms, drops defaults and rounds to about 0.1 mm. */
export function canonicalProjection(stated: Projection, ellipsoid: Ellipsoid): Projection {
  const { method, parameters } = preferredForm(stated, eccentricitySquared(ellipsoid));
  const own = METHOD_PARAMETERS.get(method);
  const anyNames = method === 'longlat' ? ['lon_wrap'] : Object.keys(parameters).sort();
  const kept: [string, Parameters[string]][] = [];
  for (const name of own ? [...own, ...COMMON_PARAMETERS] : anyNames) {
    if (parameters[name] === undefined) continue;
    const value = canonicalValue(name, parameters[name], own !== undefined);
    const isDefault = value === (DEFAULTS[name] ?? 0) && !WITHOUT_DEFAULT.has(`${method} ${name}`);
    if (!isDefault) kept.push([name, value]);
  }
  return { method, parameters: Object.fromEntries(kept) };
}

function canonicalValue(
  name: string,
  value: Parameters[string],
  check: boolean,
): Parameters[string] {
  if (FLAGS.has(name)) return true;
  if (!check) return typeof value === 'number' ? roundTo(value, 7) : value;
  if (name in CHOICES) {
    if (CHOICES[name].test(String(value))) return value;
    throw new DefinitionError(`+${name} cannot be '${value}'`);
  }
  const number = roundTo(
    finiteNumber(value, `+${name}`),
    name === 'k' ? 11 : /^[xyh]/.test(name) ? 4 : 9,
  );
  if (name.startsWith('lat_') && Math.abs(number) > 90) {
    throw new DefinitionError(`the latitude ${name} is ${number}, beyond 90°`);
  }
  if (name === 'k' && number <= 0) throw new DefinitionError('its scale factor is not above 0');
  return number;
}

function preferredForm(stated: Projection, e2: number): Projection {
  let { method } = stated;
  const parameters: Parameters = { ...stated.parameters };
  const value = (name: string): number => numberOf({ method, parameters }, name);
  const near = (name: string, degrees: number): boolean => Math.abs(value(name) - degrees) < 1e-8;

  if (method === 'mill' || method === 'vandg') parameters.R_A = true;
  if (e2 === 0) delete parameters.R_A;
  if (e2 === 0 && method === 'orthographicspherical') method = 'ortho';
  for (const name of ['alpha', 'gamma']) {
    if (value(name) > 180) parameters[name] = value(name) - 360;
  }
  if (method === 'merc' && value('lat_ts') !== 0) {
    parameters.k = parallelRadius(value('lat_ts') * RADIANS_PER_DEGREE, e2);
  } else if (method === 'cea' && value('k') !== 1 && value('lat_ts') === 0) {
    const k2 = value('k') ** 2;
    parameters.lat_ts = Math.asin(Math.sqrt((1 - k2) / (1 - k2 * e2))) / RADIANS_PER_DEGREE;
  } else if (method === 'stere') {
    const polar = near('lat_0', 90) || near('lat_0', -90);
    if (!polar || near('lat_ts', 90) || near('lat_ts', -90)) delete parameters.lat_ts;
    if (parameters.lat_ts !== undefined) {
      parameters.lat_ts = Math.sign(value('lat_0')) * Math.abs(value('lat_ts'));
      delete parameters.k;
    }
  } else if (method === 'omerc') {
    if (parameters.alpha !== undefined) parameters.gamma ??= parameters.alpha;
    delete parameters.lon_0;
    if (near('alpha', 90) && near('gamma', 90) && !parameters.no_uoff) {
      method = 'somerc';
      parameters.lon_0 = value('lonc');
    }
  } else if (method === 'lcc') {
    if (parameters.lat_2 === undefined) parameters.lat_0 ??= value('lat_1');
    parameters.lat_0 ??= 0;
    parameters.lat_2 ??= value('lat_1');
  }
  if (method === 'lcc' || method === 'aea' || method === 'eqdc') {
    const parallels = [value('lat_1'), value('lat_2')];
    if (Math.abs(parallels[0] + parallels[1]) < 1e-8) {
      throw new DefinitionError('its standard parallels are missing or opposite, and make no cone');
    }
    parameters.lat_1 = Math.min(...parallels);
    parameters.lat_2 = Math.max(...parallels);
  }
  return { method, parameters };
}

export function utmProjection(zone: number, south: boolean): Projection {
  const parameters = { k: 0.9996, lon_0: 6 * zone - 183, x_0: 500_000 };
  return { method: 'tmerc', parameters: south ? { ...parameters, y_0: 10_000_000 } : parameters };
}

export function projectionText({ method, parameters }: Projection): string {
  const words = Object.entries(parameters).map(([name, value]) =>
    value === true ? `+${name}` : `+${name}=${value}`,
  );
  return [`+proj=${method}`, ...words].join(' ');
}

/** The part of a definition that does not depend on the datum. */
export function planeText(projection: Projection, unit: number): string {
  const text = abbreviateUtm(projection) ?? projectionText(projection);
  if (unit === 1) return text;
  if (projection.method === 'longlat') return `${text} +to_degree=${unit}`;
  const name = [...NAMED_UNITS].find(([, size]) => size === unit)?.[0];
  return `${text} ${name ? `+units=${name}` : `+to_meter=${unit}`}`;
}

function abbreviateUtm(projection: Projection): string | undefined {
  const zone = (numberOf(projection, 'lon_0') + 183) / 6;
  const south = numberOf(projection, 'y_0') !== 0;
  if (!Number.isInteger(zone) || zone < 1 || zone > 60) return undefined;
  if (projectionText(projection) !== projectionText(utmProjection(zone, south))) return undefined;
  return `+proj=utm +zone=${zone}${south ? ' +south' : ''}`;
}

/** Puts a CRS together from canonical parts. `datumText` is the datum's share of the definition. */
export function assembleCrs(
  { id, name, datum, projection }: Pick<Crs, 'id' | 'name' | 'datum' | 'projection'>,
  unit: number,
  datumText: string,
): Crs {
  const geographic = projection.method === 'longlat';
  return {
    id,
    name,
    definition: `${planeText(projection, unit)} ${datumText}`.trim(),
    geographic,
    unitMetres: geographic ? 1 : unit,
    unitDegrees: geographic ? unit : 1,
    datum,
    projection,
  };
}

export function ellipsoidText({ semiMajor, inverseFlattening }: Ellipsoid): string {
  return inverseFlattening === 0 ? `+R=${semiMajor}` : `+a=${semiMajor} +rf=${inverseFlattening}`;
}

/** The inverse flattenings of GRS 80 and WGS 84, which files give to any number of digits. */
const OFTEN_ROUNDED = [298.257222101, 298.257223563];

export function canonicalShape(shape: Ellipsoid, meridian: number): Omit<Datum, 'id' | 'name'> {
  const { semiMajor, inverseFlattening } = shape;
  if (!(semiMajor > 0 && (inverseFlattening === 0 || inverseFlattening >= 2))) {
    throw new DefinitionError('its ellipsoid has no possible size or flattening');
  }
  const usual = OFTEN_ROUNDED.find((exact) => Math.abs(exact - inverseFlattening) < 5e-7);
  return {
    semiMajor: roundTo(semiMajor, 4),
    inverseFlattening: inverseFlattening > 1e12 ? 0 : (usual ?? roundTo(inverseFlattening, 9)),
    meridian: roundTo(meridian, 8),
  };
}
