// The CRS of a GeoTIFF, read from its GeoKeys as GDAL reads them.
import { canonicalUnit } from './canonical.js';
import { WGS84, type Crs, type Ellipsoid, type Projection } from './crs.js';
import {
  DefinitionError,
  finiteNumber,
  localDescription,
  nameKey,
  type Description,
  type StatedDatum,
} from './description.js';
import { ellipsoidFromAxes, RADIANS_PER_DEGREE } from './ellipsoid.js';
import { describingErrors, identifyCrs, requireCrs } from './identify.js';
import { projectionFromMethod, type NamedParameter } from './methods.js';
import { readProjString } from './proj-string.js';
import { findConversion, findEllipsoid, findMeridian, findUnit } from './table.js';
import { readWkt } from './wkt.js';

export type GeoKeys = ReadonlyMap<number, number | readonly number[] | string>;

const Key = {
  ModelType: 1024,
  Citation: 1026,
  GeographicCrs: 2048,
  GeographicCitation: 2049,
  Datum: 2050,
  Meridian: 2051,
  EllipsoidUnit: 2052,
  AngularUnit: 2054,
  AngularUnitSize: 2055,
  Ellipsoid: 2056,
  SemiMajor: 2057,
  SemiMinor: 2058,
  InverseFlattening: 2059,
  MeridianLongitude: 2061,
  ToWgs84: 2062,
  ProjectedCrs: 3072,
  ProjectedCitation: 3073,
  Conversion: 3074,
  Method: 3075,
  LinearUnit: 3076,
  LinearUnitSize: 3077,
} as const;
const Model = { Projected: 1, Geographic: 2, Geocentric: 3 } as const;
const USER_DEFINED = 32767;
const METRE = 9001;
const DEGREES = [9102, 9107, 9108, 9110, 9122];

const METHOD_NAMES: Readonly<Record<number, string | undefined>> = {
  1: 'Transverse Mercator',
  3: 'Hotine Oblique Mercator',
  4: 'Laborde Oblique Mercator',
  7: 'Mercator',
  8: 'Lambert Conformal Conic 2SP',
  9: 'Lambert Conformal Conic 1SP',
  10: 'Lambert Azimuthal Equal Area',
  11: 'Albers',
  12: 'Azimuthal Equidistant',
  13: 'Equidistant Conic',
  14: 'Stereographic',
  15: 'Polar Stereographic',
  16: 'Oblique Stereographic',
  17: 'Equirectangular',
  18: 'Cassini',
  19: 'Gnomonic',
  20: 'Miller Cylindrical',
  21: 'Orthographic',
  22: 'Polyconic',
  23: 'Robinson',
  24: 'Sinusoidal',
  25: 'Van der Grinten',
  26: 'New Zealand Map Grid',
  27: 'Transverse Mercator South Oriented',
  28: 'Cylindrical Equal Area',
  9815: 'Hotine Oblique Mercator Azimuth Center',
};

/** Writers mix up the keys of the natural origin, false origin and centre: the first found counts. */
const PARAMETER_KEYS: readonly (readonly [name: string, isAngle: boolean, ids: number[]])[] = [
  ['standard_parallel_1', true, [3078]],
  ['standard_parallel_2', true, [3079]],
  ['central_meridian', true, [3095, 3080, 3084, 3088]],
  ['latitude_of_origin', true, [3081, 3085, 3089]],
  ['azimuth', true, [3094]],
  ['rectified_grid_angle', true, [3096]],
  ['false_easting', false, [3082, 3090, 3086]],
  ['false_northing', false, [3083, 3091, 3087]],
];
const SCALE_KEYS = [3092, 3093];
const FALSE_ORIGIN_KEYS = [3084, 3085];

/** `null` if the keys name no CRS. `origin` names the file, for messages. */
export function crsFromGeoKeys(keys: GeoKeys, origin: string): Promise<Crs | null> {
  return describingErrors(origin, () => {
    const model = numberAt(keys, Key.ModelType);
    if (model === Model.Geocentric) throw new DefinitionError('it is geocentric');
    const code = codeAt(keys, Key.ProjectedCrs);
    if (code !== undefined && model !== Model.Geographic) return registeredProjected(keys, code);
    const description = describe(keys, model);
    return description && identifyCrs(description);
  });
}

function numberAt(keys: GeoKeys, id: number): number | undefined {
  const value = keys.get(id);
  if (value === undefined) return undefined;
  return finiteNumber(typeof value === 'object' ? value[0] : value, `GeoKey ${id}`);
}

function codeAt(keys: GeoKeys, id: number): number | undefined {
  const code = numberAt(keys, id);
  return code === 0 || code === USER_DEFINED ? undefined : code;
}

function textAt(keys: GeoKeys, id: number): string {
  const value = keys.get(id);
  return typeof value === 'string' ? value : '';
}

/** What the table holds for the code in a key, if the key has one. */
function lookUp<Found>(
  keys: GeoKeys,
  id: number,
  find: (code: number) => Found | undefined,
): Found | undefined {
  const code = codeAt(keys, id);
  if (code === undefined) return undefined;
  const found = find(code);
  if (found === undefined) throw new DefinitionError(`GeoKey ${id} has the unknown code ${code}`);
  return found;
}

/** A unit key overrides the unit of the code, as in state plane files kept in feet. */
function registeredProjected(keys: GeoKeys, code: number): Crs {
  const crs = requireCrs(`EPSG:${code}`);
  const unit = linearUnit(keys);
  if (crs.geographic || unit === undefined || canonicalUnit(unit) === crs.unitMetres) return crs;
  const datum = { id: crs.datum.id ?? undefined, names: [] };
  return identifyCrs({ name: crs.name, datum, projection: crs.projection, unit });
}

function describe(keys: GeoKeys, model: number | undefined): Description | null {
  const citations = [Key.ProjectedCitation, Key.Citation, Key.GeographicCitation].map((id) =>
    textAt(keys, id),
  );
  const name = (citations.find(Boolean) ?? 'unknown').replace(/^\w+ Name = /, '').split('|')[0];
  const unit = linearUnit(keys) ?? 1;
  const projection = model === Model.Geographic ? undefined : readProjection(keys, unit);
  const wkt = citations.map((text) => /ESRI PE String = (.*)/s.exec(text)?.[1]).find(Boolean);
  if (wkt && (model !== Model.Geographic || !codeAt(keys, Key.GeographicCrs))) return readWkt(wkt);

  const datum = readDatum(keys);
  if (projection)
    return { name, datum: datum ?? { names: [], ellipsoid: WGS84.datum }, projection, unit };
  if (datum && model !== Model.Projected && model !== USER_DEFINED) {
    const id = lookUp(keys, Key.GeographicCrs, (code) => `EPSG:${code}`);
    return { name, id, datum, projection: WGS84.projection, unit: angularUnit(keys) };
  }
  // A name and a unit alone make a local CRS. With less, the file has not said where it is.
  const isLocal = model !== Model.Geographic && citations.some(Boolean) && keys.has(Key.LinearUnit);
  return isLocal && !/^(unknown|unnamed)$/i.test(name) ? localDescription(name, unit) : null;
}

function linearUnit(keys: GeoKeys): number | undefined {
  return lookUp(keys, Key.LinearUnit, metresIn) ?? numberAt(keys, Key.LinearUnitSize);
}

function metresIn(code: number): number | undefined {
  return code === METRE ? 1 : findUnit(code);
}

/** In degrees. */
function angularUnit(keys: GeoKeys): number {
  const registered = registeredGeographic(keys);
  if (registered) return registered.unitDegrees;
  const radiansIn = (code: number): number | undefined =>
    DEGREES.includes(code) ? RADIANS_PER_DEGREE : findUnit(code);
  const radians = lookUp(keys, Key.AngularUnit, radiansIn) ?? numberAt(keys, Key.AngularUnitSize);
  return radians ? canonicalUnit(radians / RADIANS_PER_DEGREE) : 1;
}

function registeredGeographic(keys: GeoKeys): Crs | undefined {
  return lookUp(keys, Key.GeographicCrs, (code) => requireCrs(`EPSG:${code}`));
}

function readProjection(keys: GeoKeys, metres: number): Projection | undefined {
  const method = codeAt(keys, Key.Method);
  if (method === undefined) {
    const conversion = lookUp(keys, Key.Conversion, findConversion);
    return conversion === undefined ? undefined : readProjString(conversion).projection;
  }
  const name = METHOD_NAMES[method] ?? `GeoTIFF method ${method}`;
  const degrees = angularUnit(keys);
  const parameters: NamedParameter[] = [];
  for (const [parameter, isAngle, ids] of PARAMETER_KEYS) {
    const preferred = name.endsWith('2SP')
      ? ids.filter((id) => FALSE_ORIGIN_KEYS.includes(id))
      : [];
    const id = [...preferred, ...ids].find((candidate) => keys.has(candidate));
    if (id) parameters.push([parameter, numberAt(keys, id)! * (isAngle ? degrees : metres)]);
  }
  const scale = SCALE_KEYS.map((id) => numberAt(keys, id)).find(Boolean);
  if (scale && !name.endsWith('2SP')) parameters.push(['scale_factor', scale]);
  return projectionFromMethod(name, parameters);
}

function readDatum(keys: GeoKeys): StatedDatum | undefined {
  const registered = registeredGeographic(keys)?.datum;
  const id = registered?.id ?? lookUp(keys, Key.Datum, (code) => `EPSG:${code}`);
  const ellipsoid = readEllipsoid(keys, registered);
  if (id === undefined && !ellipsoid) return undefined;
  const citation = textAt(keys, Key.GeographicCitation);
  const names = [/Datum = ([^|]*)/, /GCS Name = ([^|]*)/].flatMap(
    (pattern) => pattern.exec(citation)?.[1] ?? [],
  );
  const longitude = numberAt(keys, Key.MeridianLongitude);
  const shift = keys.get(Key.ToWgs84);
  return {
    id,
    names,
    ellipsoid,
    meridian:
      registered?.meridian ??
      lookUp(keys, Key.Meridian, findMeridian) ??
      // GDAL writes a wrong number for a meridian in grads, but the right name.
      (longitude
        ? findMeridian(nameKey(/Primem = ([^|]*)/.exec(citation)?.[1] ?? ''))
        : undefined) ??
      (longitude && longitude * angularUnit(keys)),
    toWgs84:
      typeof shift === 'object'
        ? Array.from(shift, (value) => finiteNumber(value, 'GeoKey 2062'))
        : undefined,
  };
}

/** Axes that the file spells out override those of its codes. */
function readEllipsoid(keys: GeoKeys, registered: Ellipsoid | undefined): Ellipsoid | undefined {
  const coded = registered ?? lookUp(keys, Key.Ellipsoid, findEllipsoid);
  const stated = numberAt(keys, Key.SemiMajor);
  if (!stated) return coded;
  const metres = lookUp(keys, Key.EllipsoidUnit, metresIn) ?? 1;
  // Most writers give metres whatever the unit key says.
  const scale = stated > 1.5e7 || stated < 1e4 ? metres : 1;
  const semiMinor = numberAt(keys, Key.SemiMinor);
  const inverseFlattening = numberAt(keys, Key.InverseFlattening);
  if (semiMinor && !inverseFlattening) return ellipsoidFromAxes(stated * scale, semiMinor * scale);
  return {
    semiMajor: stated * scale,
    inverseFlattening: inverseFlattening ?? coded?.inverseFlattening ?? 0,
  };
}
